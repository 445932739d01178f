import { DAY_MS } from "../../time/local-time.ts";
import type { Archive } from "../bytes/archive.ts";
import { TableError } from "../csv/errors.ts";
import { TABLE_LIMITS } from "../csv/limits.ts";
import { quote } from "../csv/quote.ts";
import { createAttributeReader, readWorkbook, scanTags, unescapeXml, type Workbook } from "./parts.ts";

const MOST_SHEET_ROWS = 2 ** 20;
const LAST_DAY = 2_958_465;

const [addressOf, typeOf, styleOf] = ["r", "t", "s"].map(createAttributeReader);

export const isWorkbook = (archive: Archive): boolean => archive.has("xl/workbook.xml");

const corrupt = (fault: string): TableError => new TableError(`The xlsx file is corrupt: ${fault}.`);

/** A cell as delimited text: a date in ISO form, and a time with no date as the clock alone. */
function cellText(attributes: string, stored: string, { strings, dateStyles, firstDayMs }: Workbook): string {
  const type = typeOf(attributes) ?? "n";
  if (stored === "") return "";
  if (type === "n" && dateStyles[Number(styleOf(attributes))] && Number(stored) >= 0 && Number(stored) <= LAST_DAY) {
    const text = new Date(firstDayMs + Math.round(Number(stored) * DAY_MS)).toISOString().slice(0, -1);
    return Number(stored) < 1 ? text.slice(11) : text;
  }
  if (type === "b") return stored === "1" ? "true" : "false";
  // A stored number is exact, so 1.234 is written in a way that cannot be taken for a thousand.
  if (type === "n" && /^-?\d+\.\d{3}$/.test(stored)) return `${stored}0`;
  const text = type === "s" ? strings[Number(stored)] : type === "n" ? stored : unescapeXml(stored);
  if (text === undefined) throw corrupt(`cell ${quote(addressOf(attributes) ?? "")} refers to a text that is missing`);
  return /["\t\r\n]/.test(text) ? `"${text.replace(/\s/g, " ").replaceAll('"', '""')}"` : text;
}

/** A row's or a column's place from 0: the one in its address, or else the next. */
function placeOf(address: string | undefined, next: number, of: "row" | "column"): number {
  if (address === undefined) return next;
  let place = of === "row" ? Number(address) : 0;
  for (let at = 0; of === "column" && address.charCodeAt(at) > 64; at++)
    place = 26 * place + address.charCodeAt(at) - 64;
  if (Number.isInteger(place) && place > next && place <= MOST_SHEET_ROWS) return place - 1;
  throw corrupt(`the ${of} at ${quote(address)} is out of place`);
}

/** `spend` is told of each byte before it is allocated. */
function sheetAsText(xml: Uint8Array, workbook: Workbook, spend: (bytes: number) => void): Buffer {
  const rows: { at: number; line: string; width: number }[] = [];
  let cells: string[] = [];
  let [row, column, width, attributes, stored, isPhonetic, isClosed] = [-1, -1, 0, "", "", false, false];
  scanTags(xml, "row|c|v|t|rPh|worksheet", (name, own, text) => {
    if (name === "c") [column, attributes, stored] = [placeOf(addressOf(own), column + 1, "column"), own, ""];
    else if (name === "v" || (name === "t" && !isPhonetic)) stored += text;
    else if (name === "/c" && stored !== "") {
      if (column >= TABLE_LIMITS.columns || column < 0)
        throw new TableError(`Row ${row + 1} of the workbook is over the limit of ${TABLE_LIMITS.columns} columns.`);
      cells[column] = cellText(attributes, stored, workbook);
      spend(cells[column].length);
    } else if (name === "row") [row, column, cells] = [placeOf(addressOf(own), row + 1, "row"), -1, []];
    else if (name === "/row" && cells.length > 0) {
      spend(cells.length);
      rows.push({ at: Math.max(row, 0), line: cells.join("\t"), width: cells.length });
      [width, cells] = [Math.max(width, cells.length), []];
    } else if (name.endsWith("rPh")) isPhonetic = name === "rPh";
    else if (name === "/worksheet") isClosed = true;
  });
  if (!isClosed) throw corrupt(`a sheet breaks off after row ${row + 1}`);
  const height = (rows.at(-1)?.at ?? -1) + 1;
  spend(height * width);
  const lines = new Array<string>(height).fill(`${"\t".repeat(Math.max(0, width - 1))}\n`);
  for (const one of rows) lines[one.at] = `${one.line}${"\t".repeat(width - one.width)}\n`;
  return Buffer.from(lines.join(""));
}

/**
 * Each sheet as tab-separated text, a line for a row, so that text and workbooks are read by the same code.
 * The sheets are scanned here because read-excel-file overflows the stack on long ones, at a length that varies with load.
 */
export function sheetsAsText(archive: Archive): Buffer[] {
  const parts = [...archive];
  const workbook = readWorkbook((part) => parts.find(([path]) => path.toLowerCase() === `xl/${part}.xml`)?.[1]());
  let spent = 0;
  const spend = (bytes: number): void => {
    spent += bytes;
    if (spent > TABLE_LIMITS.workbookTextBytes)
      throw new TableError(
        `The workbook's cells are over the limit of ${TABLE_LIMITS.workbookTextBytes / 2 ** 20} MiB as text.`,
      );
  };
  return parts
    .filter(([path]) => /^xl\/worksheets\/[^/]+\.xml$/i.test(path))
    .map(([, open]) => sheetAsText(open(), workbook, spend));
}
