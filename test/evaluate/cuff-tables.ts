import { printTable } from "../../cli/output.ts";

/** No parameter was chosen on these seeds. */
export const SEED = 20261;
export const CUFF_ONLY = ["fused", "havlik-heart-rate", "havlik-sd"];
export const WITH_SENSORS = [...CUFF_ONLY, "havlik-ecg", "tamura", "koo"];

export const percent = (share) => (Number.isNaN(share) ? "-" : `${(100 * share).toFixed(1)}%`);
export function spread({ mean, deviation }) {
  if (Number.isNaN(mean)) return "-";
  return Number.isNaN(deviation) ? mean.toFixed(1) : `${mean.toFixed(1)} ± ${deviation.toFixed(1)}`;
}
export const outOf = (items, holds) => `${items.filter(holds).length} of ${items.length}`;
export const seeds = (count) => Array.from({ length: count }, (_, index) => SEED + index);

export function show(title, header, rows) {
  console.log(`${title}\n`);
  printTable(header, rows);
  console.log();
}
