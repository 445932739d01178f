import type { Recording } from "../../recording/recording.ts";
import { roundTo } from "../../signal/statistics.ts";
import type { Beat, Findings } from "../result.ts";
import { type ChestSignals, prepareSignals } from "./preprocess/signals.ts";
import type { ChestDetails, ChestOptions } from "./schema.ts";
import { type IntervalTiming, soundFields, timeIntervals } from "./sounds/intervals.ts";
import { type Segmentation, segmentHeartSounds } from "./sounds/segmentation.ts";
import { type BeatLabels, labelBeats } from "./verdict/labels.ts";
import { choosePulse } from "./verdict/pulse.ts";
import { judgeChest } from "./verdict/verdict.ts";

function toDetails(
  signals: ChestSignals,
  labels: BeatLabels,
  segmentation?: Segmentation,
  timing?: IntervalTiming,
): ChestDetails {
  const { ecg, alignment, microphone, microphoneSnrsDb } = signals;
  const { detector, judgedBy, threshold } = labels;
  const details: ChestDetails = {
    detector,
    judgedBy,
    ...(threshold && { threshold }),
    ...(alignment && { alignment }),
    ...(ecg.fastRhythms.length > 0 && { fastRhythms: ecg.fastRhythms }),
  };
  if (microphone && segmentation) {
    const { index, name } = microphone;
    details.microphone = { index, ...(name && { name }), snrDb: roundTo(segmentation.snrDb, 1) };
  }
  if (microphoneSnrsDb.length > 0) {
    details.microphoneSnrsDb = microphoneSnrsDb.map((snrDb) => (snrDb === undefined ? null : roundTo(snrDb, 1)));
  }
  return timing ? { ...details, splits: timing.splits, intervals: timing.intervals } : details;
}

/** Labels each beat of a chest recording, times its heart sounds from the R peak, and gives a verdict. */
export function analyzeChest(recording: Recording, options: ChestOptions = {}): Findings {
  const signals = prepareSignals(recording);
  const { ecg, cycles, microphone } = signals;

  const labels = labelBeats(signals, options);
  const segmentation = microphone && segmentHeartSounds(microphone, cycles, labels.detectors);
  const beats = cycles.all.map(
    ({ time, ectopic }, index): Beat => ({
      time: roundTo(time, 4),
      label: labels.detectors[index].length > 0 ? "artifact" : "clean",
      detectors: labels.detectors[index],
      ...(segmentation && soundFields(segmentation.sounds[index])),
      ...(ectopic && { ectopic }),
    }),
  );
  const timing = segmentation && timeIntervals(beats, segmentation.audible);
  const pulse = choosePulse(beats, ecg);
  const qrsMiddle = ecg.qrsMiddleSeconds !== undefined && { rToQrsMiddleMs: roundTo(1000 * ecg.qrsMiddleSeconds, 1) };

  return {
    ...judgeChest({ recording, options, signals, labels, beats, segmentation, timing }),
    rhythm: ecg.rhythm,
    events: ecg.events.map(({ kind, start, end }) => ({ kind, start: roundTo(start, 2), end: roundTo(end, 2) })),
    measurements: { ...(pulse && { pulse }), ...(!ecg.reason && timing && { ...timing.measurements, ...qrsMiddle }) },
    beats,
    artifacts: labels.artifacts,
    chest: toDetails(signals, labels, segmentation, timing),
  };
}
