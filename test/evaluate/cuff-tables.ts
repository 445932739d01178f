import { publishTable } from "./publish.ts";

/** No parameter was chosen on these seeds, and no test uses them. */
export const SEED = 20261;
export const CUFF_ONLY = ["fused", "havlik-heart-rate", "havlik-sd"];
export const WITH_SENSORS = [...CUFF_ONLY, "havlik-ecg", "tamura"];

export function spread({ mean, deviation }) {
  if (Number.isNaN(mean)) return "-";
  return Number.isNaN(deviation) ? mean.toFixed(1) : `${mean.toFixed(1)}±${deviation.toFixed(1)}`;
}
export const seeds = (count) => Array.from({ length: count }, (_, index) => SEED + index);

export const publish = (name, header, rows) => publishTable("blood-pressure.md", name, header, rows);
