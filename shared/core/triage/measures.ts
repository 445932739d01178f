import type { Measure } from "../quality/result.ts";
import { POSSIBLE_VALUES, type VitalSign, type VitalSigns } from "../recording/possible-values.ts";

/** Which way a patient is in danger. */
export type Side = "high" | "low" | "slow" | "fast" | "rhythm" | "symptom";

/** One way out of a measure's usual range. */
interface Scale {
  /** Where the scale of danger begins, as 0. It is ESH's home limit, or near where NEWS2 starts to score. */
  from: number;
  /** The default limit of a warning, where there is one. */
  warning?: number;
  /** The default urgent limit, which is 1 on the scale. */
  urgent: number;
  /** Set by hand, at one or two times the day-to-day spread: a change of this much is a worsening. */
  worseBy: number;
}

interface MeasureRow {
  words: string;
  unit: string;
  possible: readonly [number, number];
  /** Whose trust decides whether the value counts. */
  trust: Measure;
  scales: Partial<Record<Side, Scale>>;
}

/** The rules and the order of danger read this table. The urgent limits are the AHA/ACC's above, and NEWS2's otherwise. */
export const MEASURES = {
  systolic: {
    words: "systolic",
    unit: "mmHg",
    possible: POSSIBLE_VALUES.systolic,
    trust: "pressure",
    scales: {
      high: { from: 135, warning: 135, urgent: 180, worseBy: 15 },
      low: { from: 110, urgent: 90, worseBy: 10 },
    },
  },
  diastolic: {
    words: "diastolic",
    unit: "mmHg",
    possible: POSSIBLE_VALUES.diastolic,
    trust: "pressure",
    scales: {
      high: { from: 85, warning: 85, urgent: 120, worseBy: 10 },
      // Healthy people's logs often hold a diastolic in the 50s. No low one is urgent, so 30 only sets the order.
      low: { from: 60, warning: 50, urgent: 30, worseBy: 10 },
    },
  },
  pulse: {
    words: "pulse",
    unit: "a minute",
    possible: POSSIBLE_VALUES.pulse,
    trust: "pulse",
    scales: { slow: { from: 55, urgent: 40, worseBy: 5 }, fast: { from: 100, urgent: 131, worseBy: 15 } },
  },
} as const satisfies Record<VitalSign, MeasureRow>;

const SCALES = Object.entries(MEASURES).flatMap(([sign, { scales }]) =>
  Object.entries<Scale>(scales).map(([side, scale]) => ({ ...scale, sign: sign as VitalSign, side: side as Side })),
);

/** Positive where `value` lies further towards the danger than `reference`. */
export function towardsDanger(side: Side, value: number, reference: number): number {
  return side === "high" || side === "fast" ? value - reference : reference - value;
}

/** Each of a side's measures, in steps of a worsening. */
export function gradeVitals(side: Side, vitals: VitalSigns): number[] {
  const scales = SCALES.filter((scale) => scale.side === side);
  return scales.map(({ sign, from, worseBy }) => towardsDanger(side, vitals[sign] ?? from, 0) / worseBy);
}

/** The furthest that any value lies along its scale, on one side or on any. It is the same for every patient. */
export function scoreVitals(vitals: VitalSigns, side?: Side): number {
  const scales = SCALES.filter((scale) => vitals[scale.sign] !== undefined && scale.side === (side ?? scale.side));
  return Math.max(
    side ? -9 : 0,
    ...scales.map(({ sign, from, urgent }) => ((vitals[sign] ?? 0) - from) / (urgent - from)),
  );
}

/** Whether any value is past a default limit. */
export function isOutsideLimits(vitals: VitalSigns): boolean {
  return SCALES.some(({ sign, side, from, warning, urgent }) => {
    const value = vitals[sign];
    return value !== undefined && towardsDanger(side, value, warning ?? urgent) >= (warning && warning < from ? 1 : 0);
  });
}
