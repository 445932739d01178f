import { type Channel, findAxes, type Recording } from "../../../recording/recording.ts";
import { samplesIn } from "../../../recording/units.ts";
import { fillGaps } from "../../../signal/gaps.ts";
import { interpolateAt } from "../../../signal/resample.ts";
import { clamp } from "../../../signal/statistics.ts";

/** Slower than this, an accelerometer cannot follow a limb. */
const LOWEST_RATE_HZ = 5;
/** No wearable sensor reads more. */
const GREATEST_G = 32;

/** The length of the acceleration vector at the cuff, in g, gravity included. */
export interface Acceleration {
  startSeconds: number;
  rateHz: number;
  magnitude: Float64Array;
}

/** Whether a channel's samples can be lined up with the cuff's. */
export const sharesClock = (channel: Channel, cuff: Pick<Channel, "clock">): boolean => channel.clock === cuff.clock;

/** Axes with no absolute scale, no samples or another clock are left out. A lone axis keeps its sign. */
export function readAcceleration(recording: Recording, cuff: Pick<Channel, "clock">): Acceleration | undefined {
  const axes = findAxes(recording, "accel").flatMap((axis) => {
    const inG = sharesClock(axis, cuff) && axis.rateHz >= LOWEST_RATE_HZ ? samplesIn(axis, "g") : undefined;
    if (!inG?.some(Number.isFinite)) return [];
    return [
      {
        startSeconds: axis.offsetSeconds ?? 0,
        rateHz: axis.rateHz,
        magnitude: fillGaps(inG, axis.rateHz).samples.map((g) => clamp(g, -GREATEST_G, GREATEST_G)),
      },
    ];
  });
  if (axes.length <= 1) return axes[0];
  const { startSeconds, rateHz, magnitude: first } = axes.reduce((a, b) => (b.rateHz > a.rateHz ? b : a));
  const magnitude = new Float64Array(first.length);
  for (const axis of axes) {
    const [from, step] = [(startSeconds - axis.startSeconds) * axis.rateHz, axis.rateHz / rateHz];
    for (let index = 0; index < magnitude.length; index++)
      magnitude[index] += interpolateAt(axis.magnitude, from + index * step) ** 2;
  }
  return { startSeconds, rateHz, magnitude: magnitude.map(Math.sqrt) };
}
