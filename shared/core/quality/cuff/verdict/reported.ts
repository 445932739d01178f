import { isPossibleValue } from "../../../recording/possible-values.ts";
import type { Reported } from "../../../recording/recording.ts";
import type { Measurements, Rhythm } from "../../result.ts";
import type { CuffReasonCode } from "./reasons.ts";

/**
 * Two honest oscillometric methods differ, since each maker picks its own ratios: on real recordings by up to
 * about 20 mmHg. The difference grows with the pulse pressure, over which the ratios are spread.
 */
const AGREEMENT = {
  systolic: { mmHg: 20, shareOfPulsePressure: 0.35 },
  diastolic: { mmHg: 22, shareOfPulsePressure: 0.3 },
  /** A monitor counts over fewer beats, and in an irregular rhythm misses the weak ones. */
  pulse: { perMinute: 12, share: 0.2, irregularShare: 0.4 },
} as const;

/** Monitors send 0, 255 or 2047 for a pulse that they could not count, beside pressures that are sound. */
export function hasPulseCode({ pulse }: Reported): boolean {
  return pulse !== undefined && !isPossibleValue("pulse", pulse);
}

type Pressures = Pick<Measurements, "systolic" | "diastolic">;

/** Whether another method's pressures, as far as it gives them, are further from the waveform's than methods differ. */
export function pressuresDisagree(other: Pressures, waveform: Required<Pressures>): boolean {
  const pulsePressure = waveform.systolic - waveform.diastolic;
  return (["systolic", "diastolic"] as const).some((which) => {
    const { mmHg, shareOfPulsePressure } = AGREEMENT[which];
    return (
      Math.abs((other[which] ?? waveform[which]) - waveform[which]) >
      Math.max(mmHg, shareOfPulsePressure * pulsePressure)
    );
  });
}

/** Checks the monitor's own numbers against an estimate that has been found sound. */
export function checkReported(
  reported: Reported,
  { systolic, diastolic, pulse }: Measurements,
  rhythm: Rhythm,
): CuffReasonCode[] {
  const codes: CuffReasonCode[] = [];
  if (systolic !== undefined && diastolic !== undefined && pressuresDisagree(reported, { systolic, diastolic })) {
    codes.push("reading-mismatch");
  }
  if (pulse !== undefined && reported.pulse !== undefined && !hasPulseCode(reported)) {
    const { perMinute, share, irregularShare } = AGREEMENT.pulse;
    const limit = Math.max(perMinute, pulse * (rhythm === "regular" ? share : irregularShare));
    if (Math.abs(reported.pulse - pulse) > limit) codes.push("pulse-mismatch");
  }
  return codes;
}
