import { HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { isUsable, type TriageReading } from "../reading.ts";
import { type Finding, limitsOf, type Policy, type ReadingRule } from "../rules/rule.ts";
import { READING_RULES } from "../rules/rules.ts";
import { FAST_RHYTHM, judgeUnconfirmed, unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import { raiseOnReading } from "./episodes.ts";
import { type History, readingsSince } from "./history.ts";
import type { Arrival, Step } from "./step.ts";

/** Past this many, the oldest stops waiting and is raised at once. */
const MOST_AWAITED = 20;

/** A discarded extreme reading, for which the device has been asked to measure again. */
export interface Retake extends Arrival {
  reading: TriageReading;
  /** The team is told then. */
  dueAt: number;
  /** A reading taken by then answers it. */
  takenBy: number;
}

/** A reading of unknown age may be from last month. It answers only for a device whose times are all unknown. */
function answers(later: TriageReading, { reading, takenBy }: Retake): boolean {
  if (reading.cause === FAST_RHYTHM) return false;
  const timed = later.clock !== "implausible" || reading.clock === "implausible";
  return timed && later.time > reading.time && later.time <= takenBy;
}

/** The extremes in the reading that no usable reading has since confirmed or refuted. */
export function openDoubts(
  retake: Retake,
  history: History,
  policy: Policy,
): { rule: ReadingRule; finding: Finding }[] {
  return READING_RULES.flatMap((rule) => {
    const finding = judgeUnconfirmed(retake.reading, rule, policy);
    const answered = (later: TriageReading): boolean =>
      isUsable(later, policy) && rule.measures(later) && answers(later, retake);
    return finding && !readingsSince(history, retake.reading.time).some(answered) ? [{ rule, finding }] : [];
  });
}

/** The device learns of the request only once it has uploaded, so the hour runs from then. A backlog's hour is past. */
export function planRetake(reading: TriageReading, { receivedAt, reprocessed }: Arrival, policy: Policy): Retake {
  const waitMs = limitsOf(policy, unconfirmedExtreme).retakeMinutes * MINUTE_MS;
  const backlog = receivedAt - reading.time > policy.backlogHours * HOUR_MS;
  const dueAt = receivedAt + waitMs;
  // A clock that runs a little fast stamps the retake late too.
  return {
    reading,
    receivedAt,
    reprocessed,
    dueAt,
    takenBy: (backlog ? reading.time : Math.max(reading.time, receivedAt)) + waitMs,
  };
}

/** Raises the retakes that are overdue, and gives those still awaited. */
export function settleRetakes(step: Step, retakes: readonly Retake[]): Retake[] {
  const awaited = retakes
    .map((retake) => ({ retake, doubts: openDoubts(retake, step.history, step.policy) }))
    .filter(({ doubts }) => doubts.length > 0)
    .sort((left, right) => left.retake.reading.time - right.retake.reading.time);
  return awaited.flatMap(({ retake, doubts }, at) => {
    if (retake.dueAt > step.now && at >= awaited.length - MOST_AWAITED) return [retake];
    for (const { rule, finding } of doubts) {
      raiseOnReading(step, unconfirmedExtreme.name, finding, retake, rule.measures);
    }
    return [];
  });
}
