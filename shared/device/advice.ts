import { ENGLISH } from "../core/recording/lexicon/english.ts";
import { joinMentions } from "../core/recording/lexicon/mentions.ts";
import { findDenied } from "../core/recording/lexicon/negex.ts";
import { makeTokenizer } from "../core/recording/lexicon/tokens.ts";
import { isPossiblePressure, keepPossibleValues, type VitalSigns } from "../core/recording/possible-values.ts";
import { readReported } from "../core/recording/reported.ts";
import { foldKey, toNames } from "../core/recording/spelling.ts";
import { HOUR_MS } from "../core/time/local-time.ts";
import type { Advice, DeviceInfo, Limits, PressureBounds, Reported } from "./types.ts";

/** The most pressing first. */
const TOPICS = ["symptom", "high", "low", "pulse", "pregnancy", "retake"];

/** The backend's other languages would double the size of the patient's page. */
const tokenizeEnglish = makeTokenizer([ENGLISH]);

/** As the backend reads it: in mmHg, and without a monitor's error codes. */
export function screenReported(written: Reported): Reported {
  let reported = written;
  try {
    reported = readReported(written) ?? {};
  } catch {
    // Its unit is unknown, but a danger may still be legible.
  }
  const { systolic, diastolic, pulse, user, average, flags } = reported;
  return { user, average, flags, ...keepPossibleValues({ systolic, diastolic, pulse }) };
}

/** A text as a name, with whatever its words speak of and do not deny. */
function listMentions(text: string): string[] {
  const tokens = joinMentions(tokenizeEnglish(text));
  const denied = findDenied(tokens);
  return [text, ...tokens.flatMap((token, at) => (denied.has(at) ? [] : [...token]))].map(foldKey);
}

/** A missing value or bound is NaN, which meets nothing. */
function meetsAny({ systolic = Number.NaN, diastolic = Number.NaN }: VitalSigns, bounds: PressureBounds): boolean {
  return (
    systolic <= Number(bounds.systolicAtMost) ||
    diastolic < Number(bounds.diastolicBelow) ||
    systolic >= Number(bounds.systolicAtLeast) ||
    diastolic >= Number(bounds.diastolicAtLeast)
  );
}

function findPressureDangers(values: VitalSigns, { severe, low }: Limits): string[] {
  const { systolic = 0, diastolic = 0 } = values;
  const excess = severe ? Math.max(systolic - severe.systolicAbove, diastolic - severe.diastolicAbove) : -1;
  const isHigh = excess > 0 || (excess === 0 && severe?.inclusive);
  return [isHigh ? "high" : [], low && meetsAny(values, low) ? "low" : []].flat();
}

function findPulseDangers({ pulse }: VitalSigns, limits: Limits): string[] {
  if (pulse === undefined || !limits.pulse) return [];
  return Math.round(pulse) <= limits.pulse.atMost || Math.round(pulse) >= limits.pulse.atLeast ? ["pulse"] : [];
}

function findSymptomDangers(values: VitalSigns, symptoms: string[], limits: Limits): string[] {
  const mentions = toNames(symptoms).flatMap(listMentions);
  return limits.symptoms
    .filter(({ name, beside }) => mentions.includes(foldKey(name)) && (!beside || meetsAny(values, beside)))
    .map(({ topic }) => topic);
}

export const isPast = (ageMs: number, { pastAfterHours }: Limits): boolean => ageMs > pastAfterHours * HOUR_MS;

/**
 * The advice that the backend would give, from the limits that it last sent. Only the backend can judge a waveform,
 * read a language other than English, join two readings, or add that the team is away.
 */
export function adviseOffline(
  { reported = {}, symptoms = [], ageMs = 0 }: { reported?: Reported; symptoms?: string[]; ageMs?: number },
  { limits, advice, user }: Pick<DeviceInfo, "limits" | "advice" | "user">,
): Advice {
  const values = screenReported(reported);
  const inDoubt =
    !limits.countUnverified ||
    values.average ||
    Boolean(values.flags?.some((flag) => limits.doubtingFlags.includes(flag))) ||
    (user !== undefined && values.user !== undefined && values.user !== user);
  const topics = [
    ...findSymptomDangers(values, symptoms, limits),
    ...findPressureDangers(values, limits).map((topic) => (inDoubt || !isPossiblePressure(values) ? "retake" : topic)),
    ...findPulseDangers(values, limits).map((topic) => (inDoubt ? "retake" : topic)),
  ];
  const pressing = TOPICS.find((topic) => topics.includes(topic));
  if (!pressing) return {};
  const topic = isPast(ageMs, limits) ? "past" : pressing;
  return { advice: advice[topic], adviceCode: topic === "pregnancy" ? "symptom" : topic };
}
