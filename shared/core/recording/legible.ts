import { salvageStatement } from "../formats/json/salvage.ts";
import { readStatement } from "../formats/json/statement.ts";
import { RecordingError } from "./errors.ts";
import { keepNumbers } from "./possible-values.ts";
import { foldKey, isBlank, shortenText } from "./spelling.ts";
import { hasStatement, mergeStatements, type Statement } from "./statement.ts";
import { collectSymptoms } from "./symptoms.ts";

/** Set by hand: deeper than any wrapper, more readings than a monitor remembers, and enough names to mend a client. */
const SEARCH_LIMITS = { depth: 4, items: 2000, names: 10, nameCharacters: 60, timeCharacters: 40 };

/** What can be made out of a reading, whatever is wrong with the rest of it. The time is as it was written. */
export type LegibleReading = Statement & { recordedAt?: string };

const SIGNAL_KEYS = /^(channels|touch)$/;
const SYMPTOM_KEYS = /^symptoms?$/;

const isObject = (value: unknown): value is Record<string, unknown> => typeof value === "object" && value !== null;

const fieldsOf = (value: unknown, keys: RegExp, isWanted = true): [string, unknown][] =>
  Object.entries(isObject(value) ? value : {}).filter(([key]) => keys.test(foldKey(key)) === isWanted);

/** `"226/133"` and `[226, 133]` are refused, and yet anyone can read them. */
function spellOutPair(reported: unknown): unknown {
  if (isObject(reported) && !Array.isArray(reported)) return reported;
  const text = JSON.stringify(reported ?? "").slice(0, 200);
  const [, systolic, diastolic] = /\b(\d{2,3})"?\s*[/,]\s*"?(\d{2,3})\b/.exec(text) ?? [];
  return systolic && { systolic, diastolic };
}

function readNumbers(json: object): Pick<Statement, "reported"> & { wallTime?: string } {
  try {
    return readStatement(json, false);
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    return error.reported ? error : salvageStatement(new TextEncoder().encode(JSON.stringify(json)));
  }
}

/** The reading and the symptoms that one object states itself. */
export function readLegible(json: Record<string, unknown>): LegibleReading {
  const written = fieldsOf(json, /^reported$/)[0]?.[1];
  const rest = Object.fromEntries(fieldsOf(json, /^(channels|touch|symptoms?|reported)$/, false));
  const { reported, wallTime } = readNumbers({ reported: spellOutPair(written), ...rest });
  const symptoms = collectSymptoms(
    ...[json, written].flatMap((one) => fieldsOf(one, SYMPTOM_KEYS)).map(([, it]) => it),
  );
  const time = wallTime ?? fieldsOf(json, /^recordedat$/)[0]?.[1];
  const recordedAt = typeof time === "string" ? time.slice(0, SEARCH_LIMITS.timeCharacters) : undefined;
  return { ...mergeStatements({ reported, symptoms }, {}), recordedAt };
}

function findInValue(value: unknown, depth: number): LegibleReading[] {
  if (!isObject(value) || depth > SEARCH_LIMITS.depth) return [];
  if (Array.isArray(value)) return value.slice(-SEARCH_LIMITS.items).flatMap((item) => findInValue(item, depth + 1));
  const own = readLegible(value);
  const inner = fieldsOf(value, /^(reported|symptoms?)$/, false)
    .filter(([key]) => !SIGNAL_KEYS.test(key))
    .flatMap(([, field]) => findInValue(field, depth + 1));
  // An announcement and its hints are one reading, unless each has numbers of its own.
  const [only] = inner;
  if (inner.length === 1 && !(own.reported && only.reported))
    return [{ ...mergeStatements(only, own), recordedAt: only.recordedAt ?? own.recordedAt }];
  return hasStatement(own) || (own.recordedAt && inner.length === 0) ? [own, ...inner] : inner;
}

const BETWEEN_READINGS = /(?<=\})[\s,]*(?=\{\s*"(?:recordedAt|reported|symptoms|bluetooth|discarded)")/;

function salvageReading(text: string): LegibleReading {
  const recordedAt = /"recordedAt"\s*:\s*"([^"]{1,40})"/.exec(text)?.[1];
  return { ...salvageStatement(new TextEncoder().encode(text)), recordedAt };
}

/** Every reading that can be made out in a request's body, in whatever shape it came, and even if it is not JSON. */
export function findLegibleReadings(body: string): LegibleReading[] {
  let found: LegibleReading[];
  try {
    found = findInValue(JSON.parse(body), 0);
  } catch {
    found = body.split(BETWEEN_READINGS).slice(-SEARCH_LIMITS.items).map(salvageReading);
  }
  return found.filter((reading) => reading.symptoms || keepNumbers(reading.reported));
}

/** A sentence that names the fields of a request which nothing reads, if it has any. */
export function noteUnknownFields(json: object, known: readonly string[]): string | undefined {
  const names = Object.entries(json)
    .filter(([key, value]) => !isBlank(value) && !known.some((name) => foldKey(name) === foldKey(key)))
    .map(([key]) => JSON.stringify(shortenText(key, SEARCH_LIMITS.nameCharacters)));
  if (names.length === 0) return undefined;
  const more = names.length > SEARCH_LIMITS.names ? ` and ${names.length - SEARCH_LIMITS.names} more` : "";
  return `These fields are not judged, and raise no alert: ${names.slice(0, SEARCH_LIMITS.names).join(", ")}${more}.`;
}
