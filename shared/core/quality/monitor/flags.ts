import type { MonitorFlag } from "../../recording/recording.ts";
import type { Measure, Reason, Result, Trust } from "../result.ts";
import { trustIn } from "../trust.ts";

/** The flags that speak against a reading, each with its message for the care team and advice for the patient. */
const WARNINGS = {
  "body-movement": [
    "The monitor detected movement during the measurement.",
    "Rest your arm on a table, keep still, do not talk, and measure again.",
  ],
  "cuff-loose": [
    "The monitor found the cuff too loose.",
    "Wrap the cuff snugly, so that only a fingertip fits under it, and measure again.",
  ],
  position: [
    "The monitor found the arm in the wrong position.",
    "Sit with your back supported and the cuff level with your heart, and measure again.",
  ],
} as const;

export type DiscardingFlag = keyof typeof WARNINGS;

const IRREGULAR_PULSE: Reason = {
  code: "irregular-pulse",
  message: "The monitor detected an irregular pulse.",
  advice: "If you feel palpitations, faint or breathless, tell your care team.",
};

/** The flags that discard a reading which no waveform vouches for. Each is also the code of its reason. */
export function findDiscardingFlags(
  flags: readonly MonitorFlag[] = [],
  ignoreFlags: readonly MonitorFlag[] = [],
): DiscardingFlag[] {
  return (Object.keys(WARNINGS) as DiscardingFlag[]).filter(
    (flag) => flags.includes(flag) && !ignoreFlags.includes(flag),
  );
}

/** Distrusts each measure that the waveform has not confirmed. The reasons given become the main cause. */
export function discardUnconfirmed(result: Result, reasons: Reason[]): Result {
  const keepConfirmed = (measure: Measure): Trust[Measure] =>
    trustIn(measure, result) === "reliable" ? "reliable" : "unreliable";
  const measures = Object.keys(result.trust ?? {}) as Measure[];
  const trust: Trust = Object.fromEntries(measures.map((measure) => [measure, keepConfirmed(measure)]));
  // The cuff's flags say nothing against a chest signal that came in the same file.
  const discarded = result.kind === "blood-pressure" && ({ verdict: "unreliable", score: 0 } as const);
  return {
    ...result,
    ...discarded,
    trust: { ...trust, pressure: "unreliable" },
    reasons: discarded ? [...reasons, ...result.reasons] : [...result.reasons, ...reasons],
  };
}

function applyIrregularPulse(result: Result): Result {
  const reasons = [...result.reasons, IRREGULAR_PULSE];
  if (result.rhythm !== "unknown" && trustIn("rhythm", result) === "reliable") return { ...result, reasons };
  // What disturbs the waveform also fools the monitor's own count of the beats.
  const rhythm = result.cuff?.disturbed ? "unreliable" : "unverified";
  return { ...result, reasons, rhythm: "irregular", trust: { ...result.trust, rhythm } };
}

function applyWarnings(result: Result, flags: DiscardingFlag[]): Result {
  const reasons = flags.map((code) => ({ code, message: WARNINGS[code][0], advice: WARNINGS[code][1] }));
  const waveformIsClean = result.cuff?.disturbed === false && trustIn("pressure", result) === "reliable";
  if (!waveformIsClean) return discardUnconfirmed(result, reasons);
  const note = {
    code: "flag-not-confirmed",
    message: `${reasons.map(({ message }) => message).join(" ")} The cuff's signal is clean, so the reading is kept.`,
    advice: "Next time, wrap the cuff snugly, keep it level with your heart, and sit still.",
  };
  return { ...result, reasons: [...result.reasons, note] };
}

/**
 * Weighs the monitor's own flags, after the analysis. Movement, a loose cuff or a wrong position discards the reading,
 * and an irregular pulse sets its rhythm, unless a clean waveform shows otherwise.
 */
export function applyMonitorFlags(result: Result, ignoreFlags: readonly MonitorFlag[] = []): Result {
  const flags = result.reported?.flags ?? [];
  const irregular = flags.includes("irregular-pulse") && !ignoreFlags.includes("irregular-pulse");
  const withRhythm = irregular ? applyIrregularPulse(result) : result;
  const warnings = findDiscardingFlags(flags, ignoreFlags);
  return warnings.length > 0 ? applyWarnings(withRhythm, warnings) : withRhythm;
}
