import { findSymptom } from "../../../recording/symptom-words.ts";
import { toWords } from "../../csv/heading.ts";
import type { LogField } from "../log.ts";
import { type PressureUnit, parsePressureUnit } from "../units.ts";
import {
  type DayPeriod,
  findFlags,
  findKnownTerms,
  type HeadingConcept,
  isBareRate,
  isDerived,
  isPeriod,
  splitTerms,
} from "./lookup.ts";

/** What a heading says of its column. The column's cells may yet say otherwise. */
export interface LogHeading {
  text: string;
  field?: LogField;
  /** Of the columns that could hold a field, those of the lowest rank do. */
  rank: number;
  /** Tells one reading of a row from another, as "AM" or "2" does. Empty where nothing does. */
  slot: string;
  period?: DayPeriod;
  unit?: PressureUnit;
  /** Set where the column says yes or no to this one symptom. */
  symptom?: string;
  /** The text of the row above that stands over its block of columns. */
  caption?: string;
  concepts: ReadonlySet<HeadingConcept>;
  /** Set where it says at most which reading this is, as "Morning" or "Reading 2" does, and not what is measured. */
  isBare: boolean;
}

const LONGEST_HEADING = 200;
/** As in `com.samsung.health.blood_pressure.systolic`. */
const NAMESPACE = /^([a-z_]\w+\.){2}([\w ]+\.)*(?=\w)/i;
const PRESSURE_UNIT = /millimet(?:er|re)s?_?of_?mercury|mm[ _]?\[?hg\]?|cm ?hg|kpa|мм ?рт\.? ?ст\.?/gi;
const PULSE_UNIT =
  /(?<![a-z])[bslp]pm(?![a-z])|(?<=[a-z])Bpm|(?:\b\p{L}*|[\p{Lo}1]|уд\.?) ?\/ ?(?:min\p{L}*|мин|分钟?|분)/giu;
const BRACKETS = /[([{][^()[\]{}]*[)\]}]/g;

/** A field, its rank, the concepts that a heading must have, and the others that it may. The first match wins. */
const RULES: readonly [field: LogField, rank: number, needs: HeadingConcept[], allows: HeadingConcept[]][] = [
  ["pressure", 0, ["systolic", "diastolic"], ["pressure", "pulse", "value"]],
  ["systolic", 0, ["systolic"], ["pressure", "value", "patient"]],
  ["diastolic", 0, ["diastolic"], ["pressure", "value", "patient"]],
  ["systolic", 1, ["systolic", "upper"], ["pressure", "value"]],
  ["diastolic", 1, ["diastolic", "lower"], ["pressure", "value"]],
  ["pressure", 1, ["upper", "lower"], ["pressure"]],
  ["systolic", 1, ["upper"], ["pressure", "value", "number"]],
  ["diastolic", 1, ["lower"], ["pressure", "value", "number"]],
  ["pressure", 0, ["pressure"], ["value", "patient"]],
  ["rhythm", 0, ["rhythm"], ["pulse"]],
  ["pulse", 0, ["pulse"], ["value", "minute", "patient"]],
  // "Pulse (min)" is a rate a minute, unless a plainer column shows it to be a minimum.
  ["pulse", 1, ["pulse", "lower"], []],
  ["time-zone", 0, ["zone"], ["time", "offset", "utc", "name", "id"]],
  ["time-zone", 1, ["offset"], ["time", "utc", "instant", "minute"]],
  ["date", 2, ["filed"], ["date", "time", "instant", "utc"]],
  ["date", 0, ["instant"], ["date", "time", "utc"]],
  ["time", 0, ["time", "period"], []],
  ["date", 0, ["date"], ["time", "utc"]],
  ["time", 0, ["time"], ["utc"]],
  ["am-pm", 0, ["period"], ["date"]],
  ["year", 0, ["year"], []],
  ["month", 0, ["month"], []],
  ["minute", 0, ["minute"], []],
  ["patient", 0, ["patient"], ["id", "number"]],
  ["patient", 0, ["recordNumber"], []],
  ["patient", 1, ["name"], ["patient"]],
  ["patient", 2, ["id"], []],
  ["unit", 0, ["unit"], ["pressure", "systolic"]],
  ["verdict", 0, ["verdict"], []],
  ["flags", 0, ["flags"], []],
  ["symptoms", 0, ["symptoms"], ["patient"]],
  ["measure", 0, ["type"], ["name"]],
  ["value", 0, ["value"], []],
];

