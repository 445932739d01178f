import type { Recording } from "../../../recording/recording.ts";
import type { EcgEvent } from "../../ecg/events/detect.ts";
import type { Beat } from "../../result.ts";
import type { Accelerometer } from "../preprocess/accelerometer.ts";
import type { Lead } from "../preprocess/lead.ts";
import type { ChestOptions } from "../schema.ts";
import type { IntervalTiming } from "../sounds/intervals.ts";
import type { HeardBeats } from "../sounds/listen.ts";
import type { Segmentation } from "../sounds/segmentation.ts";
import type { BeatLabels } from "./labels.ts";
import type { JudgedPulse } from "./pulse.ts";

/** What each stage of the chest analysis found. */
export interface ChestEvidence {
  recording: Recording;
  options: ChestOptions;
  lead: Lead;
  heard: HeardBeats;
  accelerometer: Accelerometer;
  allEvents: EcgEvent[];
  /** Those that no witness doubts. Only they bear on the trust in the pulse and the rhythm. */
  events: EcgEvent[];
  pulse: JudgedPulse;
  labels: BeatLabels;
  segmentation?: Segmentation;
  beats: Beat[];
  timing?: IntervalTiming;
}
