import { DAY_MS, HOUR_MS } from "../../time/days.ts";
import { showReading } from "../alerts/explanation.ts";
import { readingsSince } from "../baseline/history.ts";
import { isReassuring } from "../promise/clearing.ts";
import { isDiscardedByClinician, isUsable, type TriageReading } from "../reading.ts";
import type { Episode, Side } from "../rules/episode.ts";
import type { Bound, Finding, Policy } from "../rules/rule.ts";
import { READING_RULES, type RuleName } from "../rules/rules.ts";
import { outranks } from "../rules/severity.ts";
import { changeTo, EPISODES, isWorse, recordFinding, type Telling } from "./episodes.ts";
import type { Step } from "./step.ts";

/** The urgent limits on one side, if the reading has a usable value for them and meets no part of their rule. */
function boundsKeptBy(reading: TriageReading, side: Side | undefined, policy: Policy): Bound[] | undefined {
  for (const rule of READING_RULES) {
    const limits = policy.rules[rule.name];
    const bounds = rule.bounds?.(limits).filter((bound) => bound.side === side) ?? [];
    if (!bounds.some(({ sign }) => reading[sign] !== undefined)) continue;
    return isUsable(reading, policy, rule.measure) && !rule.judge(reading, limits) ? bounds : undefined;
  }
  return undefined;
}

function continuesEpisode(step: Step, episode: Episode, finding: Finding, { danger }: Telling): boolean {
  const { time } = finding;
  const lingers = finding.lingers && finding.severity === episode.severity;
  // An emergency is no part of a milder episode that has lingered for weeks.
  const end = outranks(finding.severity, episode.severity) ? episode.from : episode.to;
  const gap = Math.max(episode.from - time, time - end);
  if (gap > (lingers ? EPISODES.lingerDays * DAY_MS : step.policy.episodeGapHours * HOUR_MS)) return false;
  const { status } = step.handlingOf(episode);
  const within = time >= episode.from && time <= episode.to;
  if (status === "resolved") return within && !danger && !isWorse(finding, episode) && !episode.quiet;
  if (within || lingers) return true;
  const [after, before] = time < episode.from ? [time, episode.from] : [episode.to, time];
  const recovered = readingsSince(step.history, after + 1).some(
    (reading) => reading.time < before && boundsKeptBy(reading, finding.side, step.policy),
  );
  return !recovered || (status === "open" && gap < EPISODES.recoveredHours * HOUR_MS);
}

/** Puts a finding on a single reading into the episode that it continues, or into a new one. */
export function raiseOnReading(step: Step, rule: RuleName, finding: Finding, telling: Telling): void {
  const { quiet, danger, untold } = telling;
  const kin = step.episodes
    .filter((episode) => episode.rule === rule && episode.variant === finding.variant)
    .sort((left, right) => left.to - right.to);
  const own = kin.findLast(({ readingIds }) => readingIds?.includes(finding.readings[0].id));
  // A revision must not raise again what the team has dealt with.
  if (own && !untold && !isWorse(finding, own) && (quiet || !own.quiet)) {
    recordFinding(step, rule, finding, { quiet, danger }, true, own);
    return;
  }
  const running = kin.filter(({ ended }) => !ended);
  const neighbours = [
    running.findLast(({ from }) => from <= finding.time),
    running.find(({ from }) => from > finding.time),
  ];
  // What is listed quietly must not hide something graver inside a milder alert.
  const joined = [own, ...neighbours].find(
    (episode) =>
      episode &&
      !episode.ended &&
      !(quiet && outranks(finding.severity, episode.severity)) &&
      continuesEpisode(step, episode, finding, telling),
  );
  recordFinding(step, rule, finding, { quiet, danger, untold: danger }, true, joined);
}

/** Ends the episodes that rested on a reading which no longer meets their rule, so that they absorb nothing more. */
export function withdrawReading(step: Step, reading: TriageReading, stillMeets: (episode: Episode) => boolean): void {
  step.episodes = step.episodes.map((episode) => {
    if (!episode.readingIds?.includes(reading.id) || stillMeets(episode)) return episode;
    const readingIds = episode.readingIds.filter((id) => id !== reading.id);
    const withdrawn = readingIds.length === 0 && isDiscardedByClinician(reading);
    step.changes.push({
      ...changeTo(step, episode),
      type: "revised",
      reading: showReading(reading, step.policy),
      withdrawn,
    });
    return { ...episode, readingIds, ended: true };
  });
}

/** Shows a reading that is back within the limits on the alerts that it follows. */
export function noteRepeat(step: Step, reading: TriageReading): void {
  const { history, policy } = step;
  for (const episode of step.episodes) {
    const { side, to, readingIds, ended } = episode;
    const follows = reading.time > to && reading.time - to <= policy.episodeGapHours * HOUR_MS;
    const bounds = readingIds && !ended && follows && boundsKeptBy(reading, side, policy);
    if (!bounds || !side) continue;
    const normal = isReassuring(reading, { reading, bounds, side }, history, policy);
    step.changes.push({ ...changeTo(step, episode), type: "followed", reading: showReading(reading, policy), normal });
  }
}