/** The rank of a heading that has unknown words beside a known one, as "Systolic, home monitor" has. */
export const PARTLY_KNOWN = 3;

const isQualifier = (concept: HeadingConcept): boolean =>
  isPeriod(concept) || concept === "ordinal" || concept === "average" || concept === "filler";

function applyHeadingRules(concepts: ReadonlySet<HeadingConcept>): { field?: LogField; rank: number } {
  const said = [...concepts].filter((concept) => !isQualifier(concept));
  if (said.length === 0 && concepts.has("am") && concepts.has("pm")) return { field: "am-pm", rank: 0 };
  if (said.length === 0 && concepts.has("morning") && concepts.has("evening")) return { field: "am-pm", rank: 0 };
  const rule = RULES.find(
    ([, , needs, allows]) =>
      needs.every((concept) => concepts.has(concept)) &&
      said.every((concept) => needs.includes(concept) || allows.includes(concept)),
  );
  return { field: rule?.[0], rank: rule?.[1] ?? 0 };
}

function interpretHeading(heading: string): LogHeading {
  const full = heading.normalize("NFKC").replace(NAMESPACE, "");
  const unit = parsePressureUnit(full.match(PRESSURE_UNIT)?.[0] ?? "");
  const withoutPressureUnit = full.replace(PRESSURE_UNIT, " ");
  const bare = isBareRate(full) ? "pulse" : withoutPressureUnit.replace(PULSE_UNIT, " pulse ");
  // Brackets may hold part of the name, as in "Systolic (AM)", or only a remark, as in "Date (dd/mm/yy)".
  const known = splitTerms(toWords(bare)) ?? splitTerms(toWords(bare.replace(BRACKETS, " ")));
  const terms = known ?? findKnownTerms(toWords(bare));
  const concepts = new Set(terms.map(({ concept }) => concept));
  const slot = terms
    .filter(({ concept }) => isQualifier(concept) && concept !== "filler")
    .map(({ concept, text }) => (concept === "ordinal" ? text : concept))
    .sort()
    .join(" ");
  const isBare = known !== undefined && [...concepts].every((concept) => isQualifier(concept) || concept === "value");
  const described = { text: heading, slot, period: [...concepts].find(isPeriod), unit, concepts, isBare };
  if (!known && isDerived(full)) return { ...described, rank: 0, concepts: new Set() };
  const [flag] = known ? [] : findFlags(full);
  if (flag) return { ...described, field: flag, rank: 0 };
  const symptom = findSymptom(full.replace(BRACKETS, " "));
  if (symptom) return { ...described, field: "symptoms", rank: 0, symptom };
  const { field, rank } = applyHeadingRules(concepts);
  if (known) return { ...described, field, rank };
  const isDistinctive = (field === "systolic" || field === "diastolic" || field === "pulse") && rank === 0;
  return isDistinctive ? { ...described, field, rank: PARTLY_KNOWN } : { ...described, rank: 0 };
}

/** Every row of words is tried as a header, and the same words come again and again. */
const remembered = new Map<string, LogHeading>();
const MOST_REMEMBERED = 2000;

export function parseLogHeading(text: string): Readonly<LogHeading> {
  const key = text.slice(0, LONGEST_HEADING);
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  const heading = remembered.get(key) ?? interpretHeading(key);
  remembered.set(key, heading);
  return heading;
}
