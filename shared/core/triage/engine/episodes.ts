import { DAY_MS } from "../../time/days.ts";
import { explainFinding, showReading } from "../alerts/explanation.ts";
import type { Episode, Quiet } from "../rules/episode.ts";
import type { ConditionRule, Finding } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import { outranks } from "../rules/severity.ts";
import { isLate, showsSlowClock } from "./slow-clock.ts";
import type { AlertChange, Arrival, Step } from "./step.ts";

/** Set by hand. An episode is one alert, so these decide how many alerts a team sees. */
export const EPISODES = {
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

export function changeTo(step: Step, { number, openedAt }: Episode): Pick<AlertChange, "episode" | "at"> {
  return { episode: { number, openedAt }, at: step.now };
}

/** A routine finding is listed without a notification if it is over a day old, or comes of reprocessing. */
export function findQuietness(
  { policy, history }: Step,
  finding: Finding,
  { receivedAt, reprocessed }: Arrival,
): Quiet | undefined {
  if (isLate(finding.time, receivedAt, policy)) {
    const latest = finding.readings.at(-1);
    if (latest?.receipt?.at !== receivedAt || !showsSlowClock(latest, history)) return "backlog";
  }
  return reprocessed ? "reprocessed" : undefined;
}

export function isWorse(finding: Finding, episode: Episode): boolean {
  if (finding.severity !== episode.severity) return outranks(finding.severity, episode.severity);
  return finding.grades.some((grade, at) => grade >= episode.grades[at] + 1 - 1e-9);
}

/** Records a finding in the episode given, or in a new one. `adds` is set for a rule on single readings. */
export function recordFinding(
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
