import { RecordingError } from "../../recording/errors.ts";
import { parseSignalName } from "../assemble/role-names.ts";
import { isUnitName } from "../assemble/unit-names.ts";
import { toWords } from "../csv/heading.ts";
import { TABLE_LIMITS } from "../csv/limits.ts";
import { parseLogHeading } from "../logs/words/headings.ts";
import { isObject, parseJsonValues, toLine } from "./values.ts";

/** Set by hand: fewer values are no signal, a longer list in a list is no row, and a longer item is no packet. */
const SIGNAL = {
  fewestValues: 50,
  widestRow: 16,
  longestPacket: 2000,
  mostDepth: 8,
  mostBytes: 2 ** 24,
  mostValues: 2 ** 21,
};
const OWN_FORMAT = /"(reported|bluetooth)"\s*:\s*["{]|"channels"\s*:\s*\[\s*\{|"format"\s*:\s*"?\d/i;
/** A key that leaves it to the keys above it to say what is measured. */
const PLAIN_KEY =
  /^((raw|samples?|val(ues?)?|voltages?|data|points|signal|wave(form)?|amplitudes?|measurements|v|y)( |$))*$/;
const SETTINGS_KEY = /meta|header|info|config|setting|device|param/i;

/** All the values that lie at one path of keys, by row. */
interface Series {
  path: string[];
  cells: Map<number, string>;
}

const roleOf = (key: string): string | undefined => parseSignalName(key).role;
const listsOf = (item: unknown): unknown[][] => (isObject(item) ? Object.values(item) : [item]).filter(Array.isArray);

/** The items of a list under their names, if they are signals side by side. Undefined for samples, and for packets. */
function nameSignals(items: unknown[]): [string, unknown][] | undefined {
  if (items.length < 2 || items.length > TABLE_LIMITS.columns) return undefined;
  const longest = items.flatMap(listsOf).reduce((most, { length }) => Math.max(most, length), 0);
  const isBare = items.every(Array.isArray) && items.length <= SIGNAL.widestRow;
  const names = items.map((item, at) =>
    isObject(item) ? Object.entries(item).find(([key]) => /^(name|label|lead|type|channel)/i.test(key))?.[1] : at + 1,
  );
  const isNamed = new Set(names).size === items.length && (isBare || names.some((name) => roleOf(String(name))));
  if (isNamed && longest >= SIGNAL.fewestValues) return items.map((item, at) => [String(names[at]), item]);
  if (longest <= SIGNAL.longestPacket) return undefined;
  throw new RecordingError(`The JSON holds ${items.length} recordings. Send one recording a file.`);
}

/** A list's items go one under another, and an object's members side by side. Gives the number of rows that it took. */
function collectSeries(
  value: unknown,
  path: string[],
  row: number,
  found: Map<string, Series>,
  isItem = false,
): number {
  if (path.length > SIGNAL.mostDepth || found.size > TABLE_LIMITS.columns) return 0;
  if (typeof value !== "object" || value === null) {
    const key = path.join("\n");
    if (!found.has(key)) found.set(key, { path, cells: new Map() });
    found.get(key)?.cells.set(row, String(value ?? ""));
    return 1;
  }
  const list = Array.isArray(value) ? value : undefined;
  const isRow = isItem && list && list.length <= SIGNAL.widestRow;
  const members = list && !isRow ? nameSignals(list) : Object.entries(value);
  if (list && !members)
    return list.reduce<number>(
      (rows, item) => rows + collectSeries(isItem && Array.isArray(item) ? null : item, path, row + rows, found, true),
      0,
    );
  return (members ?? []).reduce(
    (rows, [key, inner]) => Math.max(rows, collectSeries(inner, [...path, key], row, found)),
    0,
  );
}

function nameSeries({ path }: Series, title: string | undefined): string {
  const key = path.at(-1) ?? "";
  if (roleOf(key) && key !== "y") return key;
  const { unit, words } = parseSignalName(key);
  const isPlain = PLAIN_KEY.test(words);
  if (!isPlain && (/^(date|time)$/.test(parseLogHeading(key).field ?? "") || /^time/i.test(key))) return "time";
  // Positions say nothing of which column is the signal and which its time.
  if (/^\d*$/.test(key)) return "";
  const above = isPlain ? (path.findLast((outer) => roleOf(outer) && outer !== "y") ?? title) : undefined;
  return above ? `${toWords(above)}${unit ? ` (${unit})` : ""}` : key;
}

/**
 * An app's own JSON as delimited text: its longest signal, with the series that go with it as columns, and its single
 * values as lines above. Undefined for the recording format, and for JSON that holds no signal.
 */
export function tabulateSignals(bytes: Buffer): Buffer | undefined {
  const text = bytes.length > SIGNAL.mostBytes ? "" : bytes.toString();
  if (OWN_FORMAT.test(text) || text.split(/[,[{]/, SIGNAL.mostValues).length === SIGNAL.mostValues) return undefined;
  let values: unknown[];
  try {
    values = parseJsonValues(text);
  } catch {
    return undefined;
  }
  const found = new Map<string, Series>();
  collectSeries(values, [], 0, found);
  const all = [...found.values()];
  const firstOf = ({ cells }: Series): string => cells.values().next().value ?? "";
  const isFact = (series: Series): boolean =>
    series.cells.size === 1 ||
    ((isUnitName(firstOf(series)) || /rate|freq|^fs$/i.test(series.path.at(-1) ?? "")) &&
      new Set(series.cells.values()).size === 1);
  const facts = all.filter(isFact);
  const title = facts.map(firstOf).find((fact) => /^(e[ck]g|electrocardiogram)$/i.test(fact));
  const named = all
    .filter((series) => !isFact(series))
    .map((series) => ({ ...series, name: nameSeries(series, title) }));
  const rank = ({ name, cells }: (typeof named)[number]): number =>
    cells.size * (roleOf(name) === "time" ? 0 : roleOf(name) ? SIGNAL.mostValues : 1);
  const [main] = named
    .filter(({ cells }) => cells.size >= SIGNAL.fewestValues)
    .sort((left, right) => rank(right) - rank(left));
  if (!main) return undefined;
  const rows = [...main.cells.keys()];
  const isAbove = ({ path }: Series): boolean => path.slice(0, -1).every((key, at) => key === main.path[at]);
  // A time that only a packet's first row has goes with the signal too.
  const columns = named.filter(({ name, cells, path }) =>
    cells.size === rows.length
      ? cells.has(rows[0])
      : roleOf(name) === "time" && isAbove({ path, cells }) && [...cells.keys()].at(-1) !== cells.size - 1,
  );
  const isOtherRate = ({ path }: Series): boolean => {
    const [, sensor] = /^(.+?) (fs|sampl)/.exec(toWords(path.at(-1) ?? "")) ?? [];
    return sensor !== undefined && roleOf(sensor) !== roleOf(main.name);
  };
  const own = facts
    .filter((fact) => (isAbove(fact) || SETTINGS_KEY.test(fact.path.at(-2) ?? "")) && !isOtherRate(fact))
    .sort((left, right) => right.path.length - left.path.length);
  // Counts that still need an app's own factor are not in its unit.
  const isScaled = own.some(({ path }) => /scal|gain|factor/i.test(path.at(-1) ?? ""));
  const above = own
    .filter((fact) => !(isScaled && isUnitName(firstOf(fact))))
    .slice(0, 100)
    .map((fact) => `# ${toWords(fact.path.at(-1) ?? "")}: ${firstOf(fact).slice(0, 100).replace(/\s/g, " ")}\n`);
  const header = columns.some(({ name }) => name) ? [columns.map(({ name }) => name)] : [];
  const table = [...header, ...rows.map((row) => columns.map(({ cells }) => cells.get(row) ?? ""))];
  return Buffer.from(above.join("") + table.map(toLine).join(""));
}
