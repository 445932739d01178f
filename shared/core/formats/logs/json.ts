import { messageOf } from "../../error-text.ts";
import { TableError } from "../csv/errors.ts";
import { mebibytes, TABLE_LIMITS } from "../csv/limits.ts";
import { readFhirLog } from "./fhir.ts";
import type { Log, LogOptions } from "./log.ts";
import { classifyHeader } from "./table/header.ts";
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

/** An entry's own cells, and those that it shares with the other entries of its patient or its day. */
interface JsonRow {
  own: Map<string, string>;
  shared?: Map<string, string>;
}

const namesReadings = (list: unknown): list is unknown[] =>
  Array.isArray(list) && isObject(list[0]) && classifyHeader([...new Map(flatten(list[0])).keys()], {}) === "readings";

/** A record is one row, unless it holds a list of readings. Then each of those is a row, with the record's other keys. */
function toRows(record: Record<string, unknown>, listName: string): JsonRow[] {
  const own = new Map(flatten(record));
  const inner = Object.values(record).filter(namesReadings).flat().filter(isObject);
  if (inner.length === 0) return [{ own }];
  const rows = inner.map((item) => new Map(flatten(item)));
  // A patient's "id" must outlive that of their readings.
  const shared = new Map([...own].map(([key, cell]) => [rows[0].has(key) ? `${listName} ${key}` : key, cell]));
  return rows.map((cells) => ({ own: cells, shared }));
}

/** Objects as a table with a column for each key, so that they are read by the same headings. */
function toTable(records: Record<string, unknown>[], listName: string): Buffer {
  const rows = records.flatMap((record) => toRows(record, listName));
  const keys = new Set<string>();
  const sharedSizes = new Map<JsonRow["shared"], number>();
  let repeatedBytes = 0;
  for (const { own, shared } of rows) {
    for (const key of own.keys()) keys.add(key);
    if (shared && !sharedSizes.has(shared)) {
      for (const key of shared.keys()) keys.add(key);
      sharedSizes.set(shared, Buffer.byteLength([...shared.values()].join("")));
    }
    repeatedBytes += sharedSizes.get(shared) ?? 0;
  }
  if (keys.size > TABLE_LIMITS.columns || 3 * keys.size * rows.length + repeatedBytes > TABLE_LIMITS.workbookTextBytes)
    throw new TableError(
      `The JSON's entries are over the limit of ${TABLE_LIMITS.columns} keys, or ${mebibytes(TABLE_LIMITS.workbookTextBytes)} as a table.`,
    );
  const toLine = (cells: string[]): string =>
    `${cells.map((cell) => `"${cell.replace(/\s/g, " ").replaceAll('"', '""')}"`).join("\t")}\n`;
  const toCells = ({ own, shared }: JsonRow): string[] =>
    [...keys].map((key) => own.get(key) ?? shared?.get(key) ?? "");
  return Buffer.from([[...keys], ...rows.map(toCells)].map(toLine).join(""));
}

/** FHIR resources, or an app's own list of objects with keys such as `systolic`. */
export function readJsonLog(text: Buffer, options: LogOptions): Log {
  const values = parseJsonValues(text.toString());
  if (values.some((value) => isObject(value) && "resourceType" in value)) return readFhirLog(values, options);
  const nested = values.length === 1 ? findLists(values[0], "").slice(0, TABLE_LIMITS.zipEntries) : [];
  const lists = nested.length > 0 ? nested : findLists(values, "");
  return readLogTables(
    lists.map(([name, records]) => ({ name, bytes: toTable(records, name) })),
    options,
    "json",
  );
}
