import { messageOf } from "../../error-text.ts";
import { TableError } from "../csv/errors.ts";
import { mebibytes, TABLE_LIMITS } from "../csv/limits.ts";
import { readFhirLog } from "./fhir.ts";
import type { Log, LogOptions } from "./log.ts";
import { readLogTables } from "./tables.ts";

const MOST_DEPTH = 4;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isJsonLog = (text: Buffer): boolean => /^\s*(\{\s*["}]|\[\s*[{\]])/.test(text.toString("latin1", 0, 1000));

/** One value, or one on each line, as FHIR's bulk export writes them. */
function parseJsonValues(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (cause) {
    try {
      return text.split("\n").flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
    } catch {
      throw new TableError(
        `The JSON is invalid or cut short: ${messageOf(cause)
          .slice(0, 200)
          .replace(/\p{Cc}/gu, " ")}`,
        { cause },
      );
    }
  }
}

/** Each list of objects in a value, by its key. */
function findLists(value: unknown, name: string, depth = 0): [string, Record<string, unknown>[]][] {
  if (Array.isArray(value))
    return value.some(isObject) ? [[name, value.map((item) => (isObject(item) ? item : {}))]] : [];
  if (!isObject(value) || depth === MOST_DEPTH) return [];
  return Object.entries(value).flatMap(([key, inner]) => findLists(inner, key, depth + 1));
}

function flatten(record: Record<string, unknown>, prefix = "", depth = 0): [string, string][] {
  return Object.entries(record).flatMap(([key, value]): [string, string][] => {
    if (isObject(value)) return depth < MOST_DEPTH ? flatten(value, `${prefix}${key} `, depth + 1) : [];
    const items = (Array.isArray(value) ? value : [value]).filter((item) => typeof item !== "object");
    return [[prefix + key, items.join(";")]];
  });
}

/** Objects as a table with a column for each key, so that they are read by the same headings. */
function toTable(records: Record<string, unknown>[]): Buffer {
  const rows = records.map((record) => new Map(flatten(record)));
  const keys = new Set<string>();
  for (const row of rows) for (const key of row.keys()) keys.add(key);
  if (keys.size > TABLE_LIMITS.columns || 3 * keys.size * rows.length > TABLE_LIMITS.workbookTextBytes)
    throw new TableError(
      `The JSON's entries are over the limit of ${TABLE_LIMITS.columns} keys, or ${mebibytes(TABLE_LIMITS.workbookTextBytes)} as a table.`,
    );
  const toLine = (cells: string[]): string =>
    `${cells.map((cell) => `"${cell.replace(/\s/g, " ").replaceAll('"', '""')}"`).join("\t")}\n`;
  return Buffer.from(
    [[...keys], ...rows.map((row) => [...keys].map((key) => row.get(key) ?? ""))].map(toLine).join(""),
  );
}

/** FHIR resources, or an app's own list of objects with keys such as `systolic`. */
export function readJsonLog(text: Buffer, options: LogOptions): Log {
  const values = parseJsonValues(text.toString());
  if (values.some((value) => isObject(value) && "resourceType" in value)) return readFhirLog(values, options);
  const nested = values.length === 1 ? findLists(values[0], "").slice(0, TABLE_LIMITS.zipEntries) : [];
  const lists = nested.length > 0 ? nested : findLists(values, "");
  return readLogTables(
    lists.map(([name, records]) => ({ name, bytes: toTable(records) })),
    options,
    "json",
  );
}
