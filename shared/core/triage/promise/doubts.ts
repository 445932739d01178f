import { HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { readingsSince } from "../baseline/history.ts";
import { SITTING } from "../baseline/sittings.ts";
import { isLate, showsSlowClock } from "../engine/slow-clock.ts";
import type { Arrival, Doubt, Step } from "../engine/step.ts";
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

/** The readings of one sync can arrive in any order, and this far apart. */
const SYNC_MS = 15 * MINUTE_MS;

/** A monitor averages the readings of one sitting. */
const AVERAGED_MS = SITTING.gapMinutes * MINUTE_MS;

/** What later readings say of a danger. One that is confirmed has been raised by the reading that confirmed it. */
export type Standing = "open" | "cleared" | "confirmed";

/** A danger that a retake could settle, with its reading's doubt. */
export interface DoubtedDanger extends Danger {
  of: Doubt;
  standing: Standing;
  /** It is not late, or is late only by a slow clock. */
  seemsCurrent: boolean;
}

type DoubtContext = Pick<Step, "history" | "doubts" | "policy">;

/** The device learns of a retake request only once it has uploaded, so the wait runs from then. */
export function startDoubt(reading: TriageReading, arrival: Arrival, policy: Policy): Doubt {
  const late = isLate(reading.time, arrival.receivedAt, policy);
  const waitMs = late
    ? policy.promise.lateMinutes * MINUTE_MS - DELIVERY_MS
    : limitsOf(policy, unconfirmedExtreme).retakeMinutes * MINUTE_MS;
  return { reading, heardAt: arrival.receivedAt, dueAt: arrival.receivedAt + waitMs, late, told: [] };
}

/** Whether a reading is a retake: a measurement of its own, that can be shown to have come after the danger. */
function isRetake(later: TriageReading, { reading, heardAt, late }: Doubt, seemsCurrent: boolean): boolean {
  const [own, other] = [reading.receipt, later.receipt];
  if (later.averaged || later.time <= reading.time) return false;
  if (late && later.time - reading.time < LATE_CLEARED_AFTER_MS) return false;
  // A reading of unknown age may be from last month. It follows only another of unknown age.
  if (later.clock === "implausible" && reading.clock !== "implausible") return false;
  if (!own || !other) return true;
  const sharesClock = own.deviceId === other.deviceId;
  if (sharesClock && (other.stamp ?? Number.NaN) <= (own.stamp ?? Number.NaN)) return false;
  // What arrived well before a danger answers it only if the danger is late, and one clock shows which came first.
  return (sharesClock && !seemsCurrent) || other.at >= heardAt - SYNC_MS;
}

/** Whether another reading has the same danger, and answers for it: a copy that is trusted, or an average's part. */
function isHeldByAnother({ reading }: Doubt, { side }: Danger, { history, doubts, policy }: DoubtContext): boolean {
  const near = [...readingsSince(history, reading.time - AVERAGED_MS), ...doubts.map((doubt) => doubt.reading)].filter(
    (other) => other.id !== reading.id && Math.abs(other.time - reading.time) <= AVERAGED_MS,
  );
  return near.some((other) => {
    const danger = findDangers(other, policy).find((one) => one.side === side);
    if (!danger) return false;
    return reading.averaged ? !other.averaged : !danger.doubt && areCopies(reading, other) && !other.excluded;
  });
}

function judgeStanding(doubt: Doubt, danger: Danger, context: DoubtContext, seemsCurrent: boolean): Standing {
  const { reading, late } = doubt;
  const { rule, side } = danger;
  const { history, policy } = context;
  // Results stored before there were events give a passing run only as this cause. No retake refutes it.
  if (reading.cause === "fast-rhythm" && !reading.events) return "open";
  const bounds = rule.bounds?.(policy.rules[rule.name]) ?? [];
  let standing: Standing = danger.doubt && isHeldByAnother(doubt, danger, context) ? "confirmed" : "open";
  for (const later of readingsSince(history, reading.time)) {
    if (!isRetake(later, doubt, seemsCurrent) || !isUsable(later, policy, rule.measure)) continue;
    const again = findDangers(later, policy).find((one) => one.side === side);
    if (!again && isReassuring(later, { reading, bounds, side }, history, policy)) return "cleared";
    if (again && danger.doubt && !again.doubt && !late) standing = "confirmed";
  }
  return standing;
}

/** The dangers in a reading that wait on later readings, and how each stands. It is worked out afresh each time. */
export function assessDoubt(doubt: Doubt, context: DoubtContext): DoubtedDanger[] {
  const { history, policy } = context;
  const seemsCurrent = !doubt.late || showsSlowClock(doubt.reading, history);
  return findDangers(doubt.reading, policy)
    .filter(({ rule, doubt: doubted }) =>
      doubted ? limitsOf(policy, unconfirmedExtreme).enabled : doubt.late && rule.bounds,
    )
    .map((danger) => ({
      ...danger,
      of: doubt,
      seemsCurrent,
      standing: judgeStanding(doubt, danger, context, seemsCurrent),
    }));
}

/** From when a doubted danger counts towards a repeat. */
export function countsFrom({ reading, heardAt }: Doubt): number {
  return reading.pending ? heardAt + TRANSIT_MS : Number.NEGATIVE_INFINITY;
}

function areCopies(left: TriageReading, right: TriageReading): boolean {
  const alike = (["time", "systolic", "diastolic", "pulse"] as const).every((key) => left[key] === right[key]);
  return (left.duplicateOf ?? left.id) === (right.duplicateOf ?? right.id) || (alike && !left.clock);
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
    !areCopies(one.of.reading, other.of.reading) &&
    [one, other].every(
      ({ doubt, standing, of }) => doubt && standing !== "cleared" && !of.reading.averaged && countsFrom(of) <= now,
    )
  );
}
