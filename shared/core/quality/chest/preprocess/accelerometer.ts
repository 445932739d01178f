import { type Channel, findAxes, type Recording } from "../../../recording/recording.ts";
import { samplesIn } from "../../../recording/units.ts";
import type { Span } from "../../../signal/spans.ts";
import { type AccelerometerAxis, MOTION } from "../motion/motion.ts";
import type { Alignment } from "../schema.ts";
import { ALIGNMENT, alignToSound } from "./align.ts";
import type { Cycles } from "./cycles.ts";
import type { Lead } from "./lead.ts";
import { type Track, toTrack } from "./track.ts";

export interface Accelerometer {
  /** The axes that can be used, on the ECG's clock. */
  axes: AccelerometerAxis[];
  /** Set where the accelerometer has a clock of its own. */
  alignment?: Alignment;
}

function toAxes(channels: readonly Channel[], within: Span, clockOffsetSeconds = 0): AccelerometerAxis[] {
  const inG = channels.map((channel) => samplesIn(channel, "g"));
  return channels.flatMap((channel, index) => {
    if (channel.rateHz < MOTION.lowestRateHz) return [];
    const offsetSeconds = (channel.offsetSeconds ?? 0) + clockOffsetSeconds;
    const track = toTrack({ ...channel, samples: inG[index] ?? channel.samples, offsetSeconds }, within);
    return track ? { ...track, calibrated: inG[index] !== undefined } : [];
  });
}

/** An accelerometer that cannot be put on the ECG's clock is left out: it would blame the wrong beats. */
export function prepareAccelerometer(recording: Recording, lead: Lead, { all }: Cycles, sound?: Track): Accelerometer {
  if (all.length === 0) return { axes: [] };
  const { clock: ecgClock, within } = lead;
  const channels = findAxes(recording, "accel");
  const synchronous = channels.filter(({ clock }) => clock === ecgClock);
  if (synchronous.length > 0 || channels.length === 0) return { axes: toAxes(synchronous, within) };

  const foreign = channels.filter(({ clock }) => clock === channels[0].clock);
  if (foreign.every(({ rateHz }) => rateHz < ALIGNMENT.lowestRateHz)) {
    return { axes: [], alignment: { status: "rate-too-low" } };
  }
  const { furthestSeconds } = ALIGNMENT;
  const unaligned = toAxes(foreign, { start: within.start - furthestSeconds, end: within.end + furthestSeconds });
  if (unaligned.length === 0) return { axes: [] };
  const alignment = alignToSound(unaligned, sound);
  return { axes: alignment.status === "aligned" ? toAxes(foreign, within, alignment.offsetSeconds) : [], alignment };
}
