import type { QrsBand } from "../preprocess/bands.ts";
import type { QrsCandidate } from "./candidates.ts";
import { PAN_TOMPKINS } from "./pan-tompkins.ts";
import { clusterIntoTemplates, measureSharpness, type QrsTemplate } from "./templates.ts";

/** Set by hand on `mitdb` and on simulated bigeminy. */
export const SEARCH_BACK = {
  /** Such a beat stands this many times over its background. */
  leastProminence: 2.5,
  /** They number at least this many, and this share of the beats found. */
  fewestBeats: 5,
  leastShare: 0.15,
} as const;

/**
 * Where ventricular beats are frequent and many times the size of the normal ones, they set the threshold and the
 * normal ones fall under it. This finds the normal shape: it recurs between them, and unlike a P or T wave is sharper.
 */
export function searchBackForTemplate(
  bands: readonly QrsBand[],
  candidates: readonly QrsCandidate[],
  beats: readonly QrsCandidate[],
  commonest: QrsTemplate,
): QrsTemplate[] {
  let next = 0;
  const between = candidates.filter(({ time, height, background }) => {
    while (next < beats.length && beats[next].time < time - PAN_TOMPKINS.tWaveSeconds) next++;
    const isApart = next === beats.length || beats[next].time > time + PAN_TOMPKINS.tWaveSeconds;
    return isApart && height >= SEARCH_BACK.leastProminence * background;
  });
  if (between.length < Math.max(SEARCH_BACK.fewestBeats, SEARCH_BACK.leastShare * beats.length)) return [];
  const templates = clusterIntoTemplates(bands, between);
  return templates
    .filter(
      (template) =>
        template.members >= SEARCH_BACK.fewestBeats && measureSharpness(template) > measureSharpness(commonest),
    )
    .slice(0, 1);
}
