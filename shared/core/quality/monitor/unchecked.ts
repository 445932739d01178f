import { isPossibleValue } from "../../recording/possible-values.ts";
import { findChannel, NO_PRESSURE, type Recording } from "../../recording/recording.ts";
import { pulsesAgree } from "../cuff/verdict/trust.ts";
import type { Reason, Result } from "../result.ts";
import { trustIn } from "../trust.ts";

const PULSE_MISMATCH: Reason = {
  code: "pulse-mismatch",
  message: "The device's pulse is far from the one that its own signal shows.",
  advice: "Rest for five minutes and measure again. If this keeps happening, tell your care team.",
};

/**
 * Whether the analysis checks the device's own numbers. The chest analysis does not. Nor does the cuff's where the
 * device gave no pressures: the waveform is then judged alone, and not discarded for what the device left blank.
 */
export function analysisChecksReported(recording: Recording): boolean {
  const { kind, reported } = recording;
  const gaveNoPressure = reported?.systolic === NO_PRESSURE && reported.diastolic === NO_PRESSURE;
  return kind === "blood-pressure" && !(gaveNoPressure && findChannel(recording, "cuff"));
}

/** Keeps a verdict on the waveform from vouching for numbers of the device's that the analysis never saw. */
export function judgeUncheckedNumbers(result: Result): Result {
  const { reported, measurements } = result;
  const hasPressure =
    isPossibleValue("systolic", reported?.systolic) || isPossibleValue("diastolic", reported?.diastolic);
  const trust = { ...result.trust, ...(hasPressure && { pressure: "unverified" as const }) };
  const judged = hasPressure ? { ...result, trust } : result;
  if (!isPossibleValue("pulse", reported?.pulse) || trustIn("pulse", result) === "unreliable") return judged;
  if (measurements.pulse === undefined) return { ...result, trust: { ...trust, pulse: "unverified" } };
  if (pulsesAgree(reported.pulse, measurements.pulse)) return judged;
  return { ...result, trust: { ...trust, pulse: "unreliable" }, reasons: [...result.reasons, PULSE_MISMATCH] };
}
