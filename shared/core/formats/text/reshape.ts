import { isUnitName } from "../assemble/unit-names.ts";
import { DELIMITERS } from "../csv/rows.ts";
import { bodyOf, classifyCell, HEAD, readHead } from "./head.ts";

/** Text that has been given one sample a row and one signal a column, with the names that its lines gave. */
interface Reshaped {
  text: Buffer;
  names?: string[];
}

/** Set by hand. No table has so many signals and so few samples. */
const SIDEWAYS = { fewestCells: 100, mostLines: 40 };
/** Set by hand: how many of a logger's lines follow one pattern, and how long they are. */
const PATTERN = { share: 0.8, longestLine: 300 };
const [TAB, LF, SPACE] = [9, 10, 32];

/** Turns a table that has a signal on each line, with or without its name in front. */
function transpose(text: Buffer): Reshaped | undefined {
  const top = text.toString("latin1", 0, 2 ** 14);
  if (top.split("\n", SIDEWAYS.mostLines + 1).length > SIDEWAYS.mostLines) return undefined;
  const lines = text.toString("latin1").split(/[\r\n]+/, SIDEWAYS.mostLines + 1);
  const findDelimiter = (line: string): string | undefined =>
    DELIMITERS.find((mark) => line.split(mark, SIDEWAYS.fewestCells).length === SIDEWAYS.fewestCells);
  const isSignal = (line: string): boolean => findDelimiter(line) !== undefined && /\d\W*$/.test(line.slice(-50));
  const signals = lines.filter(isSignal);
  if (signals.length === 0 || lines.length > SIDEWAYS.mostLines) return undefined;
  const mark = findDelimiter(signals[0]) as string;
  // A name may end in a colon or an equals sign, and the numbers may be in brackets.
  const rows = signals.map((line) =>
    line.trim().replace(/^(?:([a-z][^:=,;\t]{0,50}?) ?[:=] ?)?[[({]? ?/i, (_, name) => (name ? name + mark : "")),
  );
  const above = `${lines.slice(0, lines.indexOf(signals[0])).join("\n")}\n`.trimStart();
  const turned = Buffer.alloc(above.length + 2 * text.length + 1);
  let length = turned.write(above, "latin1");
  const places = rows.map(() => 0);
  // Lines of unequal length are signals of different rates, which no table holds. They end with a row cut short.
  while (places.some((place, at) => place < rows[at].length) && length < turned.length) {
    for (const [at, row] of rows.entries()) {
      if (places[at] >= row.length) continue;
      const next = row.indexOf(mark, places[at]);
      const cell = next < 0 ? row.slice(places[at]).replace(/[\])};]{1,2}$/, "") : row.slice(places[at], next);
      length += turned.write(cell, length, "latin1");
      turned[length++] = TAB;
      places[at] = next < 0 ? row.length : next + 1;
      while (row.charCodeAt(places[at]) === SPACE) places[at]++;
    }
    turned[length - 1] = LF;
  }
  return { text: turned.subarray(0, length) };
}

const CLOCK = String.raw`(?:\d{4}-\d\d-\d\d[T ])?\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:\d\d)?|\d\d:\d\d\.\d+`;
const BETWEEN = String.raw`(?:->|[\s,;|:=>$()[\]{}])`;

const isHeading = (text: string): boolean => /^\s*\p{L}/u.test(text);

/**
 * Reads what a serial logger prints, such as `3.004: 2071`, `08:05:00.004 -> 2071` or `t=3004 ms, ecg=2071`. Each
 * number becomes a cell, and its label and unit the column's name. Other lines stay, so that every line keeps its number.
 */
function splitFields(text: Buffer): Reshaped | undefined {
  const body = bodyOf(readHead(text.subarray(0, HEAD.bytes / 16), "\n")).map((row) => row.text);
  const isCell = (cell: string): boolean => classifyCell(cell.trim()) !== "text";
  const isTable = (line: string): boolean => ["\n", ...DELIMITERS].some((mark) => line.split(mark).every(isCell));
  const hasDecimalCommas = body.every((line) => !/\d\.\d|\d,\d+,\d|^[[(].*[\])]$/.test(line));
  const number = String.raw`[+-]?\d+(?:[.${hasDecimalCommas ? "," : ""}]\d+)?(?:e[+-]?\d+)?|nan`;
  const field = new RegExp(
    String.raw`${BETWEEN}*(?:(\p{L}[\p{L}\d _]*?) ?[:=] *)?(${CLOCK}|${number})(?: ?(\p{L}+)(?![\p{L}\d _]*[:=]))?(?=${BETWEEN}|$)`,
    "giuy",
  );
  function parseLine(line: string): { cells: string[]; names: string } | undefined {
    const fields = line.length > PATTERN.longestLine ? [] : [...line.matchAll(field)];
    const rest = line.slice(fields.reduce((sum, [whole]) => sum + whole.length, 0));
    if (fields.length === 0 || /[^\s,;|)\]}]/.test(rest) || fields.some(([, , , unit]) => unit && !isUnitName(unit)))
      return undefined;
    const names = fields.map(
      ([, label, cell, unit]) => `${label ?? (cell.includes(":") ? "time" : "")}${unit ? ` (${unit})` : ""}`,
    );
    return { cells: fields.map(([, , cell]) => cell), names: names.join("\t") };
  }
  const patterns = body.map((line) => (isTable(line) ? undefined : parseLine(line)?.names));
  const usual = patterns.find(
    (names) => names !== undefined && patterns.filter((other) => other === names).length >= PATTERN.share * body.length,
  );
  if (usual === undefined) return undefined;
  const toRow = (line: string): string => {
    const parsed = parseLine(line);
    if (parsed?.names === usual) return parsed.cells.join("\t");
    const headings = line.slice(0, PATTERN.longestLine).split(/[,;|:]/);
    return headings.length === usual.split("\t").length && headings.every(isHeading) ? headings.join("\t") : line;
  };
  const pieces: Buffer[] = [];
  for (let at = 0, end = 0; at < text.length; at = end) {
    end = text.indexOf(LF, at + HEAD.bytes) + 1 || text.length;
    pieces.push(Buffer.from(text.toString("utf8", at, end).replace(/[^\r\n]+/g, toRow)));
  }
  return { text: Buffer.concat(pieces), names: usual.split("\t") };
}

/** Makes a table of text that is nearly one. Any other text is given back as it is. */
export const reshape = (text: Buffer): Reshaped => transpose(text) ?? splitFields(text) ?? { text };
