import { isPossiblePressure, type VitalSigns } from "../../../recording/possible-values.ts";
import type { MonitorFlag } from "../../../recording/recording.ts";
import { findGrammar, findSymptom, recognizeSymptoms } from "../../../recording/symptom-words.ts";
import { collectSymptoms } from "../../../recording/symptoms.ts";
import { ILLEGIBLE, isGap, NumberReader } from "../../csv/numbers.ts";
import { type PressureUnit, parsePressureUnit, toMmHg } from "../units.ts";
import { findCellMeaning, findFlags } from "./lookup.ts";

const numbers = new NumberReader();

const NUMBER = String.raw`\d{1,3}(?:[.,]\d+)?`;
const UNIT = "mm ?hg|cm ?hg|kpa";
/** A number with a unit, a mark or a remark: `128 mmHg`, `66/min`, `150*`, `141 (left)`, `~190`, `**184**`. */
const MARKED_NUMBER = new RegExp(
  String.raw`^(?:[~≈] ?|\*{1,2})?(${NUMBER}) ?(?:(${UNIT})|[a-z]pm|\p{L}*\/min\.?)? ?(?:[*!]+|\(\D*\))?$`,
  "iu",
);
const PAIR = new RegExp(
  String.raw`(?<![\d.,/])(${NUMBER}) ?(?:[/\\x-]|over|sur|zu) ?(${NUMBER})(?!\d) ?(${UNIT})?` +
    String.raw`(?:[ /\\,;(@x-]{0,3}(?:p|hr|puls\p{L}*)?[ :]{0,2}(?<!\d)(\d{2,3})(?![\d:]| ?[/\\] ?\d)(?: ?bpm)?\)?)?`,
  "giu",
);
const LONGEST_CELL = 200;

/** A cell's number, in mmHg if it is a pressure. NaN for a gap, and `ILLEGIBLE` for anything else. */
export function parseValue(text: string, unit?: PressureUnit | "pulse"): number {
  let [value, ownUnit] = [numbers.parse(text), unit];
  if (value === ILLEGIBLE) {
    const [, digits, suffix = ""] = MARKED_NUMBER.exec(text.slice(0, LONGEST_CELL).normalize("NFKC")) ?? [];
    if (digits) [value, ownUnit] = [numbers.parse(digits), parsePressureUnit(suffix) ?? unit];
  }
  if (ownUnit === "pulse" || !Number.isFinite(value)) return value;
  const mmHg = toMmHg(value, ownUnit);
  return Number.isFinite(mmHg) ? mmHg : ILLEGIBLE;
}

/**
 * The readings in a cell such as `128/82`, `128/82/66`, `128/82 (66)` or `128/82, 131/84`. Undefined if it has none, or
 * has a number left over.
 */
export function parsePressures(text: string, unit?: PressureUnit): VitalSigns[] | undefined {
  if (text.length > LONGEST_CELL) return undefined;
  const plain = text.normalize("NFKC").replace(/(?<=\d\/\d{2,3}),(?=\d{2,3}\b)/g, ", ");
  const readings = [...plain.matchAll(PAIR)].map(([, upper, lower, suffix = "", pulse]) => {
    const [systolic, diastolic] = [upper, lower].map((value) => parseValue(value, parsePressureUnit(suffix) ?? unit));
    return { systolic, diastolic, pulse: pulse ? Number(pulse) : undefined };
  });
  return readings.length > 0 && !/\d/.test(plain.replace(PAIR, "")) ? readings : undefined;
}

/** Strict enough that no date or range, such as 12/10 or 60-100, passes. */
export function holdsPressures(text: string, unit?: PressureUnit): boolean {
  return parsePressures(text, unit)?.every((pair) => isPossiblePressure(pair) && (pair.systolic ?? 0) >= 50) ?? false;
}

/** "Yes" under "Cuff loose" is a fault, under "Cuff OK" it is none, and under "Cuff wrap guide" it could be either. */
function findFaultAnswer(flag: MonitorFlag, heading: string): "yes" | "no" | undefined {
  if (flag === "irregular-pulse" || flag === "body-movement" || /loose|err|flag|wrong|improper|^$/i.test(heading))
    return "yes";
  return /ok\W*$/i.test(heading) ? "no" : undefined;
}

/** The flag of its column if a cell raises it, none if it does not, and undefined if that cannot be told. */
export function parseFlagCell(text: string, flag: MonitorFlag, heading: string): MonitorFlag[] | undefined {
  const meaning = findCellMeaning(text);
  const faultAnswer = meaning === "yes" || meaning === "no" ? findFaultAnswer(flag, heading) : undefined;
  if (meaning !== "fault" && meaning !== "sound" && !faultAnswer) return undefined;
  return meaning === "fault" || meaning === faultAnswer ? [flag] : [];
}

/** The same for a cell that lists its flags by name. */
export function parseFlagList(text: string): MonitorFlag[] | undefined {
  const items = text
    .split(/[,;|]/)
    .map((item) => item.trim())
    .filter((item) => findCellMeaning(item.split(" ")[0]) !== "no");
  const flags = items.flatMap((item): MonitorFlag[] => (item === "position" ? [item] : findFlags(item)));
  return flags.length > 0 || items.length === 0 ? flags : undefined;
}

/** "Chest pain and sweating" is two symptoms. A phrase stays whole if no part is known, or if it denies one. */
function splitPhrase(phrase: string): string[] {
  const words = phrase.split(" ");
  if (findSymptom(phrase) || words.some((word) => findGrammar(word) === "not")) return [phrase];
  const joined = words.map((word) => (findGrammar(word) === "and" ? "&" : word)).join(" ");
  const parts = joined.split(/[&+/]/).map((part) => part.trim());
  return parts.some(findSymptom) ? parts : [phrase];
}

/** A list of symptoms. The ones that the rules know are respelt, and any other text is kept as it is. */
export function parseSymptoms(text: string): string[] | undefined {
  if (text === "" || isGap(text) || /^(no|none)$/.test(findCellMeaning(text) ?? "")) return undefined;
  const items = text.split(/[;|、，；]|,(?=\S| \p{Lu})/u).flatMap((item) => {
    // A phrase may have a comma of its own, as "Rapid, pounding heartbeat" has.
    const parts = item.trim().split(", ").flatMap(splitPhrase);
    return parts.some(findSymptom) ? parts : item.trim();
  });
  // A denial may run through a list: "No chest pain, dizziness, or fainting".
  const keepsMeaning = String(recognizeSymptoms(items)) === String(recognizeSymptoms([text]));
  return collectSymptoms(keepsMeaning ? items.map((item) => findSymptom(item) ?? item) : [text]);
}

/** The same for a column that asks about one symptom. Any answer but yes or no is kept, for the rules to judge. */
export function parseSymptomAnswer(text: string, symptom: string): string[] {
  const meaning = findCellMeaning(text);
  if (meaning === "yes") return [symptom];
  return isGap(text) || meaning === "no" || meaning === "none" ? [] : [`${symptom}: ${text}`];
}
