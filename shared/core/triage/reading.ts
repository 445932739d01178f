import { SYMPTOMS_ONLY } from "../quality/monitor/symptoms-only.ts";
import type { Measure, Rhythm, RhythmEvent, Trust, Verdict } from "../quality/result.ts";
import { trustIn } from "../quality/trust.ts";
import { hasPressure, isPossiblePressure, keepPossibleValues, type VitalSigns } from "../recording/possible-values.ts";
import type { Kind } from "../recording/recording.ts";
import { HOUR_MS } from "../time/days.ts";

const MOST_EVENTS = 12;

/** How a reading arrived. It tells a wrong clock from a late upload. */
export interface Receipt {
  deviceId: string;
  at: number;
  /** The time as the device wrote it, which puts its readings in order however wrong its clock is. */
  stamp?: number;
  /** It was declared to be the past. */
  imported?: boolean;
}

/** As much of a recording as the rules need. */
export interface TriageReading extends VitalSigns {
  id: string;
  /** A higher one replaces a lower. */
  revision: number;
  kind: Kind;
  /** When it was taken, or when it was received where `clock` is set. */
  time: number;
  /** The patient's local day at `time`. */
  day: number;
  clock?: "missing" | "implausible";
  /** Absent from the imports that earlier releases took in. */
  receipt?: Receipt;
  verdict: Verdict;
  trust?: Trust;
  /** The code of the main reason for distrusting it, or one of its measures. */
  cause?: string;
  /** The verdict is a clinician's. */
  overruled?: boolean;
  /** It was announced, and its file has yet to arrive. */
  pending?: boolean;
  /** Why it enters no history. */
  excluded?: "other-user" | "duplicate" | "average";
  /** It is the monitor's mean of several readings. */
  averaged?: boolean;
  duplicateOf?: string;
  /** It is a duplicate that holds something new, such as a symptom, so its dangers count. */
  addsEvidence?: boolean;
  /** The waveform's own values, where those above are the monitor's. */
  waveform?: VitalSigns;
  /** The values that its announcement gave, where the file has others. */
  announced?: VitalSigns;
  /** How far the truth may lie from the pressures above, where they are the waveform's. */
  uncertainty?: VitalSigns;
  rhythm?: Rhythm;
  events?: RhythmEvent[];
  /** How long the ECG's irregular spans last in all. Absent where its rhythm could not be judged. */
  irregularSeconds?: number;
  symptoms?: string[];
  rToS1Ms?: number;
  rToS2Ms?: number;
}

/** As much of a reading as decides whether it counts, for the rules and the reports alike. */
export type Values = Pick<
  TriageReading,
  "verdict" | "trust" | "cause" | "overruled" | "systolic" | "diastolic" | "pulse"
>;

/** The part of a policy that decides it. */
export interface Counting {
  countUnverified: boolean;
}

/** Drops error codes. What is left of an impossible pressure is kept, and distrusted. The pulse stands apart. */
export function screenReading<T extends Values>(reading: T): T {
  const { systolic, diastolic } = reading;
  const kept = keepPossibleValues(reading);
  const sound =
    systolic !== undefined && diastolic !== undefined
      ? isPossiblePressure(reading)
      : kept.systolic === systolic && kept.diastolic === diastolic;
  if (sound) return { ...reading, ...kept };
  // Beside two error codes, a lone pulse is more likely a third code than a measurement.
  const pulse = hasPressure(kept) ? trustIn("pulse", reading) : "unreliable";
  return {
    ...reading,
    ...kept,
    // A clinician who passed it has not discarded it.
    overruled: isDiscardedByClinician(reading) || undefined,
    verdict: "unreliable",
    trust: { ...reading.trust, pressure: "unreliable", pulse },
    cause: reading.cause ?? "impossible-value",
  };
}

/** Whether a measure counts: by default, the reading's main one. */
export function isUsable(reading: Values, policy: Counting, measure?: Measure): boolean {
  const verdict = measure ? trustIn(measure, reading) : reading.verdict;
  return verdict === "reliable" || (verdict === "unverified" && policy.countUnverified);
}

/** A reading is late by its age on receipt: a delay on this side must never change how it is treated. */
export function isLate(time: number, receivedAt: number, { backlogHours }: { backlogHours: number }): boolean {
  return receivedAt - time > backlogHours * HOUR_MS;
}

/** Why a reading that is not usable was discarded. */
export function discardCause({ verdict, cause }: TriageReading): string {
  return cause ?? (verdict === "reliable" ? "uncertain-value" : verdict);
}

export function isDiscardedByClinician({ overruled, verdict }: Values): boolean {
  return Boolean(overruled) && verdict === "unreliable";
}

export function describePressure({ systolic, diastolic }: VitalSigns): string {
  return `${[systolic, diastolic].map((value) => (value === undefined ? "?" : Math.round(value))).join("/")} mmHg`;
}

/** Oldest first, and the same whatever the order of arrival. */
export function byTime(left: TriageReading, right: TriageReading): number {
  return left.time - right.time || (left.id < right.id ? -1 : Number(left.id > right.id));
}

/**
 * A day of ECG can have hundreds of events. This keeps some within a span, the longest of each kind, and those at the
 * ends, which the next file may overlap.
 */
export function withFewEvents(reading: TriageReading, from = Number.NaN, to = Number.NaN): TriageReading {
  const { events } = reading;
  if (!events || events.length <= MOST_EVENTS) return reading;
  const longestLast = events.toSorted((left, right) => left.end - left.start - (right.end - right.start));
  const kept = new Set([
    ...events.filter(({ start, end }) => start >= from && end <= to).slice(0, 3),
    ...new Map(longestLast.map((event) => [event.kind, event])).values(),
    ...events.slice(0, 2),
    ...events.slice(-2),
  ]);
  return { ...reading, events: events.filter((event) => kept.has(event)) };
}

/** Whether it reports symptoms, and is no attempt at a measurement. */
export function isSymptomReport({ cause }: TriageReading): boolean {
  return cause === SYMPTOMS_ONLY.code;
}
