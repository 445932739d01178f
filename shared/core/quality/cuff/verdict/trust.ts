import { isPossiblePressure, isPossibleValue } from "../../../recording/possible-values.ts";
import type { Reported } from "../../../recording/recording.ts";
import type { Rhythm, Verdict } from "../../result.ts";
import type { Heartbeat } from "../pulses/pulse-rate.ts";
import type { CuffReasonCode } from "./reasons.ts";

/** A monitor counts over fewer beats, and in an irregular rhythm misses the weak ones. Set by hand. */
const PULSE_AGREEMENT = { perMinute: 12, share: 0.2, irregularShare: 0.3 } as const;

/** A disturbance or a contradiction. Every other fault says only that the signal cannot check the monitor. */
const DISCARDING: readonly CuffReasonCode[] = [
  "no-reading",
  "impossible-reading",
  "motion",
  "no-deflation",
  "reading-mismatch",
  "disturbed-mismatch",
  "sound-mismatch",
];

export const isDiscarding = (code: CuffReasonCode): boolean => DISCARDING.includes(code);

/** Whether a device's pulse is as close to its own signal's as two honest counts can be. */
export function pulsesAgree(reported: number, measured: number, rhythm: Rhythm = "regular"): boolean {
  const { perMinute, share, irregularShare } = PULSE_AGREEMENT;
  return (
    Math.abs(reported - measured) <= Math.max(perMinute, measured * (rhythm === "regular" ? share : irregularShare))
  );
}

/** Where the signal has a fault, only a number from the monitor is left to use. */
export function judgePressure(faults: CuffReasonCode[], reported?: Reported): Verdict {
  if (faults.length === 0) return "reliable";
  return reported && isPossiblePressure(reported) && !faults.some(isDiscarding) ? "unverified" : "unreliable";
}

/**
 * Judges the pulse that the rules will use: the monitor's if it is possible, and otherwise the waveform's. `spoiled`
 * says that the monitor may have miscounted, or had nothing to count.
 */
export function judgeCuffPulse(
  { pulse, rhythm, counted }: Heartbeat,
  reportedPulse: number | undefined,
  spoiled: boolean,
): { verdict?: Verdict; notes: CuffReasonCode[] } {
  if (!isPossibleValue("pulse", reportedPulse)) {
    const notes: CuffReasonCode[] = reportedPulse === undefined ? [] : ["impossible-pulse"];
    if (pulse === undefined && notes.length === 0) return { notes };
    return { verdict: counted ? "reliable" : "unreliable", notes };
  }
  if (pulse === undefined) return { verdict: spoiled ? "unreliable" : "unverified", notes: [] };
  const agrees = pulsesAgree(reportedPulse, pulse, rhythm);
  if (counted)
    return agrees ? { verdict: "reliable", notes: [] } : { verdict: "unreliable", notes: ["pulse-mismatch"] };
  return { verdict: spoiled ? "unreliable" : "unverified", notes: [] };
}
