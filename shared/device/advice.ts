import { isPossiblePressure, keepPossibleValues, type VitalSigns } from "../core/recording/possible-values.ts";
import { MMHG_PER_KPA } from "../core/recording/units.ts";
import { DAY_MS } from "../core/time/local-time.ts";
import type { Advice, DeviceInfo, Limits, PressureBounds, Reported } from "./types.ts";

/** The most pressing first. */
const CODES = ["symptom", "pregnancy", "high", "low", "pulse", "retake"];

/** In mmHg, and without a monitor's error codes. */
export function screenReported({ unit, ...reported }: Reported): Reported {
  const toMmHg = (value?: number): number | undefined =>
    value && unit === "kPa" ? Math.round(value * MMHG_PER_KPA) : value;
  const { systolic, diastolic, pulse } = reported;
  return { ...reported, ...keepPossibleValues({ systolic: toMmHg(systolic), diastolic: toMmHg(diastolic), pulse }) };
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
  const fold = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");
  return limits.symptoms
    .filter(({ name, beside }) => symptoms.map(fold).includes(fold(name)) && (!beside || meetsAny(values, beside)))
    .map(({ adviceCode }) => adviceCode);
}

/**
 * The advice that the backend would give, from the limits that it last sent. Only the backend can judge a waveform,
 * or find a symptom in the patient's own words.
 */
export function adviseOffline(
  { reported = {}, symptoms = [], ageMs = 0 }: { reported?: Reported; symptoms?: string[]; ageMs?: number },
  { limits, advice, user }: Pick<DeviceInfo, "limits" | "advice" | "user">,
): Advice {
  const values = screenReported(reported);
  const inDoubt =
    !limits.countUnverified ||
    Boolean(values.flags?.some((flag) => limits.doubtingFlags.includes(flag))) ||
    (user !== undefined && values.user !== undefined && values.user !== user);
  const codes = [
    ...findSymptomDangers(values, symptoms, limits),
    ...findPressureDangers(values, limits).map((code) => (inDoubt || !isPossiblePressure(values) ? "retake" : code)),
    ...findPulseDangers(values, limits).map((code) => (inDoubt ? "retake" : code)),
  ];
  const code = CODES.find((one) => codes.includes(one));
  if (!code) return {};
  const adviceCode = ageMs > DAY_MS ? "past" : code;
  return { adviceCode, advice: advice[adviceCode] };
}
