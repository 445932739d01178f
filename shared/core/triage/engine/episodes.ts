import { DAY_MS, HOUR_MS } from "../../time/days.ts";
import type { Alert } from "../alerts/alert.ts";
import { explainFinding, showReading } from "../alerts/explanation.ts";
import { outranks } from "../alerts/severity.ts";
import { isUsable, type TriageReading } from "../reading.ts";
import type { ConditionRule, Finding } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import type { Episode } from "./episode.ts";
import { readingsSince } from "./history.ts";
import type { AlertChange, Arrival, Step } from "./step.ts";

const EPISODES = {
  /** A reading within limits ends an episode that nobody has acknowledged once this long has passed without another. */
  recoveredHours: 24,
  lingerDays: 30,
  /** A condition that goes on this long after its alert was resolved is raised afresh. */
  raiseAgainDays: 30,
  mostKept: 16,
  mostReadingIds: 20,
};

type Quiet = Alert["quiet"];

function change(step: Step, { number, openedAt }: Episode): Pick<AlertChange, "episode" | "at"> {
  return { episode: { number, openedAt }, at: step.now };
}

function quietness({ policy }: Step, finding: Finding, { receivedAt, reprocessed }: Arrival): Quiet {
  if (receivedAt - finding.time > policy.backlogHours * HOUR_MS) return "backlog";
  return reprocessed ? "reprocessed" : undefined;
}

function isWorse(finding: Finding, episode: Episode): boolean {
  if (finding.severity !== episode.severity) return outranks(finding.severity, episode.severity);
  return finding.grades.some((grade, at) => grade >= episode.grades[at] + 1 - 1e-9);
}

/** Records a finding in the episode given, or in a new one. */
function recordFinding(
  step: Step,
  rule: RuleName,
  finding: Finding,
  quiet: Quiet,
  adds: boolean,
  joined?: Episode,
): void {
  const { variant, time, severity, limitGrades } = finding;
  const grades = finding.grades.map((grade, at) => Math.max(grade, limitGrades?.[at] ?? grade));
  const episode: Episode = joined
    ? { ...joined }
    : { number: ++step.episodeCount, openedAt: step.now, rule, variant, from: time, to: time, severity, grades, quiet };
  // To a team that was never told of an episode, any present finding in it is news.
  const worsened = joined && !quiet && (joined.quiet || isWorse(finding, joined));
  if (worsened) {
    const worst = grades.map((grade, at) => Math.max(grade, joined.quiet ? grade : joined.grades[at]));
    Object.assign(episode, { severity, grades: worst, quiet });
  }
  if (severity === episode.severity) {
    Object.assign(episode, { from: Math.min(episode.from, time), to: Math.max(episode.to, time) });
  }
  if (adds)
    episode.readingIds = [...(episode.readingIds ?? []), finding.readings[0].id].slice(-EPISODES.mostReadingIds);
  step.episodes = [...step.episodes.filter((other) => other !== joined), episode];
  const type = worsened ? "worsened" : joined ? "joined" : "opened";
  const status = joined && step.handlingOf(joined).status;
  if (type === "joined" && status === "resolved" && !adds) return;
  const explanation = explainFinding(step, rule, finding);
  const assumed = adds ? status : undefined;
  step.changes.push({ ...change(step, episode), type, rule, seenAt: time, explanation, adds, quiet, assumed });
}

function continues(
  step: Step,
  episode: Episode,
  finding: Finding,
  isClear: (reading: TriageReading) => boolean,
): boolean {
  const { time } = finding;
  const lingers = finding.lingers && finding.severity === episode.severity;
  // An emergency is no part of a milder episode that has lingered for weeks.
  const end = outranks(finding.severity, episode.severity) ? episode.from : episode.to;
  const gap = Math.max(episode.from - time, time - end);
  if (gap > (lingers ? EPISODES.lingerDays * DAY_MS : step.policy.episodeGapHours * HOUR_MS)) return false;
  const { status } = step.handlingOf(episode);
  const within = (time > episode.from && time < episode.to) || episode.readingIds?.includes(finding.readings[0].id);
  if (status === "resolved") return Boolean(within) && !isWorse(finding, episode) && !episode.quiet;
  if (within || lingers) return true;
  const [after, before] = time < episode.from ? [time, episode.from] : [episode.to, time];
  const recovered = readingsSince(step.history, after + 1).some(
    (reading) => reading.time < before && isUsable(reading, step.policy) && isClear(reading),
  );
  return !recovered || (status === "open" && gap < EPISODES.recoveredHours * HOUR_MS);
}

/** Takes in a finding on a single reading. `isClear` says whether a usable reading shows the patient out of it. */
export function raiseOnReading(
  step: Step,
  rule: RuleName,
  finding: Finding,
  arrival: Arrival,
  isClear: (reading: TriageReading) => boolean,
): void {
  const quiet = quietness(step, finding, arrival);
  const kin = step.episodes
    .filter((episode) => episode.rule === rule && episode.variant === finding.variant && !episode.ended)
    .sort((left, right) => left.to - right.to);
  const own = kin.find(({ readingIds }) => readingIds?.includes(finding.readings[0].id));
  const neighbours = [kin.findLast(({ from }) => from <= finding.time), kin.find(({ from }) => from > finding.time)];
  // Reprocessing must not raise again what the team has dealt with, nor hide something graver inside it.
  const joined =
    own && quiet && !isWorse(finding, own)
      ? own
      : [own, ...neighbours].find(
          (episode) =>
            episode &&
            !(quiet && outranks(finding.severity, episode.severity)) &&
            continues(step, episode, finding, isClear),
        );
  recordFinding(step, rule, finding, quiet, true, joined);
}

/** Ends the episodes that rested on a reading which no longer meets their rule, so that they absorb nothing more. */
export function withdrawReading(step: Step, reading: TriageReading, stillMeets: (episode: Episode) => boolean): void {
  step.episodes = step.episodes.map((episode) => {
    if (!episode.readingIds?.includes(reading.id) || stillMeets(episode)) return episode;
    step.changes.push({ ...change(step, episode), type: "revised", reading: showReading(reading, step.policy) });
    return { ...episode, ended: true };
  });
}

/** Opens, continues and ends a condition's episodes by what its rule now finds. */
export function followCondition(step: Step, rule: ConditionRule<RuleName>, arrival: Arrival): void {
  const limits = step.policy.rules[rule.name];
  const found = limits.enabled ? rule.judge(step, limits) : [];
  const end = (episode: Episode): void => {
    step.episodes = step.episodes.map((other) => (other === episode ? { ...episode, ended: true } : other));
    step.changes.push({ ...change(step, episode), type: "ended", resolves: Boolean(rule.resolvesItself) });
  };
  const running = step.episodes.filter((episode) => episode.rule === rule.name && !episode.ended);
  for (const episode of running) if (!found.some(({ variant }) => variant === episode.variant)) end(episode);
  for (const finding of found) {
    if ("faint" in finding) continue;
    const quiet = quietness(step, finding, arrival);
    let episode = running.find(({ variant }) => variant === finding.variant);
    const { resolvedAt } = episode ? step.handlingOf(episode) : {};
    if (episode && resolvedAt !== undefined && !quiet) {
      const overdue = !rule.once && finding.time - resolvedAt >= EPISODES.raiseAgainDays * DAY_MS;
      if (overdue || isWorse(finding, episode) || (episode.quiet && finding.time > resolvedAt)) {
        end(episode);
        episode = undefined;
      } else if (episode.quiet) continue;
    }
    recordFinding(step, rule.name, finding, quiet, false, episode);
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
