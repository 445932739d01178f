import { messageOf } from "../../error-text.ts";
import { TableError } from "../csv/errors.ts";

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

const MOST_OPEN_BRACKETS = 100;

/** A string, which stays as it is, or one of the ways in which programs and people stray from JSON. */
const STRAY =
  /"[^"\\]*(?:\\.[^"\\]*)*"|'([^'\n]*)'|-?\b(NaN|nan|Infinity|None|undefined|True|False)\b|(\/\/[^\n]*|,(?=(?:\s|\/\/[^\n]*\n)*[\]}]))|([\]}])(?=\s*[[{])|\b([a-zA-Z_]\w*)(?=\s*:)/g;

function respell(
  whole: string,
  quoted?: string,
  word?: string,
  spare?: string,
  closing?: string,
  key?: string,
): string {
  if ((quoted ?? key) !== undefined) return JSON.stringify(quoted ?? key);
  if (word) return /^(True|False)$/.test(word) ? word.toLowerCase() : "null";
  return spare ? "" : closing ? `${closing},` : whole;
}

/** JSON without the comments above it, or the fence that it was copied with. Any other text is given back as it is. */
export function dropPreface(text: Buffer): Buffer {
  const [preface] = /^(\s*(\/\/|```).*[\r\n])+(?=[\s[]*\{\s*")/.exec(text.toString("latin1", 0, 1000)) ?? [];
  return preface
    ? text.subarray(
        preface.length,
        preface.includes("```") && text.includes("```", preface.length) ? text.lastIndexOf("```") : undefined,
      )
    : text;
}

/** The items of a list, or one value, or several in a row. Python's spellings, bare keys, comments and last commas are read too. */
export function parseJsonValues(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (cause) {
    try {
      const values: unknown[] = JSON.parse(`[${text.replace(STRAY, respell).replace(/,\s*$/, "")}]`);
      return values.length === 1 || values.some((value) => Array.isArray(value) && value.some(isObject))
        ? values.flat()
        : values;
    } catch {
      const fault = messageOf(cause)
        .slice(0, 200)
        .replace(/\p{Cc}/gu, " ");
      throw new TableError(`The JSON is invalid or cut short: ${fault}`, { cause });
    }
  }
}

/** JSON that breaks off, closed after the last whole entry of a list. Undefined if it has none, or does not break off. */
export function closeAtLastEntry(text: string): string | undefined {
  let [closers, longestEntry] = ["", 0];
  let last: { end: number; closers: string } | undefined;
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"?|[[\]{}]/g)) {
    if (token === "[" || token === "{") closers = (token === "[" ? "]" : "}") + closers;
    else if (token[0] !== '"') {
      if (token !== closers[0]) return undefined;
      closers = closers.slice(1);
      if (closers[0] === "}") continue;
      longestEntry = Math.max(longestEntry, index - (last?.end ?? 0));
      last = { end: index + 1, closers };
    }
    if (closers.length > MOST_OPEN_BRACKETS) return undefined;
  }
  // Where more than an entry is left over, the fault lies within the text.
  return closers && last && text.length - last.end < 1.5 * longestEntry
    ? text.slice(0, last.end) + last.closers
    : undefined;
}

/** One line of a table that the readers of delimited text then take. */
export const toLine = (cells: string[]): string =>
  `${cells.map((cell) => `"${cell.replace(/\s/g, " ").replaceAll('"', '""')}"`).join("\t")}\n`;
