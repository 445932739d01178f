import { DAY_MS, HOUR_MS } from "../../time/days.ts";
import { explainFinding, showReading } from "../alerts/explanation.ts";
import { outranks } from "../alerts/severity.ts";
import { isReassuring } from "../promise/clearing.ts";
import { isDiscardedByClinician, isUsable, type TriageReading } from "../reading.ts";
import type { Bound, ConditionRule, Finding, Policy } from "../rules/rule.ts";
import { READING_RULES, type RuleName } from "../rules/rules.ts";
import type { Episode, Quiet, Side } from "./episode.ts";
import { readingsSince } from "./history.ts";
import { showsSlowClock } from "./slow-clock.ts";
import type { AlertChange, Arrival, Step } from "./step.ts";

/** Set by hand. An episode is one alert, so these decide how many alerts a team sees. */
const EPISODES = {
  /** A reading within limits ends an episode that nobody has acknowledged once this long has passed without another. */
  recoveredHours: 24,
  lingerDays: 30,
  /** A condition that goes on this long after its alert was resolved is raised afresh: within 30 days, if looked at daily. */
  raiseAgainDays: 29,
  mostKept: 16,
  mostReadingIds: 50,
};

/** How a finding is to reach the team. With neither `quiet` nor `danger`, it is a routine one. */
export interface Telling {
  quiet?: Quiet;
  danger?: boolean;
  /** It may have been listed quietly before, but nobody has been told of it. */
  untold?: boolean;
}

function changeTo(step: Step, { number, openedAt }: Episode): Pick<AlertChange, "episode" | "at"> {
  return { episode: { number, openedAt }, at: step.now };
}

/** A routine finding is listed without a notification if it is over a day old, or comes of reprocessing. */
export function findQuietness(
  { policy, history }: Step,
  finding: Finding,
  { receivedAt, reprocessed }: Arrival,
): Quiet | undefined {
  if (receivedAt - finding.time > policy.backlogHours * HOUR_MS) {
    const latest = finding.readings.at(-1);
    if (latest?.receipt?.at !== receivedAt || !showsSlowClock(latest, history)) return "backlog";
  }
  return reprocessed ? "reprocessed" : undefined;
}

function isWorse(finding: Finding, episode: Episode): boolean {
  if (finding.severity !== episode.severity) return outranks(finding.severity, episode.severity);
  return finding.grades.some((grade, at) => grade >= episode.grades[at] + 1 - 1e-9);
}

/** Records a finding in the episode given, or in a new one. `adds` is set for a rule on single readings. */
function recordFinding(
  step: Step,
  rule: RuleName,
  finding: Finding,
  telling: Telling,
  adds: boolean,
  joined?: Episode,
): void {
  const { variant, side, time, severity, limitGrades } = finding;
  const { quiet } = telling;
  const grades = finding.grades.map((grade, at) => Math.max(grade, limitGrades?.[at] ?? grade));
  const episode: Episode = joined
    ? { ...joined, side }
    : {
        number: ++step.episodeCount,
        openedAt: step.now,
        rule,
        variant,
        side,
        from: time,
        to: time,
        severity,
        grades,
        quiet,
      };
  // To a team that was never told of an episode, any present finding in it is news.
  const worsened = joined && !quiet && (joined.quiet || isWorse(finding, joined));
  if (worsened) {
    const worst = grades.map((grade, at) => Math.max(grade, joined.quiet ? grade : joined.grades[at]));
    Object.assign(episode, { severity, grades: worst, quiet });
  }
  if (severity === episode.severity) {
    Object.assign(episode, { from: Math.min(episode.from, time), to: Math.max(episode.to, time) });
  }
  if (adds) {
    episode.readingIds = [...new Set(episode.readingIds).add(finding.readings[0].id)].slice(-EPISODES.mostReadingIds);
  }
  step.episodes = [...step.episodes.filter((other) => other !== joined), episode];
  const type = worsened ? "worsened" : joined ? "joined" : "opened";
  const status = joined && step.handlingOf(joined).status;
  if (type === "joined" && status === "resolved" && !adds) return;
  const explanation = explainFinding(step, rule, finding);
  const subject = adds ? (explanation.readings[0] ?? showReading(finding.readings[0], step.policy)) : undefined;
  const assumed = adds ? status : undefined;
  step.changes.push({
    ...changeTo(step, episode),
    ...telling,
    type,
    rule,
    side,
    seenAt: time,
    explanation,
    subject,
    adds,
    assumed,
  });
}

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

/** Ends a condition's episode. */
export function endEpisode(step: Step, rule: ConditionRule<RuleName>, episode: Episode): void {
  step.episodes = step.episodes.map((other) => (other === episode ? { ...episode, ended: true } : other));
  step.changes.push({ ...changeTo(step, episode), type: "ended", resolves: Boolean(rule.resolvesItself) });
}

/** Opens, continues and ends a condition's episodes by what its rule now finds. */
export function followCondition(step: Step, rule: ConditionRule<RuleName>, arrival: Arrival): void {
  const limits = step.policy.rules[rule.name];
  const found = limits.enabled ? rule.judge(step, limits) : [];
  const end = (episode: Episode): void => endEpisode(step, rule, episode);
  const running = step.episodes.filter((episode) => episode.rule === rule.name && !episode.ended);
  for (const episode of running) if (!found.some(({ variant }) => variant === episode.variant)) end(episode);
  for (const finding of found) {
    if ("faint" in finding) continue;
    const quiet = findQuietness(step, finding, arrival);
    let episode = running.find(({ variant }) => variant === finding.variant);
    const { resolvedAt } = episode ? step.handlingOf(episode) : {};
    if (episode && resolvedAt !== undefined && !quiet) {
      const overdue = !rule.once && finding.time - resolvedAt >= EPISODES.raiseAgainDays * DAY_MS;
      if (overdue || isWorse(finding, episode) || (episode.quiet && finding.time > resolvedAt)) {
        end(episode);
        episode = undefined;
      } else if (episode.quiet) continue;
    }
    recordFinding(step, rule.name, finding, { quiet }, false, episode);
  }
}

/** Keeps the latest episode of each rule and variant, which a backlog must not push out, and those last touched. */
export function pruneEpisodes(episodes: Episode[]): Episode[] {
  if (episodes.length <= EPISODES.mostKept) return episodes;
  const isLatest = (episode: Episode): boolean =>
    !episodes.some(
      (other) =>
        other.rule === episode.rule &&
        other.variant === episode.variant &&
        other.number !== episode.number &&
        (other.to - episode.to || other.number - episode.number) > 0,
    );
  return episodes.filter(
    (episode, at) =>
      at >= episodes.length - EPISODES.mostKept || (!episode.readingIds && !episode.ended) || isLatest(episode),
  );
}
