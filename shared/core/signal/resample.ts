import { lowPass } from "./filter.ts";

/** The value at a fractional index, by a cubic through its four neighbours (Catmull-Rom). Ends are held. */
export function interpolateAt(samples: Float64Array, position: number): number {
  const last = samples.length - 1;
  if (position <= 0) return samples[0];
  if (position >= last) return samples[last];
  const index = Math.floor(position);
  const t = position - index;
  const b = samples[index];
  const c = samples[index + 1];
  const a = index > 0 ? samples[index - 1] : 2 * b - c;
  const d = index + 2 <= last ? samples[index + 2] : 2 * c - b;
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/** Changes the rate with no delay, filtering first where it falls. The first sample keeps its time. */
export function resample(samples: Float64Array, fromHz: number, toHz: number): Float64Array {
  if (fromHz === toHz || samples.length === 0) return samples;
  const source = toHz < fromHz ? lowPass(samples, fromHz, 0.4 * toHz, 4) : samples;
  const result = new Float64Array(Math.floor(((samples.length - 1) * toHz) / fromHz) + 1);
  const step = fromHz / toHz;
  for (let index = 0; index < result.length; index++) result[index] = interpolateAt(source, index * step);
  return result;
}
