import { DAY_MS, HOUR_MS } from "../../time/days.ts";
import { showReading } from "../alerts/explanation.ts";
import { readingsSince } from "../baseline/history.ts";
import type { Side } from "../measures.ts";
import { isDiscardedByClinician, isUsable, type TriageReading } from "../reading.ts";
import { type Bound, type Finding, isWorse, type Policy } from "../rules/rule.ts";
import { READING_RULES, type RuleName } from "../rules/rules.ts";
import { outranks } from "../rules/severity.ts";
import { isQuiet, type Telling } from "./episodes.ts";
import { callsAgain, hush, openAgain, record, tell } from "./lifecycle.ts";
import { isFresh, isReassuring, isSameSync } from "./retakes.ts";
import type { AlertState, Arrival, Step } from "./state.ts";

/** Which alert a single reading belongs to, and what later readings and revisions do to it. */

/** Set by hand. A reading within limits ends an episode that nobody has acknowledged once this long has passed without another. */
const RECOVERED_MS = 24 * HOUR_MS;

const LINGER_MS = 30 * DAY_MS;

const MOST_REVISED_IDS = 10;

/** The urgent limits on one side, if the reading has a usable value for them and meets no part of their rule. */
function findBoundsKept(reading: TriageReading, side: Side | undefined, policy: Policy): Bound[] | undefined {
  for (const rule of READING_RULES) {
    const limits = policy.rules[rule.name];
    const bounds = rule.bounds?.(limits).filter((bound) => bound.side === side) ?? [];
    if (!bounds.some(({ sign }) => reading[sign] !== undefined)) continue;
    return isUsable(reading, policy, rule.measure) && !rule.judge(reading, limits, policy) ? bounds : undefined;
  }
  return undefined;
}

function continuesEpisode(step: Step, alert: AlertState, finding: Finding, telling: Telling): boolean {
  const { time, severity } = finding;
  const graver = outranks(severity, alert.severity);
  // What is listed quietly must not hide something graver inside a milder alert.
  if (graver && isQuiet(telling)) return false;
  const lingers = finding.lingers && severity === alert.severity;
  // An emergency is no part of a milder episode that has lingered for weeks.
  const gap = Math.max(alert.from - time, time - (graver ? alert.from : alert.to));
  if (gap > (lingers ? LINGER_MS : step.policy.episodeGapHours * HOUR_MS)) return false;
  const within = time >= alert.from && time <= alert.to;
  if (alert.status === "resolved")
    return within && severity !== "urgent" && telling !== "danger" && !isWorse(finding, alert) && !alert.quiet;
  if (within || lingers) return true;
  const [after, before] = time < alert.from ? [time, alert.from] : [alert.to, time];
  const recovered = readingsSince(step.history, after + 1).some(
    (reading) => reading.time < before && findBoundsKept(reading, finding.side, step.policy),
  );
  return !recovered || (alert.status === "open" && gap < RECOVERED_MS);
}

const listKin = ({ episodes }: Step, rule: RuleName, { variant }: Finding): AlertState[] =>
  episodes.filter((one) => one.rule === rule && one.variant === variant && one.readingIds);

/** The alert that already rests on a finding's reading. */
export function findOwnAlert(step: Step, rule: RuleName, finding: Finding): AlertState | undefined {
  return listKin(step, rule, finding).findLast(({ readingIds }) => readingIds?.includes(finding.readings[0].id));
}

/** Whether an alert rests on a reading that was synced with this one. Two fresh readings were not held back, so are no sync. */
function restsOnSync({ obligations }: Step, { receipt, readingIds }: AlertState, reading: TriageReading): boolean {
  const dangers = obligations.map(({ finding }) => finding.readings[0]).filter(({ id }) => readingIds?.includes(id));
  const arrivals = [receipt, ...dangers.map((one) => one.receipt && { ...one.receipt, fresh: isFresh(one) })];
  return arrivals.some((other) => isSameSync(other, reading.receipt) && !(other?.fresh && isFresh(reading)));
}

/** The alert that a finding joins: its own, that of its sync, or that of the episode which it continues. */
export function findAlertToJoin(
  step: Step,
  rule: RuleName,
  finding: Finding,
  telling: Telling,
): AlertState | undefined {
  const [reading] = finding.readings;
  const running = listKin(step, rule, finding).filter(({ ended }) => !ended);
  const unresolved = running.filter(({ status }) => status !== "resolved");
  running.sort((left, right) => left.to - right.to);
  const neighbours = [
    running.findLast(({ from }) => from <= finding.time),
    running.find(({ from }) => from > finding.time),
  ];
  return (
    findOwnAlert(step, rule, finding) ??
    unresolved.findLast((alert) => telling === "note" || restsOnSync(step, alert, reading)) ??
    neighbours.find((alert) => alert && telling !== "note" && continuesEpisode(step, alert, finding, telling))
  );
}

/**
 * Shows a revised reading on the alerts that rest on it. One that it no longer meets absorbs nothing more, and is
 * withdrawn once a clinician has discarded all of its readings. If they undo that, it is back.
 */
export function reviseAlerts(step: Step, { reading, by, note }: Arrival, meets: (alert: AlertState) => boolean): void {
  for (const alert of step.episodes) {
    const { readingIds, revisedIds = [], rule } = alert;
    const rests = readingIds?.includes(reading.id);
    if (!readingIds || !(rests || revisedIds.includes(reading.id))) continue;
    const met = meets(alert);
    const shown = showReading(reading, step.policy, (met && rule !== "unconfirmed-extreme") || undefined);
    const withdraws = !met && isDiscardedByClinician(reading) && readingIds.every((id) => id === reading.id);
    if (met === rests && (!withdraws || alert.withdrawn)) {
      record(step, alert, { type: "updated", reading: shown });
    } else if (met) {
      // It may have been discarded before the team was told of it.
      const calls = alert.withdrawn || (alert.danger && callsAgain(step, alert));
      Object.assign(alert, { readingIds: [...readingIds, reading.id], ended: undefined });
      if (calls) openAgain(alert);
      if (calls && !alert.quiet) tell(step, alert, "recurred");
      record(step, alert, { type: "restored", reading: shown, by, note });
    } else {
      alert.readingIds = readingIds.filter((id) => id !== reading.id);
      alert.revisedIds = [...revisedIds, reading.id].slice(-MOST_REVISED_IDS);
      alert.ended = true;
      alert.withdrawn = withdraws || undefined;
      if (alert.withdrawn) hush(alert);
      const why = note ?? "One of its readings was revised, and no longer meets the rule.";
      record(step, alert, { type: alert.withdrawn ? "withdrawn" : "revised", reading: shown, by, note: why });
    }
  }
}

/** Shows a reading that is back within the limits on the alerts that it follows. */
export function noteRepeat(step: Step, reading: TriageReading): void {
  const { policy } = step;
  for (const alert of step.episodes) {
    const { side, to, readingIds, ended } = alert;
    const follows = reading.time > to && reading.time - to <= policy.episodeGapHours * HOUR_MS;
    const bounds = readingIds && !ended && follows && findBoundsKept(reading, side, policy);
    if (!bounds) continue;
    const normal = isReassuring(reading, bounds, reading.day, step);
    record(step, alert, { type: "followed", reading: showReading(reading, policy), normal });
  }
}
