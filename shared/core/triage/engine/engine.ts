import { HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { isUsable, screenReading, type TriageReading } from "../reading.ts";
import type { ConditionRule, Finding, Policy, ReadingRule } from "../rules/rule.ts";
import { CONDITION_RULES, READING_RULES } from "../rules/rules.ts";
import { judgeUnconfirmed, unconfirmedExtreme } from "../rules/unconfirmed-extreme.ts";
import type { Episode } from "./episode.ts";
import { followCondition, pruneEpisodes, raiseOnReading, withdrawReading } from "./episodes.ts";
import { addReading, emptyHistory, findReading, type History, rewriteHistory } from "./history.ts";
import { planRetake, type Retake, settleRetakes } from "./retakes.ts";
import type { AlertChange, Arrival, Step } from "./step.ts";

/** After an outage, the retake may be next in the queue. */
const CATCH_UP_MS = 5 * MINUTE_MS;

/** All that the rules remember of a patient. It is plain data, and bounded in size. */
export interface TriageState {
  history: History;
  episodes: Episode[];
  episodeCount: number;
  retakes: Retake[];
  watchedSince: number;
  resetDay?: number;
}

export interface Circumstances {
  now: number;
  policy: Policy;
  /** What people have done about an alert. Asked only of one that a finding might join. */
  handlingOf: Step["handlingOf"];
}

export function startTriage(watchedSince: number): TriageState {
  return { history: emptyHistory(), episodes: [], episodeCount: 0, retakes: [], watchedSince };
}

function judgeAlone(reading: TriageReading, rule: ReadingRule, policy: Policy): Finding | undefined {
  const limits = policy.rules[rule.name];
  return limits.enabled && isUsable(reading, policy) ? rule.judge(reading, limits) : undefined;
}

function meets(reading: TriageReading, { rule: name, variant }: Episode, policy: Policy): boolean {
  return READING_RULES.some((rule) =>
    name === unconfirmedExtreme.name
      ? judgeUnconfirmed(reading, rule, policy)?.variant === variant
      : rule.name === name && judgeAlone(reading, rule, policy)?.variant === variant,
  );
}

/** Puts a reading in the history, in place of any earlier revision. Undefined if it is no news. */
export function rememberReading(history: History, reading: TriageReading): History | undefined {
  const known = findReading(history, reading);
  if (known && known.revision >= reading.revision) return undefined;
  const others = known ? rewriteHistory(history, (other) => (other.id === reading.id ? undefined : other)) : history;
  return addReading(others, reading);
}

function applyReading(step: Step, retakes: Retake[], reading: TriageReading, arrival: Arrival): Retake[] {
  const history = rememberReading(step.history, reading);
  if (!history) return retakes;
  step.history = history;
  const { policy } = step;
  withdrawReading(step, reading, (episode) => meets(reading, episode, policy));
  for (const rule of READING_RULES) {
    const finding = judgeAlone(reading, rule, policy);
    const isClear = (other: TriageReading): boolean => rule.measures(other) && !judgeAlone(other, rule, policy);
    if (finding) raiseOnReading(step, rule.name, finding, arrival, isClear);
  }
  for (const rule of CONDITION_RULES) if (!rule.dueAt) followCondition(step, rule, arrival);
  // A retake that was asked for in earnest stays so, and keeps its hour, when the reading is revised.
  const awaited = retakes.find((retake) => retake.reading.id === reading.id);
  if (awaited) return retakes.map((retake) => (retake === awaited ? { ...awaited, reading } : retake));
  const retake = planRetake(reading, arrival, policy);
  if (arrival.reprocessed && retake.dueAt < step.now - policy.backlogHours * HOUR_MS) return retakes;
  return [...retakes, { ...retake, dueAt: Math.max(retake.dueAt, step.now + CATCH_UP_MS) }];
}

/**
 * Moves a patient on to `now`, taking in a reading if one has come. Gives the new state and what must be done to
 * alerts, and changes nothing that it is given. The backend and `replay` both run this, and nothing else.
 */
export function advanceTriage(
  state: TriageState,
  circumstances: Circumstances,
  incoming?: Arrival & { reading: TriageReading },
): { state: TriageState; changes: AlertChange[] } {
  const { history, episodes, episodeCount, watchedSince, resetDay } = state;
  const step: Step = { history, episodes, episodeCount, watchedSince, resetDay, ...circumstances, changes: [] };
  const asked = incoming ? applyReading(step, state.retakes, screenReading(incoming.reading), incoming) : state.retakes;
  const retakes = settleRetakes(step, asked);
  for (const rule of CONDITION_RULES) if (rule.dueAt) followCondition(step, rule, { receivedAt: step.now });
  return {
    state: {
      ...state,
      history: step.history,
      episodes: pruneEpisodes(step.episodes),
      episodeCount: step.episodeCount,
      retakes,
    },
    changes: step.changes,
  };
}

/** The rules that the passing of time alone can meet, and has not yet. */
export function waitingRules({ episodes }: TriageState): ConditionRule[] {
  return CONDITION_RULES.filter(
    ({ name, dueAt }) => dueAt && !episodes.some(({ rule, ended }) => rule === name && !ended),
  );
}

/** When `advance` must next run even if no reading comes. Infinity if never. */
export function nextDueAt(state: TriageState, now: number, policy: Policy): number {
  const timers = waitingRules(state)
    .filter(({ name }) => policy.rules[name].enabled)
    .flatMap((rule) => rule.dueAt?.({ ...state, now, policy }, policy.rules[rule.name]) ?? []);
  return Math.min(...timers, ...state.retakes.map(({ dueAt }) => dueAt));
}

/** Learns the baselines afresh from a local day on. An episode of change ends with the next reading. */
export function resetBaselines(state: TriageState, fromDay: number): TriageState {
  return { ...state, resetDay: fromDay - 1 };
}
