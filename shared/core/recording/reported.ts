import { quote } from "../formats/csv/quote.ts";
import { RecordingError } from "./errors.ts";
import { MONITOR_FLAGS, NO_PRESSURE } from "./names.ts";
import type { MonitorFlag, Reported } from "./recording.ts";
import { foldKey, isBlank, shortenText, toBoolean, toNames, toNumber } from "./spelling.ts";
import { MMHG_PER_KPA } from "./units.ts";

/** The usual names of each field, as `foldKey` spells them. */
const FIELD_NAMES = {
  systolic: /^(sys|sbp|systole|systolic(bp|(blood)?pressure)?)$/,
  diastolic: /^(dia|dbp|diastole|diastolic(bp|(blood)?pressure)?)$/,
  pulse: /^((puls?|pulse(rate)?|heart(rate|beats?)|hr|pr)(bpm)?|bpm)$/,
  unit: /^(pressure)?units?$/,
  user: /^user(id|slot|number|index)?$/,
  average: /^(is)?average$/,
  flags: /^flags?$/,
  unread: /^unread$/,
};

const FLAG_NAMES: Record<MonitorFlag, RegExp> = {
  "body-movement": /^(body)?(movement|motion)(detected)?$/,
  "cuff-loose": /^(cuff(too)?loose|loosecuff)$/,
  position: /^(improper|wrong)?(measurement)?position$/,
  "irregular-pulse": /^(irregular(pulse|heartbeat|rhythm)?(detected)?|ihb)$/,
};

const MMHG_PER_UNIT: Record<string, number> = { mmhg: 1, kpa: MMHG_PER_KPA, kilopascal: MMHG_PER_KPA };

/** Set by hand: enough to tell a device's maker what to mend. */
const UNREAD_LIMITS = { count: 20, characters: 60 };

type Field = keyof typeof FIELD_NAMES;

function matchName<T extends string>(names: Record<T, RegExp>, key: string): T | undefined {
  return (Object.keys(names) as T[]).find((name) => names[name].test(foldKey(key)));
}

/** Whether a key would be read if it stood in `reported`. */
export function isReadingKey(key: string): boolean {
  return (matchName(FIELD_NAMES, key) ?? matchName(FLAG_NAMES, key)) !== undefined;
}

/** One spelling for one reading, since hints are hashed into a recording's id: fields in order, and none empty. */
function toCanonical({ systolic, diastolic, pulse, user, average, flags = [], unread = [] }: Reported): Reported {
  const names = [...new Set(unread.map((name) => shortenText(name, UNREAD_LIMITS.characters)))].filter(Boolean);
  return {
    systolic,
    diastolic,
    ...(pulse !== undefined && { pulse }),
    ...(user !== undefined && { user }),
    ...(average && { average }),
    ...(flags.length > 0 && { flags: MONITOR_FLAGS.filter((flag) => flags.includes(flag)) }),
    ...(names.length > 0 && { unread: names.sort().slice(0, UNREAD_LIMITS.count) }),
  };
}

function readUnit(unit: unknown = "mmHg"): number {
  const text = typeof unit === "string" ? unit : JSON.stringify(unit);
  const name = foldKey(text.normalize("NFKC")).replace(/[[\]().]/g, "");
  if (!Object.hasOwn(MMHG_PER_UNIT, name))
    throw new RecordingError(`The reading's unit is ${quote(text)}. Write "mmHg" or "kPa".`);
  return MMHG_PER_UNIT[name];
}

/** A value that brings its unit, as `"220 mmHg"` and `{"value": 220, "unit": "mmHg"}` do, taken apart. */
function splitQuantity(written: unknown): { value: unknown; unit?: unknown } {
  if (typeof written === "object" && written !== null && "value" in written) return written;
  const [, value, unit] =
    /^\s*([\d.]+) ?(mm ?hg|kpa|bpm|\/min)\s*$/i.exec(typeof written === "string" ? written : "") ?? [];
  return value ? { value, unit } : { value: written };
}

/**
 * Reads the device's own reading as a file or the hints spell it, into mmHg. A blank or illegible value spoils only
 * itself, and whatever is not used is listed in `unread`. Reading the result again changes nothing.
 * Gives undefined where every field is blank, and throws a `RecordingError` for an unknown unit.
 */
export function readReported(written: object): Reported | undefined {
  const values: Partial<Record<Field, unknown>> = {};
  const flags: MonitorFlag[] = [];
  const unread: string[] = [];
  // The documented name comes first, so that it wins over another name for the same field.
  const entries = Object.entries(written)
    .filter(([, value]) => !isBlank(value))
    .sort(([left], [right]) => Number(Object.hasOwn(FIELD_NAMES, right)) - Number(Object.hasOwn(FIELD_NAMES, left)));
  for (const [key, value] of entries) {
    const [field, flag] = [matchName(FIELD_NAMES, key), matchName(FLAG_NAMES, key)];
    if (field === "unread") for (const name of toNames(value)) unread.push(name);
    else if (field === "flags")
      for (const name of toNames(value)) {
        const known = matchName(FLAG_NAMES, name);
        if (known) flags.push(known);
        else unread.push(`flag ${name}`);
      }
    else if (field) {
      const quantity = splitQuantity(value);
      const read = field === "unit" ? value : field === "average" ? toBoolean(value) : toNumber(quantity.value);
      if (!isBlank(quantity.unit) && (field === "systolic" || field === "diastolic")) values.unit = quantity.unit;
      values[field] ??= read;
      if (read === undefined || values[field] !== read) unread.push(key);
    } else if (!flag || toBoolean(value) === undefined) unread.push(key);
    else if (toBoolean(value)) flags.push(flag);
  }
  const { systolic, diastolic, pulse, user, average } = values as Partial<Reported>;
  if ((systolic ?? diastolic ?? pulse ?? user) === undefined && flags.length + unread.length === 0) return undefined;
  const factor = readUnit(values.unit);
  // A monitor that shows kPa measures whole mmHg. Rounding gives those back, so that 24.0 kPa is 180 and not above it.
  const toMmHg = (value = NO_PRESSURE): number =>
    factor === 1 || !Number.isFinite(value * factor) ? value : Math.round(value * factor);
  return toCanonical({ systolic: toMmHg(systolic), diastolic: toMmHg(diastolic), pulse, user, average, flags, unread });
}

/** What the file says stands, and the hints fill what it leaves out. The warnings of both are kept. */
export function mergeReported(file: Reported | undefined, hinted: Reported | undefined): Reported | undefined {
  if (!file || !hinted) return file ?? hinted;
  return toCanonical({
    systolic: file.systolic === NO_PRESSURE ? hinted.systolic : file.systolic,
    diastolic: file.diastolic === NO_PRESSURE ? hinted.diastolic : file.diastolic,
    pulse: file.pulse ?? hinted.pulse,
    user: file.user ?? hinted.user,
    average: file.average ?? hinted.average,
    flags: [...(file.flags ?? []), ...(hinted.flags ?? [])],
    unread: [...(file.unread ?? []), ...(hinted.unread ?? [])],
  });
}
