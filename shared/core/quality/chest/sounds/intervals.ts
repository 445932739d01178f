import { median, quantile, roundTo, standardDeviation } from "../../../signal/statistics.ts";
import type { Beat, Measurements } from "../../result.ts";
import type { ChestDetails, Intervals, Spread } from "../schema.ts";
import { NO_R_PEAK } from "../witnesses/rescue.ts";
import type { BeatSounds, SoundName } from "./sounds.ts";

/** Set by hand on `cinc2016` and the simulator. */
export const INTERVALS = {
  /** Fewer clean beats give no median worth trending. */
  fewestBeats: 8,
  /** Components are told apart when this share of the clean beats shows both... */
  splitShare: 0.6,
  /** ...at steady times: the widest interquartile range of each. The pulmonary one moves with breathing. */
  widestComponentMs: { mitral: 12, tricuspid: 15, aortic: 20, pulmonary: 40 },
  /** A sound that wanders further than this interquartile range is not one sound. */
  widestSoundMs: 45,
} as const;

const SOUNDS = [
  { name: "s1", key: "rToS1", valves: ["mitral", "tricuspid"], keys: ["rToMitral", "rToTricuspid"] },
  { name: "s2", key: "rToS2", valves: ["aortic", "pulmonary"], keys: ["rToAortic", "rToPulmonary"] },
] as const;

type SoundOrValve = SoundName | (typeof SOUNDS)[number]["valves"][number];

export interface IntervalTiming {
  splits: NonNullable<ChestDetails["splits"]>;
  intervals: Intervals;
  measurements: Measurements;
}

/** A beat's sounds as the result gives them, to a tenth of a millisecond. */
export function soundFields(sounds: BeatSounds): Pick<Beat, SoundOrValve> {
  const fields: Pick<Beat, SoundOrValve> = {};
  for (const { name, valves } of SOUNDS) {
    const sound = sounds[name];
    if (!sound) continue;
    fields[name] = roundTo(sound.time, 4);
    for (const [at, seconds] of sound.components?.entries() ?? []) fields[valves[at]] = roundTo(seconds, 4);
  }
  return fields;
}

function listDelaysMs(beats: readonly Beat[], event: SoundOrValve, otherwise?: SoundOrValve): number[] {
  return beats.flatMap((beat) => {
    const seconds = beat[event] ?? (otherwise && beat[otherwise]);
    return seconds === undefined ? [] : 1000 * (seconds - beat.time);
  });
}

function measureSpread(beats: readonly Beat[], event: SoundOrValve): Spread | undefined {
  const delays = listDelaysMs(beats, event);
  if (delays.length < 2) return undefined;
  // S2 fuses on breathing out, when the pulmonary valve closes earliest. Without those beats its median would be late.
  const ranked = event === "pulmonary" ? listDelaysMs(beats, event, "s2") : delays;
  return { beats: delays.length, medianMs: roundTo(median(ranked), 1), sdMs: roundTo(standardDeviation(delays), 1) };
}

function isSteady(delays: readonly number[], widestMs: number): boolean {
  return delays.length >= INTERVALS.fewestBeats && quantile(delays, 0.75) - quantile(delays, 0.25) <= widestMs;
}

/** The intervals from the R peak. Only the `audible` sounds, and only steady intervals, become measurements. */
export function timeIntervals(beats: readonly Beat[], audible: Record<SoundName, boolean>): IntervalTiming {
  const before = beats.filter(({ ectopic, detectors }) => !ectopic && !detectors.includes(NO_R_PEAK));
  const after = before.filter(({ label }) => label === "clean");
  const timing: IntervalTiming = { splits: {}, intervals: {}, measurements: {} };
  const report = (key: keyof Intervals, event: SoundOrValve, measured: boolean): void => {
    const interval = { before: measureSpread(before, event), after: measureSpread(after, event) };
    if (interval.before) timing.intervals[key] = interval.after ? interval : { before: interval.before };
    if (measured && interval.after) timing.measurements[`${key}Ms`] = interval.after.medianMs;
  };
  for (const { name, key, valves, keys } of SOUNDS) {
    const delays = listDelaysMs(after, name);
    const measured = audible[name] && isSteady(delays, INTERVALS.widestSoundMs);
    report(key, name, measured);
    if (!measured) continue;
    const resolved = valves.every((valve) => {
      const found = listDelaysMs(after, valve);
      return (
        found.length >= INTERVALS.splitShare * delays.length && isSteady(found, INTERVALS.widestComponentMs[valve])
      );
    });
    timing.splits[name] = resolved ? "resolved" : "unresolved";
    if (resolved) for (const [at, valve] of valves.entries()) report(keys[at], valve, true);
  }
  return timing;
}
