import type { RPeak } from "../beats/r-peaks.ts";
import type { EcgTrace } from "../preprocess/trace.ts";
import type { EcgEvent } from "./event.ts";
import { type FastRhythm, findFastRhythms } from "./fast-rhythm.ts";
import { measureSwing, separateWaves } from "./waves.ts";

export type { EcgEvent, FastRhythm };

/** Marks the stretches of dangerous rhythm in one lead. `peaks` are all that were detected, noisy or not. */
export function findEvents(
  trace: EcgTrace,
  peaks: readonly RPeak[],
): { events: EcgEvent[]; fastRhythms: FastRhythm[] } {
  const waves = separateWaves(trace, peaks);
  const isNarrow = (time: number, height: number): boolean =>
    height > 0.65 * measureSwing(waves.wave, { start: time - 0.15, end: time + 0.15 });
  const usualTimes = waves.peaks.flatMap(({ time, usual, height }) => (usual && isNarrow(time, height) ? time : []));
  const fastRhythms = findFastRhythms(trace.samples, usualTimes);
  return { events: fastRhythms.map((run) => ({ kind: "ventricular-run", ...run })), fastRhythms };
}
