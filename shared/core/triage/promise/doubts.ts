import { HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { type History, readingsSince } from "../engine/history.ts";
import type { Arrival, Doubt } from "../engine/step.ts";
import { isUsable, type TriageReading } from "../reading.ts";
import { limitsOf, type Policy } from "../rules/rule.ts";
import { unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import { isReassuring } from "./clearing.ts";
import { type Danger, findDangers } from "./dangers.ts";
import { DELIVERY_MS } from "./reminders.ts";

/** Only a reading this long after a late danger shows that the danger is past, and not that the clock is slow. */
const LATE_CLEARED_AFTER_MS = HOUR_MS;

/** A file is taken to be on its way for this long after its announcement. */
const TRANSIT_MS = 5 * MINUTE_MS;

/** What later readings say of a danger. One that is confirmed has been raised by the reading that confirmed it. */
export type Standing = "open" | "cleared" | "confirmed";

/** A danger that a retake could settle, with its reading's doubt. */
export interface DoubtedDanger extends Danger {
  of: Doubt;
  standing: Standing;
}

/** A reading is late by its age on receipt: a delay on this side must never change how it is treated. */
export function isLate({ time }: { time: number }, { receivedAt }: Arrival, policy: Policy): boolean {
  return receivedAt - time > policy.backlogHours * HOUR_MS;
}

/** The device learns of a retake request only once it has uploaded, so the wait runs from then. */
export function startDoubt(reading: TriageReading, arrival: Arrival, policy: Policy): Doubt {
  const late = isLate(reading, arrival, policy);
  const waitMs = late
    ? policy.promise.lateMinutes * MINUTE_MS - DELIVERY_MS
    : limitsOf(policy, unconfirmedExtreme).retakeMinutes * MINUTE_MS;
  return { reading, heardAt: arrival.receivedAt, dueAt: arrival.receivedAt + waitMs, late, told: [] };
}

/** A reading of unknown age may be from last month. It follows only another of unknown age. */
function follows(later: TriageReading, { reading }: Doubt): boolean {
  return later.time > reading.time && (later.clock !== "implausible" || reading.clock === "implausible");
}

function judgeStanding(
  doubt: Doubt,
  { rule, side, doubt: doubted }: Danger,
  history: History,
  policy: Policy,
): Standing {
  const { reading, late } = doubt;
  // Results stored before there were events give a passing run only as this cause. No retake refutes it.
  if (reading.cause === "fast-rhythm" && !reading.events) return "open";
  const bounds = rule.bounds?.(policy.rules[rule.name]) ?? [];
  let standing: Standing = "open";
  for (const later of readingsSince(history, reading.time)) {
    if (!follows(later, doubt) || !isUsable(later, policy, rule.measure)) continue;
    const again = findDangers(later, policy).find((danger) => danger.side === side);
    if (again) {
      if (doubted && !again.doubt && !late) standing = "confirmed";
    } else if (!late || later.time - reading.time >= LATE_CLEARED_AFTER_MS) {
      if (isReassuring(later, { reading, bounds, side }, history, policy)) return "cleared";
    }
  }
  return standing;
}

/** The dangers in a reading that wait on later readings, and how each stands. It is worked out afresh each time. */
export function assessDoubt(doubt: Doubt, history: History, policy: Policy): DoubtedDanger[] {
  return findDangers(doubt.reading, policy)
    .filter(({ rule, doubt: doubted }) =>
      doubted ? limitsOf(policy, unconfirmedExtreme).enabled : doubt.late && rule.bounds,
    )
    .map((danger) => ({ ...danger, of: doubt, standing: judgeStanding(doubt, danger, history, policy) }));
}

/** From when a doubted danger counts towards a repeat. */
export function countsFrom({ reading, heardAt }: Doubt): number {
  return reading.pending ? heardAt + TRANSIT_MS : Number.NEGATIVE_INFINITY;
}

/** A copy is no second measurement, and nor is the monitor's average. */
function isSameMeasurement(left: TriageReading, right: TriageReading): boolean {
  const alike = (["time", "systolic", "diastolic", "pulse"] as const).every((key) => left[key] === right[key]);
  return (
    (left.duplicateOf ?? left.id) === (right.duplicateOf ?? right.id) ||
    (alike && !left.clock) ||
    [left, right].some(({ excluded }) => excluded === "average")
  );
}

/** Whether two doubted dangers on one side, neither of them cleared, have come within a day of each other. */
export function isRepeat(one: DoubtedDanger, other: DoubtedDanger, now: number, policy: Policy): boolean {
  const apartMs = Math.min(
    Math.abs(one.of.heardAt - other.of.heardAt),
    Math.abs(one.of.reading.time - other.of.reading.time),
  );
  return (
    one.side === other.side &&
    apartMs <= policy.promise.repeatHours * HOUR_MS &&
    !isSameMeasurement(one.of.reading, other.of.reading) &&
    [one, other].every(({ doubt, standing, of }) => doubt && standing !== "cleared" && countsFrom(of) <= now)
  );
}
