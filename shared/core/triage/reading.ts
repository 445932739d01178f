import type { Rhythm, Verdict } from "../quality/result.ts";
import type { Kind } from "../recording/recording.ts";
import type { TrustedTime } from "../time/device-clock.ts";

/** As much of a recording as the rules need. */
export interface TriageReading {
  id: string;
  /** A higher one replaces a lower. */
  revision: number;
  kind: Kind;
  /** When it was taken, or when it was received where `clock` is set. */
  time: number;
  /** The patient's local day at `time`. */
  day: number;
  clock?: TrustedTime["clock"];
  verdict: Verdict;
  /** The code of the main reason for an unreliable verdict. */
  cause?: string;
  /** The verdict is a clinician's. */
  overruled?: boolean;
  systolic?: number;
  diastolic?: number;
  pulse?: number;
  rhythm?: Rhythm;
  rToS1Ms?: number;
  rToS2Ms?: number;
}

/** As much of a reading as decides whether it counts, for the rules and the reports alike. */
export type Values = Pick<TriageReading, "verdict" | "cause" | "systolic" | "diastolic" | "pulse">;

/** The part of a policy that decides it. */
export interface Counting {
  countUnverified: boolean;
}

/** Wider than any home monitor measures. Beyond these lie error codes, such as 0 and 2047, and not patients. */
const POSSIBLE = { systolic: [30, 350], diastolic: [10, 250], pulse: [15, 300] } as const;

function isPossible(measure: keyof typeof POSSIBLE, value: number | undefined): boolean {
  return value === undefined || (value >= POSSIBLE[measure][0] && value <= POSSIBLE[measure][1]);
}

/** Drops values that no patient has. An impossible pressure discards the reading; an impossible pulse only itself. */
export function screenReading<T extends Values>(reading: T): T {
  const { systolic, diastolic, pulse } = reading;
  const inverted = systolic !== undefined && diastolic !== undefined && systolic <= diastolic;
  const kept = {
    ...reading,
    systolic: isPossible("systolic", systolic) && !inverted ? systolic : undefined,
    diastolic: isPossible("diastolic", diastolic) && !inverted ? diastolic : undefined,
    pulse: isPossible("pulse", pulse) ? pulse : undefined,
  };
  if (kept.systolic === systolic && kept.diastolic === diastolic) return kept;
  // Beside an error code, a lone pulse is more likely another code than a measurement.
  const pressureLost = kept.systolic === undefined && kept.diastolic === undefined;
  return {
    ...kept,
    pulse: pressureLost ? undefined : kept.pulse,
    verdict: "unreliable",
    cause: reading.cause ?? "impossible-value",
  };
}

export function isUsable({ verdict }: Values, policy: Counting): boolean {
  return verdict === "reliable" || (verdict === "unverified" && policy.countUnverified);
}

/** Why a reading that is not usable was discarded. */
export function discardCause({ verdict, cause }: TriageReading): string {
  return verdict === "unverified" ? verdict : (cause ?? verdict);
}

export function hasPressure({ systolic, diastolic }: TriageReading): boolean {
  return systolic !== undefined || diastolic !== undefined;
}

export function describePressure({ systolic, diastolic }: Pick<TriageReading, "systolic" | "diastolic">): string {
  return `${[systolic, diastolic].map((value) => (value === undefined ? "?" : Math.round(value))).join("/")} mmHg`;
}

/** Oldest first, and the same whatever the order of arrival. */
export function byTime(left: TriageReading, right: TriageReading): number {
  return left.time - right.time || (left.id < right.id ? -1 : Number(left.id > right.id));
}
