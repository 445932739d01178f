import type { Recording } from "../../recording/recording.ts";
import { assessPosture } from "../posture/analyze.ts";
import type { Findings } from "../result.ts";
import { findMotionWithoutCuff } from "./detectors/without-cuff.ts";
import type { CuffOptions } from "./schema.ts";
import { concludeFindings, type SignalFindings, withoutPulses } from "./verdict/findings.ts";

const WHOLE_RECORDING = { start: Number.NEGATIVE_INFINITY, end: Number.POSITIVE_INFINITY };

export function concludeWithPosture(recording: Recording, signal: SignalFindings, options: CuffOptions): Findings {
  const { method = "fused" } = options;
  const posture =
    method === "fused" || method === "murthy"
      ? assessPosture(recording, signal.details.phase ?? WHOLE_RECORDING, options.posture)
      : undefined;
  return concludeFindings(signal, posture, recording.reported, options);
}

/** Judges a monitor's numbers that came with no cuff signal. It needs none of the code that reads a waveform. */
export function analyzeWithoutCuff(recording: Recording, options: CuffOptions = {}): Findings {
  if (!recording.reported) return concludeWithPosture(recording, withoutPulses(["no-reading"]), options);
  const artifacts = ["fused", "tamura"].includes(options.method ?? "fused") ? findMotionWithoutCuff(recording) : [];
  const signal = withoutPulses([artifacts.length > 0 ? "motion" : "no-signal"], artifacts);
  return concludeWithPosture(recording, signal, options);
}
