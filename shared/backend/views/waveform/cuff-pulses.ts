import type { Channel } from "../../../core/recording/recording.ts";
import { bandPass, highPass } from "../../../core/signal/filter.ts";
import { fillGaps } from "../../../core/signal/gaps.ts";
import type { Span } from "../../../core/signal/spans.ts";
import { clamp, mean } from "../../../core/signal/statistics.ts";

/** From under a pulse of 30 a minute to over the harmonics that shape one. For the eye: no verdict rests on it. */
const PULSE_BAND_HZ = [0.45, 15] as const;
const EDGE_SECONDS = 0.04;

/**
 * A cuff's pulses with the ramp removed. Given the measuring phase it keeps only that, because the pump and the
 * final release are tens of times larger than the pulses and would flatten them on any plot.
 */
export function cuffPulses(cuff: Channel, phase?: Span): Channel | undefined {
  const { rateHz, offsetSeconds = 0 } = cuff;
  const indexAt = (time: number): number => clamp(Math.round((time - offsetSeconds) * rateHz), 0, cuff.samples.length);
  const first = phase ? indexAt(phase.start) : 0;
  const measured = cuff.samples.subarray(first, phase && indexAt(phase.end));
  if (measured.length < 2 || rateHz <= 4 * PULSE_BAND_HZ[0]) return undefined;
  const { samples } = fillGaps(measured, rateHz);
  // A filter started on a slope rings, so the line from end to end goes first.
  const slope = (samples[samples.length - 1] - samples[0]) / (samples.length - 1);
  const level = samples.map((value, index) => value - slope * index);
  // The filter also settles on the end samples, and would draw their noise as a large pulse.
  const edge = Math.ceil(EDGE_SECONDS * rateHz);
  level[0] = mean(level.subarray(0, edge));
  level[level.length - 1] = mean(level.subarray(-edge));
  const pulses =
    rateHz > 3 * PULSE_BAND_HZ[1] ? bandPass(level, rateHz, PULSE_BAND_HZ) : highPass(level, rateHz, PULSE_BAND_HZ[0]);
  return {
    ...cuff,
    offsetSeconds: offsetSeconds + first / rateHz,
    samples: pulses.map((value, index) => (Number.isNaN(measured[index]) ? Number.NaN : value)),
  };
}
