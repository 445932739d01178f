import { roundTo } from "../../signal/statistics.ts";
import type { TriageReading } from "../reading.ts";
import { meanOfSittings } from "./sittings.ts";

export type Pressure = Record<"systolic" | "diastolic", number>;

/** To a tenth of a mmHg, with each sitting counted once. A measure that no reading has is left out. */
export function meanPressureOf(readings: readonly TriageReading[]): Partial<Pressure> {
  const pressure: Partial<Pressure> = {};
  for (const measure of ["systolic", "diastolic"] as const) {
    const value = meanOfSittings(readings, (reading) => reading[measure]);
    if (!Number.isNaN(value)) pressure[measure] = roundTo(value, 1);
  }
  return pressure;
}

/** Whether either measure is at or over its limit, or within a margin under it. */
export function reachesLimit(
  { systolic = 0, diastolic = 0 }: Partial<Pressure>,
  limit: Pressure,
  margin: Pressure = { systolic: 0, diastolic: 0 },
): boolean {
  return systolic >= limit.systolic - margin.systolic || diastolic >= limit.diastolic - margin.diastolic;
}
