import { messageOf } from "../../error-text.ts";
import { TableError } from "../csv/errors.ts";

export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** A string, which stays as it is, or one of the ways in which programs and people stray from JSON. */
const STRAY =
  /"[^"\\]*(?:\\.[^"\\]*)*"|'([^'\n]*)'|-?\b(NaN|nan|Infinity|None|undefined|True|False)\b|(\/\/[^\n]*|,(?=(?:\s|\/\/[^\n]*\n)*[\]}]))|([\]}])(?=\s*[[{])/g;

function respell(whole: string, quoted?: string, word?: string, spare?: string, closing?: string): string {
  if (quoted !== undefined) return JSON.stringify(quoted);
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

/** The items of a list, or one value, or several in a row. Python's spellings, comments and last commas are read too. */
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

/** One line of a table that the readers of delimited text then take. */
export const toLine = (cells: string[]): string =>
  `${cells.map((cell) => `"${cell.replace(/\s/g, " ").replaceAll('"', '""')}"`).join("\t")}\n`;
