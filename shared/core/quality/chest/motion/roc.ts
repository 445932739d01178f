import type { Recording } from "../../../recording/recording.ts";
import type { Span } from "../../../signal/spans.ts";
import { prepareAccelerometer } from "../preprocess/accelerometer.ts";
import { chooseLead } from "../preprocess/lead.ts";
import type { TemplateDetector } from "../schema.ts";
import { listenForBeats } from "../sounds/listen.ts";
import { labelBeats } from "../verdict/labels.ts";
import { cutAtPercentile, scoreAgainstTemplate } from "./template-matching.ts";

export interface LabelledBeat {
  /** The reference label. */
  artifact: boolean;
  /** Never flagged by a template detector, as in the analysis. */
  ectopic: boolean;
  scores: Record<TemplateDetector, number>;
  /** What the adaptive detector made of it, for comparison. */
  adaptiveFlag: boolean;
}

export interface Accuracy {
  sensitivity: number;
  specificity: number;
  balancedAccuracy: number;
}

export interface RocPoint extends Accuracy {
  percentile: number;
}

/** Scores a recording's beats. The reference calls a beat an artifact when its R peak lies in one of the spans. */
export function scoreLabelledBeats(recording: Recording, artifacts: readonly Span[]): LabelledBeat[] {
  const lead = chooseLead(recording);
  const { ecg } = lead;
  if (ecg.reason) throw new Error(ecg.reason.message);
  const { cycles, microphone } = listenForBeats(recording, lead);
  const { axes, alignment } = prepareAccelerometer(recording, lead, cycles, microphone?.track);
  if (axes.length === 0) {
    const cause = alignment ? `its alignment is "${alignment.status}"` : "none is present and live";
    throw new Error(`Template matching needs an accelerometer, and ${cause}`);
  }
  const correlations = scoreAgainstTemplate(axes, cycles, "template-correlation");
  const errors = scoreAgainstTemplate(axes, cycles, "template-rmse");
  const { detectors } = labelBeats({ ecg, cycles, microphone, axes }, {});
  return cycles.all.flatMap(({ time, ectopic }, index) => {
    const [correlation, rmse] = [correlations[index], errors[index]];
    if (correlation === undefined || rmse === undefined) return [];
    return {
      artifact: artifacts.some(({ start, end }) => time >= start && time <= end),
      ectopic,
      scores: { "template-correlation": correlation, "template-rmse": rmse },
      adaptiveFlag: detectors[index].length > 0,
    };
  });
}

/** The accuracy of one flag a beat against the reference, which must hold beats of both kinds. */
export function accuracyOfFlags(beats: readonly LabelledBeat[], flags: readonly boolean[]): Accuracy {
  const [sensitivity, specificity] = [true, false].map((artifact) => {
    const ofKind = flags.filter((_, index) => beats[index].artifact === artifact);
    if (ofKind.length === 0) throw new Error(`No beat is labelled ${artifact ? "artifact" : "clean"}: both are needed`);
    return ofKind.filter((flag) => flag === artifact).length / ofKind.length;
  });
  return { sensitivity, specificity, balancedAccuracy: (sensitivity + specificity) / 2 };
}

/**
 * The ROC curve of Giordano et al. 2024: each recording is cut at the same percentile of its own scores, from 0 to 100,
 * and the beats of all are pooled. The best point has the highest balanced accuracy.
 */
export function sweepPercentiles(
  recordings: readonly (readonly LabelledBeat[])[],
  detector: TemplateDetector,
): { best: RocPoint; curve: RocPoint[] } {
  const pooled = recordings.flat();
  const curve = Array.from({ length: 101 }, (_, percentile) => {
    const flags = recordings.flatMap((beats) => {
      const scores = beats.map((beat) => beat.scores[detector]);
      return cutAtPercentile(scores, detector, percentile).flags.map((flag, at) => flag === true && !beats[at].ectopic);
    });
    return { percentile, ...accuracyOfFlags(pooled, flags) };
  });
  return {
    best: curve.reduce((best, point) => (point.balancedAccuracy > best.balancedAccuracy ? point : best)),
    curve,
  };
}
