import type { Recording } from "../../recording/recording.ts";
import type { Findings } from "../result.ts";
import { prepareAccelerometer } from "./preprocess/accelerometer.ts";
import { chooseLead } from "./preprocess/lead.ts";
import type { ChestOptions } from "./schema.ts";
import { timeIntervals } from "./sounds/intervals.ts";
import { listenForBeats } from "./sounds/listen.ts";
import { segmentHeartSounds } from "./sounds/segmentation.ts";
import { listBeats, reportFindings } from "./verdict/findings.ts";
import { labelBeats } from "./verdict/labels.ts";
import { judgePulse } from "./verdict/pulse.ts";
import { judgeChest } from "./verdict/verdict.ts";
import { reviewEvents } from "./witnesses/review-events.ts";

/** Marks dangerous rhythms, labels each beat, times its heart sounds from the R peak, and judges each measure. */
export function analyzeChest(recording: Recording, options: ChestOptions = {}): Findings {
  const lead = chooseLead(recording);
  const heard = listenForBeats(recording, lead);
  const { cycles, microphone, bySound } = heard;
  const accelerometer = prepareAccelerometer(recording, lead, cycles, microphone?.track);

  const allEvents = reviewEvents(lead, bySound, accelerometer.axes);
  const events = allEvents.filter(({ doubtedBy }) => !doubtedBy);
  const pulse = judgePulse(lead, bySound, events);

  const labels = labelBeats({ ecg: lead.ecg, cycles, microphone, axes: accelerometer.axes }, options);
  const segmentation = microphone && segmentHeartSounds(microphone, cycles, labels.detectors);
  const beats = listBeats(cycles, labels, segmentation);
  const timing = segmentation && timeIntervals(beats, segmentation.audible);

  const evidence = {
    recording,
    options,
    lead,
    heard,
    accelerometer,
    allEvents,
    events,
    pulse,
    labels,
    segmentation,
    beats,
    timing,
  };
  return reportFindings(evidence, judgeChest(evidence));
}
