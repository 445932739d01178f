import { isPossiblePressure } from "../../recording/possible-values.ts";
import { findChannel, type Recording } from "../../recording/recording.ts";
import { samplesIn } from "../../recording/units.ts";
import { roundTo } from "../../signal/statistics.ts";
import { assessPosture } from "../posture/analyze.ts";
import type { Artifact, Findings, Verdict } from "../result.ts";
import { findMotionWithoutCuff } from "./detectors/without-cuff.ts";
import { type Measured, measureCuff, unmeasured } from "./measure.ts";
import { measureOffset } from "./offset.ts";
import type { CuffOptions } from "./schema.ts";
import { type CuffReasonCode, cuffReason } from "./verdict/reasons.ts";
import { checkReported, hasPulseCode } from "./verdict/reported.ts";

/** An upstroke lasts about 0.15 s, so a slower signal can miss it. */
const LOWEST_RATE_HZ = 10;

/** These say that the reading could not be checked, and nothing against it. */
const UNCHECKED: readonly CuffReasonCode[] = ["no-signal", "uncalibrated", "low-rate", "method-unavailable"];

const WHOLE_RECORDING = { start: Number.NEGATIVE_INFINITY, end: Number.POSITIVE_INFINITY };

function measure(recording: Recording, options: CuffOptions): Measured {
  const cuff = findChannel(recording, "cuff");
  if (!cuff) {
    if (!recording.reported) return unmeasured("no-reading");
    const artifacts = ["fused", "tamura"].includes(options.method ?? "fused") ? findMotionWithoutCuff(recording) : [];
    return { ...unmeasured(artifacts.length > 0 ? "motion" : "no-signal"), artifacts };
  }
  const samplesMmHg = samplesIn(cuff, "mmHg");
  if (!samplesMmHg) return unmeasured("uncalibrated");
  if (cuff.rateHz < LOWEST_RATE_HZ) return unmeasured("low-rate");
  return measureCuff(recording, cuff, samplesMmHg, options);
}

function roundAndSortArtifacts(artifacts: Artifact[]): Artifact[] {
  return artifacts
    .map(({ start, end, detector }) => ({ start: roundTo(start, 3), end: roundTo(end, 3), detector }))
    .sort((a, b) => a.start - b.start);
}

/** Judges a blood-pressure recording by whichever of its channels are present, and checks the monitor's own numbers. */
export function analyzeCuff(recording: Recording, options: CuffOptions = {}): Findings {
  const { method = "fused" } = options;
  const { reported } = recording;
  const { faults, margin, details, artifacts, ...measured } = measure(recording, options);
  const signalIsSound = faults.length === 0;
  if (reported && !isPossiblePressure(reported)) faults.unshift("impossible-reading");
  else if (reported && faults.length === 0)
    faults.push(...checkReported(reported, measured.measurements, measured.rhythm));
  const posture =
    method === "fused" || method === "murthy"
      ? assessPosture(recording, details.phase ?? WHOLE_RECORDING, options.posture)
      : undefined;

  const against = [...faults.filter((code) => !UNCHECKED.includes(code)).map(cuffReason), ...(posture?.reasons ?? [])];
  const unchecked = faults.filter((code) => UNCHECKED.includes(code)).map(cuffReason);
  const notes = [
    ...(reported && hasPulseCode(reported) ? [cuffReason("impossible-pulse")] : []),
    ...(details.corrected ? [cuffReason("motion-corrected")] : []),
  ];
  const lacksGround = unchecked.length > 0 && !reported;
  const verdict = against.length > 0 || lacksGround ? "unreliable" : unchecked.length > 0 ? "unverified" : "reliable";
  const cleanShare =
    measured.beats.filter(({ label }) => label === "clean").length / Math.max(1, measured.beats.length);
  const scores = {
    reliable: 0.5 + 0.5 * margin,
    unreliable: measured.measurements.systolic ? 0.4 * cleanShare : 0,
    unverified: 0,
  };
  const offsetMmHg = signalIsSound && details.disturbed === false && measureOffset(reported, measured.measurements);
  const onlyCodeAgainst = faults[0] === "impossible-reading" && against.length === 1;
  const pulse: Verdict = onlyCodeAgainst ? "unverified" : verdict;
  const hasPulse = measured.measurements.pulse !== undefined;
  return {
    verdict,
    trust: {
      pressure: verdict,
      pulse: reported && hasPulseCode(reported) && !hasPulse ? "unreliable" : pulse,
      rhythm: pulse,
    },
    score: roundTo(scores[verdict], 2),
    reasons: [...against, ...unchecked, ...notes],
    ...measured,
    artifacts: roundAndSortArtifacts([...artifacts, ...(posture?.artifacts ?? [])]),
    cuff: {
      method,
      corrected: false,
      ...details,
      ...(offsetMmHg && { offsetMmHg }),
      ...(options.usualOffset && { usualOffset: options.usualOffset }),
      ...(posture?.details && { posture: posture.details }),
    },
  };
}
