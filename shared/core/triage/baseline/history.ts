import { trustIn } from "../../quality/trust.ts";
import type { Kind } from "../../recording/recording.ts";
import { byTime, type Counting, isUsable, type TriageReading } from "../reading.ts";

/** These bound the work and the storage for a patient, however long or often they measure. */
export const KEPT = {
  days: 120,
  readingsADay: { "blood-pressure": 16, cardiac: 4 },
  recentReadings: 30,
} as const;

export interface Day {
  day: number;
  /** Oldest first. */
  readings: TriageReading[];
}

/** A patient's readings of one kind. What is kept depends on which readings have come, and never on their order. */
export interface Series {
  /** The latest days with readings, oldest first. They hold no unreliable value, and none has an implausible clock. */
  days: Day[];
  /** The latest readings of any verdict and clock, oldest first. */
  recent: TriageReading[];
  /** See `lastHeardAt`. */
  heardAt?: number;
}

export type History = Record<Kind, Series>;

export function emptyHistory(): History {
  return { "blood-pressure": { days: [], recent: [] }, cardiac: { days: [], recent: [] } };
}

/** A fixed lottery by the time taken, so that a crowded day keeps a fair sample of its hours. */
function lot({ time }: TriageReading): number {
  const mixed = Math.imul(time ^ (time >>> 15), 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 12), 0x297a2d39) >>> 0;
}

const FIELDS_OF_MEASURE = { pulse: ["pulse"], rhythm: ["rhythm"], intervals: ["rToS1Ms", "rToS2Ms"] } as const;

function withoutUnreliableValues(reading: TriageReading): TriageReading {
  if (!reading.trust) return reading;
  const kept = { ...reading };
  for (const measure of ["pulse", "rhythm", "intervals"] as const) {
    if (trustIn(measure, reading) !== "unreliable") continue;
    for (const field of FIELDS_OF_MEASURE[measure]) delete kept[field];
  }
  return kept;
}

/** Puts a reading in its place, which is nearly always the end. */
function insertByTime(readings: readonly TriageReading[], reading: TriageReading): TriageReading[] {
  return readings.toSpliced(readings.findLastIndex((other) => byTime(other, reading) <= 0) + 1, 0, reading);
}

function addToDays(days: Day[], reading: TriageReading): Day[] {
  if (reading.verdict === "unreliable" || reading.clock === "implausible") return days;
  const before = days.findLastIndex(({ day }) => day <= reading.day);
  const known = days[before]?.day === reading.day;
  const readings = insertByTime(known ? days[before].readings : [], withoutUnreliableValues(reading));
  if (readings.length > KEPT.readingsADay[reading.kind]) {
    const lots = readings.map(lot);
    readings.splice(lots.lastIndexOf(Math.max(...lots)), 1);
  }
  const added = days.toSpliced(known ? before : before + 1, Number(known), { day: reading.day, readings });
  return added.length > KEPT.days ? added.slice(1) : added;
}

const arrivalOf = ({ receipt, time }: TriageReading): number => receipt?.at ?? time;

/** When a reading last arrived, however old its device said that it was. -Infinity if none has. */
export function lastHeardAt({ heardAt, recent }: Series): number {
  return heardAt ?? recent.reduce((latest, one) => Math.max(latest, arrivalOf(one)), Number.NEGATIVE_INFINITY);
}

/** The history with a reading that it does not yet hold. */
export function addReading(history: History, reading: TriageReading): History {
  const { days, recent } = history[reading.kind];
  const series = {
    days: addToDays(days, reading),
    recent: insertByTime(recent, reading).slice(-KEPT.recentReadings),
    heardAt: Math.max(lastHeardAt(history[reading.kind]), arrivalOf(reading)),
  };
  return { ...history, [reading.kind]: series };
}

/** The revision of a reading that is held, if any. A later revision may have another time or kind than the first. */
export function findReading(history: History, { id, revision, day }: TriageReading): TriageReading | undefined {
  const isIt = (reading: TriageReading): boolean => reading.id === id;
  for (const { days, recent } of [history["blood-pressure"], history.cardiac]) {
    const held =
      revision > 1 ? days.flatMap(({ readings }) => readings) : days.findLast((one) => one.day <= day)?.readings;
    const found = recent.find(isIt) ?? held?.find(isIt);
    if (found) return found;
  }
  return undefined;
}

/** Every reading held from a time on, once each, oldest first. */
export function readingsSince(history: History, from: number): TriageReading[] {
  const found = new Map<string, TriageReading>();
  for (const { days, recent } of Object.values(history)) {
    const first = days.findLastIndex(({ readings }) => readings[0].time < from);
    for (const readings of [...days.slice(Math.max(first, 0)).map((day) => day.readings), recent]) {
      for (const reading of readings) if (reading.time >= from) found.set(reading.id, reading);
    }
  }
  return [...found.values()].sort(byTime);
}

/** Builds the history again from its readings, each changed, or left out where `change` gives undefined. */
export function rewriteHistory(
  history: History,
  change: (reading: TriageReading) => TriageReading | undefined,
): History {
  return readingsSince(history, Number.NEGATIVE_INFINITY)
    .flatMap((reading) => change(reading) ?? [])
    .reduce(addReading, emptyHistory());
}

/** The days with only the readings that the policy counts. */
export function usableDays({ days }: Series, policy: Counting): Day[] {
  if (policy.countUnverified) return days;
  const counts = (reading: TriageReading): boolean => isUsable(reading, policy);
  return days
    .map((day) => (day.readings.every(counts) ? day : { ...day, readings: day.readings.filter(counts) }))
    .filter(({ readings }) => readings.length > 0);
}

/** The recent readings of both kinds, oldest first. */
export function recentReadings(history: History): readonly TriageReading[] {
  const [cuff, chest] = [history["blood-pressure"].recent, history.cardiac.recent];
  return chest.length === 0 ? cuff : [...cuff, ...chest].sort(byTime);
}
