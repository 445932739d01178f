import type { Span } from "./spans.ts";

/**
 * Bridges missing samples (NaN) with straight lines, so that filters can run, and says where they were.
 * A signal with no gap comes back as the same array. One with no sample at all becomes zeros.
 */
export function fillGaps(samples: Float64Array, rateHz: number): { samples: Float64Array; gaps: Span[] } {
  const gaps: Span[] = [];
  let filled = samples;
  for (let index = 0; index < samples.length; index++) {
    if (!Number.isNaN(samples[index])) continue;
    if (filled === samples) filled = samples.slice();
    const start = index;
    while (index < samples.length && Number.isNaN(samples[index])) index++;
    const before = samples[start - 1] ?? samples[index] ?? 0;
    const after = samples[index] ?? before;
    for (let at = start; at < index; at++) {
      filled[at] = before + ((after - before) * (at - start + 1)) / (index - start + 1);
    }
    gaps.push({ start: start / rateHz, end: index / rateHz });
  }
  return { samples: filled, gaps };
}
