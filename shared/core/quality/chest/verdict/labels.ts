import { joinSpans } from "../../../signal/spans.ts";
import { roundTo } from "../../../signal/statistics.ts";
import type { EcgAnalysis } from "../../ecg/analyze.ts";
import type { Artifact } from "../../result.ts";
import { type AccelerometerAxis, findMotion } from "../motion/motion.ts";
import { cutAtPercentile, scoreAgainstTemplate, TEMPLATE_MATCHING } from "../motion/template-matching.ts";
import type { BeatFaults, Cycle, Cycles } from "../preprocess/cycles.ts";
import type { ChestDetails, ChestOptions, TemplateDetector } from "../schema.ts";
import type { Microphone } from "../sounds/microphones.ts";
import { findSoundFaults } from "../sounds/sound-quality.ts";

/** A recording's signals on one clock, cut into beats: what every detector starts from. */
export interface ChestSignals {
  ecg: EcgAnalysis;
  cycles: Cycles;
  axes: AccelerometerAxis[];
  microphone?: Microphone;
}

export interface BeatLabels extends Pick<ChestDetails, "detector" | "judgedBy" | "threshold"> {
  /** For each beat, the detectors that found it spoiled. */
  detectors: string[][];
  artifacts: Artifact[];
  /** The share of the beats that the accelerometer saw. */
  accelerometerCoverage: number;
}

function joinFaultyCycles(cycles: readonly Cycle[], faults: BeatFaults): Artifact[] {
  return [...new Set(faults.flatMap((names) => names ?? []))].flatMap((detector) =>
    joinSpans(
      cycles.filter((_, index) => faults[index]?.includes(detector)),
      0.001,
    ).map(({ start, end }) => ({ start: roundTo(Math.max(0, start), 3), end: roundTo(Math.max(0, end), 3), detector })),
  );
}

function measureCoverage(faults: BeatFaults): number {
  return faults.filter((names) => names !== undefined).length / Math.max(1, faults.length);
}

function labelAdaptively({ ecg, cycles, axes, microphone }: ChestSignals): BeatLabels {
  const motion = axes.length > 0 ? findMotion(axes, cycles) : [];
  const sound = microphone ? findSoundFaults(microphone, cycles) : [];
  const judgedBy: BeatLabels["judgedBy"] = ecg.beats.length > 0 ? ["ecg"] : [];
  if (measureCoverage(sound) > 0) judgedBy.push("sound");
  if (measureCoverage(motion) > 0) judgedBy.push("acceleration");
  const artifacts = [...ecg.artifacts, ...joinFaultyCycles(cycles.all, motion), ...joinFaultyCycles(cycles.all, sound)];
  return {
    detector: "adaptive",
    judgedBy,
    detectors: cycles.all.map(({ detectors }, index) => [
      ...(motion[index] ?? []),
      ...detectors,
      ...(sound[index] ?? []),
    ]),
    artifacts: artifacts.sort((a, b) => a.start - b.start),
    accelerometerCoverage: measureCoverage(motion),
  };
}

/** The paper's labels, beside the ECG's own faults. An ectopic beat is unlike the template, but is not motion. */
function labelByTemplate(
  { ecg, cycles, axes }: ChestSignals,
  detector: TemplateDetector,
  percentile: number,
): BeatLabels | undefined {
  const scores = axes.length > 0 ? scoreAgainstTemplate(axes, cycles, detector) : [];
  if (scores.every((score) => score === undefined)) return undefined;
  const { value, flags } = cutAtPercentile(scores, detector, percentile);
  const faults = flags.map((flag, index) => {
    if (flag === undefined) return undefined;
    return flag && !cycles.all[index].ectopic ? [detector] : [];
  });
  return {
    detector,
    judgedBy: ["ecg", "acceleration"],
    threshold: { percentile, value: Number(value.toPrecision(4)) },
    detectors: faults.map((names, index) => [...(names ?? []), ...cycles.all[index].detectors]),
    artifacts: [...ecg.artifacts, ...joinFaultyCycles(cycles.all, faults)].sort((a, b) => a.start - b.start),
    accelerometerCoverage: measureCoverage(faults),
  };
}

/** A template detector gives way to the adaptive one where there is no acceleration to match. */
export function labelBeats(signals: ChestSignals, { detector = "adaptive", percentile }: ChestOptions): BeatLabels {
  if (detector === "adaptive") return labelAdaptively(signals);
  return (
    labelByTemplate(signals, detector, percentile ?? TEMPLATE_MATCHING.percentile[detector]) ?? labelAdaptively(signals)
  );
}
