import { isTimeZone } from "../../time/zones.ts";
import { TableError } from "../csv/errors.ts";
import { mebibytes, TABLE_LIMITS } from "../csv/limits.ts";
import { closeAtLastEntry, isObject, parseJsonValues, toLine } from "../json/values.ts";
import { SAMPLE_ROWS } from "./columns/column.ts";
import { findMeasureField } from "./columns/fields.ts";
import { readFhirLog } from "./fhir.ts";
import { toEntryLists } from "./json-shapes.ts";
import type { Log, LogOptions } from "./log.ts";
import { classifyHeader } from "./table/header.ts";
import { readLogTables } from "./tables.ts";
import { parseDateCell } from "./times/cells.ts";
import { parsePressureUnit } from "./units.ts";

const MOST_DEPTH = 4;

type Entry = Record<string, unknown>;

export const isJsonLog = (text: Buffer): boolean =>
  /^\s*(\{\s*(["'}]|\w+\s*:)|\[\s*([{\]]|\[\s*["'\d{]))/.test(text.toString("latin1", 0, 1000));

/** What is said once of a whole file, and holds for each of its entries. Its dates and names may be the export's own. */
const isSetting = ([key, value]: [string, unknown]): boolean =>
  typeof value === "string" &&
  (/^units?$/i.test(key) ? parsePressureUnit(value) !== undefined : /zone|^tz$/i.test(key) && isTimeZone(value));

/** Each list of objects in a value, by its path of keys. */
function findLists(value: unknown, name: string, settings: Entry = {}, depth = 0): [string, Entry[]][] {
  if (Array.isArray(value))
    return value.some(isObject) ? [[name, value.map((item) => (isObject(item) ? { ...settings, ...item } : {}))]] : [];
  if (!isObject(value) || depth === MOST_DEPTH) return [];
  const own = { ...settings, ...Object.fromEntries(Object.entries(value).slice(0, 100).filter(isSetting)) };
  return Object.entries(value).flatMap(([key, inner]) => findLists(inner, `${name} ${key}`.trim(), own, depth + 1));
}

function flatten(record: Record<string, unknown>, prefix = "", depth = 0): [string, string][] {
  return Object.entries(record).flatMap(([key, value]): [string, string][] => {
    if (isObject(value)) return depth < MOST_DEPTH ? flatten(value, `${prefix}${key} `, depth + 1) : [];
    const items = (Array.isArray(value) ? value : [value]).filter((item) => typeof item !== "object");
    // As in "bp": [128, 82].
    return [[prefix + key, items.join(typeof items[0] === "number" ? "/" : ";")]];
  });
}

/** An entry's own cells, and those that it shares with the other entries of its patient or its day. */
interface JsonRow {
  own: Map<string, string>;
  shared: Map<string, string>[];
}

function namesReadings(list: unknown, depth = 0): list is Entry[] {
  const isReading = (item: unknown): boolean => {
    const cells = new Map(isObject(item) ? flatten(item) : []);
    if (classifyHeader([...cells.keys()], {}) === "readings") return true;
    if (cells.has("value") && [...cells.values()].some((cell) => findMeasureField(cell) === "systolic")) return true;
    return depth < MOST_DEPTH && isObject(item) && Object.values(item).some((inner) => namesReadings(inner, depth + 1));
  };
  return Array.isArray(list) && list.slice(0, SAMPLE_ROWS).some(isReading);
}

/** A record is one row, unless it holds a list of readings. Then each of those is a row, with the record's other keys. */
function toRows(record: Entry, listName: string, depth = 0): JsonRow[] {
  const own = new Map(flatten(record));
  const lists = depth < MOST_DEPTH ? findLists(record, "").filter(([, list]) => namesReadings(list)) : [];
  const rows = lists.flatMap(([name, list]) => list.flatMap((item) => toRows(item, name, depth + 1)));
  if (rows.length === 0) return [{ own, shared: [] }];
  // A patient's "id" must outlive that of their readings.
  const isTaken = (key: string): boolean => [rows[0].own, ...rows[0].shared].some((cells) => cells.has(key));
  const shared = new Map([...own].map(([key, cell]) => [isTaken(key) ? `${listName} ${key}` : key, cell]));
  return rows.map((row) => ({ own: row.own, shared: [...row.shared, shared] }));
}

/** Objects as a table with a column for each key, so that they are read by the same headings. */
function toTable(records: Record<string, unknown>[], listName: string): Buffer {
  const rows = records.flatMap((record) => toRows(record, listName));
  const keys = new Set<string>();
  let bytes = 0;
  for (const { own, shared } of rows) {
    for (const cells of [own, ...shared])
      for (const [key, cell] of cells) {
        keys.add(key);
        bytes += cell.length + 1;
      }
    if (bytes > TABLE_LIMITS.workbookTextBytes) break;
  }
  if (keys.size > TABLE_LIMITS.columns || 3 * keys.size * rows.length + bytes > TABLE_LIMITS.workbookTextBytes)
    throw new TableError(
      `The JSON's entries are over the limit of ${TABLE_LIMITS.columns} keys, or ${mebibytes(TABLE_LIMITS.workbookTextBytes)} as a table.`,
    );
  const toCells = ({ own, shared }: JsonRow): string[] =>
    [...keys].map((key) => own.get(key) ?? shared.find((cells) => cells.has(key))?.get(key) ?? "");
  return Buffer.from([[...keys], ...rows.map(toCells)].map(toLine).join(""));
}

const isDated = (entry: Entry): boolean =>
  toRows(entry, "")
    .slice(0, 5)
    .some(({ own, shared }) =>
      [own, ...shared].some((cells) => [...cells.values()].some((cell) => parseDateCell(cell) !== undefined)),
    );

/** What a file of JSON or XML holds, as far as it goes. */
export interface Tree {
  values: unknown[];
  isCut: boolean;
}

/** FHIR must be whole, since the end of a resource may withdraw it. */
export function parseJsonLog(text: string): Tree {
  try {
    return { values: parseJsonValues(text), isCut: false };
  } catch (error) {
    const closed = text.includes('"resourceType"') ? undefined : closeAtLastEntry(text);
    if (!closed) throw error;
    return { values: parseJsonValues(closed), isCut: true };
  }
}

/** FHIR resources, or an app's own list of objects with keys such as `systolic`. */
export function readTreeLog({ values, isCut }: Tree, options: LogOptions): Log {
  if (values.some((value) => isObject(value) && "resourceType" in value)) return readFhirLog(values, options);
  const shaped = toEntryLists(values) as unknown[];
  const nested = shaped.length === 1 ? findLists(shaped[0], "").slice(0, TABLE_LIMITS.zipEntries) : [];
  // A lone entry's date may be all that dates the values inside it.
  const isWrapper = nested.some(([, list]) => list.slice(0, 5).some(isDated));
  const lists = isWrapper ? nested : findLists(shaped.flat(), "");
  const log = readLogTables(
    lists.map(([name, records]) => ({ name, bytes: toTable(records, name.split(" ").at(-1) ?? "") })),
    options,
    "json",
  );
  const line = 1 + (log.readings.at(-1)?.line ?? 0);
  if (isCut) log.problems.push({ line, message: "the file breaks off here. Export it again.", kept: false });
  return log;
}
