import { DAY_MS } from "../../time/days.ts";
import { addReading, emptyHistory, findReading, type History, rewriteHistory } from "../baseline/history.ts";
import { findDangers } from "../promise/dangers.ts";
import { doubtedVariant, followUpDangers, nextDoubtAt, raiseDueDoubts } from "../promise/promise.ts";
import { isSymptomReport, isUsable, screenReading, type TriageReading } from "../reading.ts";
import type { Episode } from "../rules/episode.ts";
import type { Finding, Policy } from "../rules/rule.ts";
import { CONDITION_RULES, READING_RULES, type RuleName } from "../rules/rules.ts";
import { unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import { endEpisode, findQuietness, followCondition, pruneEpisodes } from "./episodes.ts";
import { noteRepeat, raiseOnReading, withdrawReading } from "./reading-episodes.ts";
import type { AlertChange, Arrival, Doubt, Step } from "./step.ts";

/** All that the rules remember of a patient. It is plain data, and bounded in size. */
export interface TriageState {
  history: History;
  episodes: Episode[];
  episodeCount: number;
  doubts: Doubt[];
  watchedSince: number;
  resetDay?: number;
}

export interface Circumstances {
  now: number;
  policy: Policy;
  /** What people have done about an alert. Asked only of one that a finding might join. */
  handlingOf: Step["handlingOf"];
  /** The patient is paused or discharged, so reminders and trends are off. */
  dangersOnly?: boolean;
}

const TIMED_RULES = CONDITION_RULES.filter(({ dueAt }) => dueAt);

export function startTriage(watchedSince: number): TriageState {
  return { history: emptyHistory(), episodes: [], episodeCount: 0, doubts: [], watchedSince };
}

const isRunning = (episode: Episode, name: string): boolean => episode.rule === name && !episode.ended;

/** What a usable reading meets by itself short of a danger, such as a low diastolic. */
function findWarnings(reading: TriageReading, policy: Policy): { name: RuleName; finding: Finding }[] {
  return READING_RULES.flatMap(({ name, measure, bounds, judge }) => {
    const limits = policy.rules[name];
    const counts = bounds && limits.enabled && !reading.excluded && isUsable(reading, policy, measure);
    const finding = counts ? judge(reading, limits) : undefined;
    return finding && finding.severity !== "urgent" ? [{ name, finding }] : [];
  });
}

function meetsEpisode(reading: TriageReading, { rule, variant }: Episode, policy: Policy): boolean {
  return (
    findDangers(reading, policy).some((danger) =>
      danger.doubt
        ? rule === unconfirmedExtreme.name && variant === doubtedVariant(danger)
        : rule === danger.rule.name && variant === danger.finding.variant,
    ) || findWarnings(reading, policy).some(({ name, finding }) => name === rule && finding.variant === variant)
  );
}

function applyReading(step: Step, reading: TriageReading, arrival: Arrival, dangersOnly?: boolean): void {
  const { id, revision } = reading;
  const previous = findReading(step.history, reading) ?? step.doubts.find((doubt) => doubt.reading.id === id)?.reading;
  if (previous && previous.revision >= revision) return;
  if (previous) step.history = rewriteHistory(step.history, (other) => (other.id === id ? undefined : other));
  const counts = !reading.pending && !reading.excluded && !isSymptomReport(reading);
  if (counts) step.history = addReading(step.history, reading);
  withdrawReading(step, reading, (episode) => meetsEpisode(reading, episode, step.policy));
  followUpDangers(step, reading, arrival, previous);
  if (counts) noteRepeat(step, reading);
  if (!counts || dangersOnly || arrival.imported) return;
  for (const { name, finding } of findWarnings(reading, step.policy)) {
    raiseOnReading(step, name, finding, { quiet: findQuietness(step, finding, arrival) });
  }
  for (const rule of CONDITION_RULES) if (!rule.dueAt) followCondition(step, rule, arrival);
}

/**
 * Moves a patient on to `now`, taking in a reading if one has come. Gives the new state and what must be done to
 * alerts, and changes nothing that it is given. The backend and `replay` both run this, and nothing else.
 */
export function advanceTriage(
  state: TriageState,
  { dangersOnly, ...circumstances }: Circumstances,
  incoming?: Arrival & { reading: TriageReading },
): { state: TriageState; changes: AlertChange[] } {
  const step: Step = { ...state, ...circumstances, changes: [] };
  if (incoming) applyReading(step, screenReading(incoming.reading), incoming, dangersOnly);
  raiseDueDoubts(step);
  for (const rule of TIMED_RULES) {
    if (!dangersOnly) followCondition(step, rule, { receivedAt: step.now });
    else for (const episode of step.episodes) if (isRunning(episode, rule.name)) endEpisode(step, rule, episode);
  }
  const { history, episodes, episodeCount, doubts, changes } = step;
  return { state: { ...state, history, episodes: pruneEpisodes(episodes), episodeCount, doubts }, changes };
}

/** When `advanceTriage` must next run even if no reading comes, given that nobody handles an alert. Infinity if never. */
export function nextDueAt(state: TriageState, { now, policy, dangersOnly }: Omit<Circumstances, "handlingOf">): number {
  const timers = (dangersOnly ? [] : TIMED_RULES)
    .filter(({ name }) => policy.rules[name].enabled && !state.episodes.some((episode) => isRunning(episode, name)))
    .flatMap((rule) => rule.dueAt?.({ ...state, now, policy }, policy.rules[rule.name]) ?? []);
  return Math.min(...timers, nextDoubtAt(state.doubts, now));
}

/**
 * The next of the daily looks at the rules that time alone can meet. Triage does not hear when a team's policy
 * shortens a wait, or when a clinician resolves an alert whose condition goes on.
 */
export function nextDailyLookAt(state: TriageState, { now, policy }: Pick<Circumstances, "now" | "policy">): number {
  const looks = TIMED_RULES.map((rule) => {
    const dueAt = rule.dueAt?.({ ...state, now, policy }, policy.rules[rule.name]) ?? Number.NaN;
    const anchor = Number.isFinite(dueAt) ? dueAt : state.watchedSince;
    return anchor + (Math.floor((now - anchor) / DAY_MS) + 1) * DAY_MS;
  });
  return Math.min(...looks);
}

/** Learns the baselines afresh from a local day on. An episode of change ends with the next reading. */
export function resetBaselines(state: TriageState, fromDay: number): TriageState {
  return { ...state, resetDay: fromDay - 1 };
}
