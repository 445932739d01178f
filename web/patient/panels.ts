import type { BaselineView } from "../types.ts";
import { isTrusted, type ReadingRow } from "./readings.ts";

export interface Limit {
  value: number;
  name: string;
}

/** One measure of the trend, with what the rules compare it with. */
export interface Panel {
  title: string;
  unit: string;
  heightPixels: number;
  points: { row: ReadingRow; value: number }[];
  limits: Limit[];
  baseline?: { mean: number; spread: number };
}

const TRUSTS = {
  systolic: "pressure",
  diastolic: "pressure",
  pulse: "pulse",
  rToS1Ms: "intervals",
  rToS2Ms: "intervals",
} as const;

type Measure = keyof typeof TRUSTS;

/** A panel for each measure that has a usable reading. */
export function planPanels(
  rows: readonly ReadingRow[],
  { policy, bloodPressure, pulse }: Pick<BaselineView, "policy"> & Partial<BaselineView>,
): Panel[] {
  const pointsOf = (measure: Measure): Panel["points"] =>
    rows.flatMap((row) =>
      row[measure] === undefined || row.ageUnknown || !isTrusted(row, TRUSTS[measure])
        ? []
        : [{ row, value: row[measure] }],
    );
  const limit = (name: string, rule: string, setting: string): Limit[] => {
    const limits: Record<string, unknown> = policy.rules[rule] ?? {};
    return limits.enabled && typeof limits[setting] === "number" ? [{ name, value: limits[setting] }] : [];
  };
  const pressurePanel = (measure: "systolic" | "diastolic", title: string, lowSetting: string): Panel => ({
    title,
    unit: "mmHg",
    heightPixels: measure === "systolic" ? 150 : 120,
    points: pointsOf(measure),
    limits: [
      ...limit("Severe", "severe", `${measure}Above`),
      ...limit("High mean", "sustained-high", `${measure}AtLeast`),
      ...limit("Low", "low", lowSetting),
    ],
    baseline: bloodPressure?.[measure],
  });
  const pulseLimits = [...limit("Fast", "pulse", "atLeast"), ...limit("Slow", "pulse", "atMost")];
  const panels: Panel[] = [
    pressurePanel("systolic", "Systolic", "systolicAtMost"),
    pressurePanel("diastolic", "Diastolic", "diastolicBelow"),
    {
      title: "Pulse",
      unit: "a minute",
      heightPixels: 80,
      points: pointsOf("pulse"),
      limits: pulseLimits,
      baseline: pulse?.level,
    },
    // Their baselines are corrected to a pulse of 60 and these readings are not, so the two share no axis.
    { title: "R peak to first sound", unit: "ms", heightPixels: 80, points: pointsOf("rToS1Ms"), limits: [] },
    { title: "R peak to second sound", unit: "ms", heightPixels: 80, points: pointsOf("rToS2Ms"), limits: [] },
  ];
  return panels.filter(({ points }) => points.length > 0);
}
