import { isObject } from "../json/values.ts";
import { isPlainDate } from "./columns/content.ts";
import { findMeasureField } from "./columns/fields.ts";

type Entry = Record<string, unknown>;

const MOST_DEPTH = 10;
/** Keys that say only how a database or a plug-in stores the value under them. */
const WRAPPER =
  /^(\$\w+|[NSML]|BOOL|fields|(numeric|string|integer|double|timestamp|map|fp|int)_?[vV]al(ue)?|_seconds)$/;
/** The measure types of Withings' API. */
const WITHINGS_TYPES: Record<number, string> = { 9: "diastolic", 10: "systolic", 11: "pulse" };

const isScalar = (value: unknown): boolean => typeof value !== "object" || value === null;
const isRow = (value: unknown): value is unknown[] => Array.isArray(value) && value.every(isScalar);
const isHeader = (value: unknown): value is string[] =>
  isRow(value) && value.length > 1 && value.every((cell) => typeof cell === "string" && !/^\d/.test(cell));
const isList = (value: unknown): value is Entry[] => Array.isArray(value) && value.some(isObject);
const hasDataKeys = (value: unknown): value is Entry =>
  isObject(value) &&
  Object.keys(value).length > 0 &&
  Object.keys(value).every((key) => /^[\d-]|^[\w-]{16,}$/.test(key) && /[\d-]/.test(key));

/** The key of an entry may be all that dates it. */
const keyOf = (key: string): Entry => (isPlainDate(key) ? { date: key } : {});

/** Rows of cells take their keys from a header, beside them or at their top. */
function fromRows(rows: unknown[][], header?: string[]): Entry[] {
  const [keys = [], body] = header || !isHeader(rows[0]) ? [header, rows] : [rows[0], rows.slice(1)];
  return body.map((cells) => Object.fromEntries(cells.map((cell, at) => [keys[at] ?? `value ${at + 1}`, cell])));
}

/** A list or a map for each field, as a data frame is saved, and a list of values for each measure. */
function fromColumns(entry: Entry): Entry | undefined {
  const members = Object.entries(entry);
  const isColumn = (value: unknown): boolean =>
    (isRow(value) || hasDataKeys(value)) && Object.values(value).every(isScalar);
  const names = (test: (value: unknown) => boolean, field: string): boolean =>
    members.some(([key, value]) => findMeasureField(key) === field && test(value));
  const rest = (test: (member: [string, unknown]) => boolean): Entry =>
    Object.fromEntries(members.filter((member) => !test(member)));
  if (names(isList, "systolic")) {
    const isMeasure = ([key, value]: [string, unknown]): boolean =>
      isList(value) && findMeasureField(key) !== undefined;
    return {
      ...rest(isMeasure),
      measures: members
        .filter(isMeasure)
        .flatMap(([type, list]) => (list as Entry[]).map((item) => ({ ...item, type }))),
    };
  }
  const columns = members.filter(([, value]) => isColumn(value));
  if (columns.length < 2 || !(names(isColumn, "systolic") || names(isColumn, "pressure"))) return undefined;
  const rows = new Map<string, Entry>();
  for (const [key, column] of columns)
    for (const [at, cell] of Object.entries(column as Entry))
      rows.set(at, Object.assign(rows.get(at) ?? keyOf(at), { [key]: cell }));
  return { ...rest(([, value]) => isColumn(value)), readings: [...rows.values()] };
}

/** An entry such as `{name: "systolic", data: […]}` says what each of its items measures. */
function passMeasureDown(entry: Entry): Entry | undefined {
  const members = Object.entries(entry);
  const [nameKey, type] =
    members.find(
      ([key, value]) => /name|type|metric/i.test(key) && typeof value === "string" && findMeasureField(value),
    ) ?? [];
  if (!nameKey || !members.some(([, value]) => isList(value))) return undefined;
  const typed = members.map(([key, value]) => [key, isList(value) ? value.map((item) => ({ type, ...item })) : value]);
  return Object.fromEntries(typed.filter(([key]) => key !== nameKey));
}

/** Two services write numbers where others write names. */
function decodeServices(entry: Entry): Entry | undefined {
  const { measures, category, dataTypeName, fitValue = entry.value } = entry;
  if (dataTypeName === "com.google.blood_pressure" && Array.isArray(fitValue)) {
    const [systolic, diastolic] = fitValue.map((item) => (isObject(item) ? item.value : item));
    return { timestamp: entry.startTimeNanos, systolic, diastolic };
  }
  if (!isList(measures) || !measures.every((item) => /^\d+ -?\d+$/.test(`${item?.type} ${item?.unit}`)))
    return undefined;
  // Category 2 is a goal that the user has set.
  const decode = ({ type, value, unit }: Entry): Entry => ({
    type: (Number(category) !== 2 && WITHINGS_TYPES[type as number]) || "other",
    value: Number(`${value}e${unit}`),
  });
  return { ...entry, measures: measures.map(decode) };
}

/** Rewrites every way of holding a table in JSON as the commonest: a list of objects, with a key for each field. */
export function toEntryLists(value: unknown, header?: string[], depth = 0): unknown {
  if (isScalar(value) || depth === MOST_DEPTH) return value;
  if (Array.isArray(value)) {
    const isGrid = value.length > 0 && value.every((row) => isRow(row) && row.length > 1);
    return isGrid ? fromRows(value, header) : value.map((item) => toEntryLists(item, undefined, depth + 1));
  }
  const written = Object.entries(value as Entry);
  if (written.every(([key, inner]) => isScalar(inner) && !WRAPPER.test(key))) return value;
  const columns = written.map(([, inner]) => inner).find(isHeader);
  const members = written.map(([key, inner]): [string, unknown] => [key, toEntryLists(inner, columns, depth + 1)]);
  const wrapped = members.find(([key]) => WRAPPER.test(key));
  if (wrapped && members.every(([key]) => key === wrapped[0] || /^[_$]/.test(key))) return wrapped[1];
  const entry = Object.fromEntries(members);
  const isByDate = members.every(([key]) => isPlainDate(key));
  if (
    hasDataKeys(entry) &&
    members.every(
      ([, inner]) =>
        (isObject(inner) && !Object.values(inner).some(isList)) || (isByDate && !isScalar(inner) && !isRow(inner)),
    )
  )
    return members.map(([key, inner]) => ({ ...keyOf(key), ...(isObject(inner) ? inner : { readings: inner }) }));
  return decodeServices(entry) ?? fromColumns(entry) ?? passMeasureDown(entry) ?? entry;
}
