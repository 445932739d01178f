import { isUnitName } from "../assemble/unit-names.ts";
import { TableError } from "../csv/errors.ts";
import { parseHeading, splitSpacedHeader } from "../csv/heading.ts";
import { quote } from "../csv/quote.ts";
import { DELIMITERS, type Delimiter, Rows } from "../csv/rows.ts";

/** Each column's headings, without spaces. Where a file has several, the earliest pattern wins. */
const HEADINGS = {
  patient: [
    /^(patient|subject|participant|person|user|member|pt)(id|no|number|code)?$|^(pid|mrn)$/,
    /^(patient)?name$/,
    /^id$/,
  ],
  time: [
    /^((measurement|reading|local)?(date(and)?time|timestamp)|(measured|recorded|taken)(at|on)?|when)(utc)?$/,
    /^(measurement|reading|local)?time(ofday|utc)?$|^(zeit|uhrzeit|heure|hora)$/,
  ],
  date: [/^(measurement|reading)?date$|^(day|datum|fecha)$/],
  systolic: [/^(bp|bloodpressure)?(sys|syst|systolic|systole|systolisch|sbp)(bp|bloodpressure|pressure)?$/],
  diastolic: [/^(bp|bloodpressure)?(dia|dias|diast|diastolic|diastole|diastolisch|dbp)(bp|bloodpressure|pressure)?$/],
  pressure: [/^(bp|bloodpressure|sysdia)$/],
  pulse: [/^(pulse|puls|pul|pulserate|heartrate|hr|pr|bpm)(bpm)?$/],
  verdict: [/^(verdict|quality|reliability|reliable)$/],
  rhythm: [/^(heart)?rhythm$/],
} as const;

export type Field = keyof typeof HEADINGS;

export interface ReadingsHeader {
  /** A cursor that stands on the header. */
  rows: Rows;
  delimiter: Delimiter;
  width: number;
  columns: Partial<Record<Field, { at: number; unit?: string }>>;
}

const MOST_TITLE_ROWS = 100;
const EXPECTED = "patient,time,systolic,diastolic,pulse,verdict";

function matchColumns(cells: string[]): { columns: ReadingsHeader["columns"]; repeated?: string } {
  const headings = cells.map((cell) => parseHeading(cell, isUnitName));
  const columns: ReadingsHeader["columns"] = {};
  let repeated: string | undefined;
  for (const [field, patterns] of Object.entries(HEADINGS)) {
    const [first, second] =
      patterns
        .map((pattern) => [...headings.keys()].filter((at) => pattern.test(headings[at].words.replaceAll(" ", ""))))
        .find((found) => found.length > 0) ?? [];
    if (first !== undefined) columns[field as Field] = { at: first, unit: headings[first].unit };
    if (second !== undefined) repeated = `${quote(cells[first])} and ${quote(cells[second])} both name the ${field}`;
  }
  return { columns, repeated };
}

function missingFrom({ patient, time, date, systolic, diastolic, pressure }: ReadingsHeader["columns"]): string[] {
  const found = { patient, time: time ?? date, systolic: systolic ?? pressure, diastolic: diastolic ?? pressure };
  return Object.entries(found).flatMap(([field, column]) => (column ? [] : [field]));
}

/** Finds the header, and its delimiter, among the title rows of each text. One text alone may have it. */
export function findReadingsHeader(texts: Buffer[]): ReadingsHeader {
  let nearest = { missing: missingFrom({}), line: 0 };
  const search = (text: Buffer, delimiter: Delimiter): ReadingsHeader | undefined => {
    const rows = new Rows(text, delimiter);
    while (rows.next() && rows.line <= MOST_TITLE_ROWS) {
      const spaced = delimiter === " " && text[rows.offset] !== 34;
      const cells = spaced ? splitSpacedHeader(rows.cells().join(" "), 0) : rows.cells();
      const { columns, repeated } = matchColumns(cells);
      const missing = missingFrom(columns);
      if (missing.length < nearest.missing.length) nearest = { missing, line: rows.line };
      if (missing.length > 0) continue;
      if (repeated) throw new TableError(`Line ${rows.line}: ${repeated}. Remove or rename one.`);
      return { rows, delimiter, width: cells.length, columns };
    }
    return undefined;
  };
  const headers = texts.flatMap((text) => {
    for (const delimiter of DELIMITERS) {
      const header = search(text, delimiter);
      if (header) return [header];
    }
    return [];
  });
  if (headers.length > 1) throw new TableError(`${headers.length} sheets hold readings. Put them all on one sheet.`);
  if (headers.length === 1) return headers[0];
  const fault = nearest.line
    ? `The header on line ${nearest.line} has no ${nearest.missing.join(" or ")} column.`
    : "The file has no header row.";
  throw new TableError(`${fault} The columns are ${EXPECTED}.`);
}
