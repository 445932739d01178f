import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { readingsSince } from "../baseline/history.ts";
import { isDiscardedByClinician, isLate, type TriageReading, withFewEvents } from "../reading.ts";
import { type Danger, findDangers, isPlainCopy } from "../rules/dangers.ts";
import { type Finding, gradesOf, isWorse, limitsOf, type Policy } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import { unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import { recordFinding, type Telling } from "./episodes.ts";
import { DELIVERY_MS } from "./lifecycle.ts";
import { findAlertToJoin, findOwnAlert } from "./reading-episodes.ts";
import type { Arrival, Obligation, Step } from "./state.ts";

/**
 * The safety promise: doubt delays a danger, and never drops it. Each danger is written down as an obligation, which
 * ends only when the team is told, a retake clears it, or a clinician discards it.
 */

/** After an outage, the retake may be next in the queue. */
const CATCH_UP_MS = 5 * MINUTE_MS;

/** A file is taken to be on its way for this long after its announcement. */
const TRANSIT_MS = 5 * MINUTE_MS;

/** How far back an import or a reprocessing is followed up, and how long a discarded retake brings its danger back. */
export const WEEK_MS = 7 * DAY_MS;

export const readingOf = ({ finding }: Danger): TriageReading => finding.readings[0];

/** The rule and the variant of the alert that tells of a danger. */
export function alertKindOf({ rule, finding, doubt }: Danger): { name: RuleName; on: string; variant: string } {
  return doubt
    ? { ...unconfirmedExtreme, variant: `${rule}-${finding.variant}` }
    : { name: rule, on: "reading", variant: finding.variant };
}

export const isAsGrave = (known: Danger, { side, finding }: Danger): boolean =>
  known.side === side && !isWorse(finding, { ...known.finding, grades: gradesOf(known.finding) });

/** Whether a danger adds nothing to one that is known: it is no graver, and no more trusted. */
const covers = (known: Danger, danger: Danger): boolean => isAsGrave(known, danger) && !(known.doubt && !danger.doubt);

/** A late danger is told whatever follows it. */
export const isAwaited = ({ told, answer, late }: Obligation): boolean =>
  !told && (!answer || Boolean(late && answer.reassures));

/** From when a doubted danger counts towards a repeat, and calls for a retake. */
export const countsFrom = (one: Obligation): number => (readingOf(one).pending ? one.heardAt + TRANSIT_MS : 0);

export function raise(step: Step, danger: Danger, finding: Finding, telling: Telling, words?: string[]): void {
  const kind = alertKindOf(danger);
  const raised = { ...finding, variant: kind.variant };
  recordFinding(step, kind, raised, telling, findAlertToJoin(step, kind.name, raised, telling), words);
}

/** The device learns of a retake request only once it has uploaded, so the wait runs from then. */
export function toObligation(danger: Danger, heardAt: number, now: number, policy: Policy): Obligation {
  const late = isLate(danger.finding.time, heardAt, policy) || undefined;
  const own = limitsOf(policy, unconfirmedExtreme);
  const finding = danger.doubt ? { ...danger.finding, limits: { ...danger.finding.limits, ...own } } : danger.finding;
  const waits = danger.bounds.length > 0 && (late || danger.doubt);
  const waitMs = late ? policy.promise.lateMinutes * MINUTE_MS - DELIVERY_MS : own.retakeMinutes * MINUTE_MS;
  return { ...danger, finding, heardAt, late, dueAt: waits ? Math.max(heardAt + waitMs, now + CATCH_UP_MS) : now };
}

/** The other readings that a rule may join with this one, as a symptom and a pressure are joined in pregnancy. */
export function findEarlier(
  state: Pick<Step, "history" | "obligations">,
  reading: TriageReading,
  policy: Step["policy"],
): TriageReading[] {
  const near = policy.rules.symptom.pregnancy ? readingsSince(state.history, reading.time - HOUR_MS) : [];
  return [...state.obligations.map(readingOf), ...near].filter(({ id }) => id !== reading.id);
}

/** A revision is judged by the limits that its dangers were first judged by. */
export function judgeDangers(step: Step, { reading, policy = step.policy }: Arrival): Danger[] {
  const held = step.obligations.filter((one) => readingOf(one).id === reading.id);
  const limits = held.map(({ rule, finding }) => [rule, { ...policy.rules[rule], ...finding.limits }]);
  const judgedBy = held.length > 0 ? { ...policy, rules: { ...policy.rules, ...Object.fromEntries(limits) } } : policy;
  return findDangers(reading, judgedBy, findEarlier(step, reading, policy))
    .filter(({ doubt }) => !doubt || held.some((one) => one.doubt) || limitsOf(policy, unconfirmedExtreme).enabled)
    .map(({ finding, ...danger }) => {
      const kept = withFewEvents(reading, Number(finding.figures?.start), Number(finding.figures?.end));
      return { ...danger, finding: { ...finding, readings: [kept] } };
    });
}

/** Whether an earlier form of the same measurement brought this danger. A clinician's discarding covers its copies too. */
function isKnown(
  step: Step,
  danger: Danger,
  { reading, policy = step.policy }: Arrival,
  previous?: TriageReading,
): boolean {
  const { name, variant } = alertKindOf(danger);
  const own = findOwnAlert(step, name, { ...danger.finding, variant });
  if (
    own &&
    !own.quiet &&
    !isWorse({ ...danger.finding, severity: danger.doubt ? own.severity : danger.finding.severity }, own)
  )
    return true;
  const original = reading.duplicateOf
    ? readingsSince(step.history, 0).find(({ id }) => id === reading.duplicateOf)
    : undefined;
  if (original && isDiscardedByClinician(original) && danger.bounds.length > 0) return true;
  return [
    ...step.obligations.filter((one) => readingOf(one).id === reading.duplicateOf),
    ...[previous, original].flatMap((form) => (form ? findDangers(form, policy) : [])),
  ].some((known) => covers(known, danger));
}

/** Writes down a reading's dangers. No revision puts one off, and only a clinician's or a copy's takes one back. */
export function takeOnDangers(step: Step, dangers: Danger[], arrival: Arrival, previous?: TriageReading): void {
  const { reading, receivedAt, reprocessed, imported, policy = step.policy } = arrival;
  for (const one of step.obligations) if (one.answer?.id === reading.id) one.answer = undefined;
  const isOwn = (one: Obligation): boolean => readingOf(one).id === reading.id;
  if (reading.overruled || (isPlainCopy(reading) && !reprocessed)) {
    step.obligations = step.obligations.filter((one) => !isOwn(one) || dangers.some(({ side }) => side === one.side));
  }
  for (const danger of dangers) {
    const held = step.obligations.find((one) => isOwn(one) && one.side === danger.side);
    const fresh = toObligation(danger, receivedAt, step.now, policy);
    if (held && covers(held, danger)) {
      if (covers(danger, held)) Object.assign(held, { finding: fresh.finding, doubt: fresh.doubt });
    } else if (!held && isKnown(step, danger, arrival, previous)) {
      // The team has heard of it, or will.
    } else if (!held && (reprocessed || imported) && step.now - reading.time > WEEK_MS) {
      if (!danger.doubt && !imported) raise(step, danger, danger.finding, "reprocessed");
    } else {
      const dueAt = Math.min(fresh.dueAt, held?.dueAt ?? fresh.dueAt);
      step.obligations = [...step.obligations.filter((one) => one !== held), { ...fresh, dueAt }];
      if (dueAt > step.now && !danger.doubt) raise(step, danger, danger.finding, "backlog");
    }
  }
}
