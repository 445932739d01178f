import { DAY_MS } from "../../time/days.ts";
import type { Explanation } from "../alerts/alert.ts";
import { explainFinding, firstAndLatest } from "../alerts/explanation.ts";
import { isLate } from "../reading.ts";
import type { Quiet } from "../rules/episode.ts";
import { type ConditionRule, type Finding, gradesOf, isWorse } from "../rules/rule.ts";
import type { RuleName } from "../rules/rules.ts";
import { callsAgain, openAgain, record, resolve, tell } from "./lifecycle.ts";
import { isFresh, SYNC_MS } from "./retakes.ts";
import type { AlertState, Arrival, Step } from "./state.ts";

/** Set by hand. An episode is one alert, so these decide how many alerts a team sees. */
const EPISODES = {
  /** A condition that goes on this long after its alert was resolved is raised afresh: within 30 days, if looked at daily. */
  raiseAgainDays: 29,
  /** With this many alerts of one kind unresolved, a further finding is sent in the latest of them. */
  mostUnresolved: 20,
  mostKept: 16,
  mostReadingIds: 30,
};

/** How a finding is to reach the team: as a danger, as words that must be read, as a routine warning, or only in a list. */
export type Telling = "danger" | "note" | "routine" | Quiet;

export const isQuiet = (telling: Telling): telling is Quiet => telling === "backlog" || telling === "reprocessed";

/** A warning that seems over a day old is only listed, until a later sync shows that it goes on. */
export function chooseTelling(
  { policy }: Step,
  finding: Finding,
  { receivedAt, reprocessed }: Pick<Arrival, "receivedAt" | "reprocessed">,
  alert?: AlertState,
): Telling {
  const goesOn = alert?.receipt && finding.time > alert.to && receivedAt - alert.receipt.at > SYNC_MS;
  if (isLate(finding.time, receivedAt, policy) && !goesOn) return "backlog";
  return reprocessed ? "reprocessed" : "routine";
}

/** Every step copies every alert, which is several times faster when all have the same fields from the start. */
const UNSET = Object.fromEntries(
  "side quiet ended handledAt danger withdrawn revisedIds shown receipt unsent sentAt unheard reminders unanswered remindAt"
    .split(" ")
    .map((field) => [field, undefined]),
);

/** Its id begins with the time of opening, so that a patient's alerts lie in order. */
function openAlert(step: Step, rule: RuleName, finding: Finding, single: boolean): AlertState {
  const { variant, time, severity } = finding;
  const digits = step.now.toString(16).padStart(11, "0") + (step.sequence + 1).toString(16).padStart(13, "0");
  const episode = { rule, variant, from: time, to: time, severity, grades: [], readingIds: single ? [] : undefined };
  return { ...episode, id: `${step.patientId}-${digits}`, status: "open", changed: 0, gravity: 0, ...UNSET };
}

/** Why a finding that joins an alert must be sent, if it must. */
function findNews(
  step: Step,
  alert: AlertState,
  finding: Finding,
  telling: Telling,
): "worsened" | "recurred" | undefined {
  if (isQuiet(telling)) return undefined;
  if (alert.quiet || alert.ended) return "recurred";
  if (isWorse(finding, alert)) return "worsened";
  if (telling !== "danger") return telling === "note" && alert.status !== "open" ? "recurred" : undefined;
  const followsThePast =
    !alert.unsent && !isLate(finding.time, step.now, step.policy) && isLate(alert.to, finding.time, step.policy);
  return callsAgain(step, alert) || (followsThePast && alert.receipt?.fresh === false) ? "recurred" : undefined;
}

/** Records a finding in the alert given, or in a new one, and has the team told if it is news. `words` are the patient's. */
export function recordFinding(
  step: Step,
  { name: rule, on }: { name: RuleName; on: string },
  finding: Finding,
  telling: Telling,
  given?: AlertState,
  words?: string[],
): void {
  const { variant, side, time, severity, gravity = 0, readings } = finding;
  const unresolved = given
    ? []
    : step.episodes.filter((one) => one.rule === rule && one.variant === variant && one.status !== "resolved");
  const crowded = unresolved.length >= EPISODES.mostUnresolved ? unresolved.at(-1) : undefined;
  const joined = given ?? crowded;
  const alert = joined ?? openAlert(step, rule, finding, on !== "history");
  const quiet = isQuiet(telling) ? telling : undefined;
  const news = !joined ? "opened" : crowded && !quiet ? "recurred" : findNews(step, alert, finding, telling);
  const latest = readings.at(-1);
  const shown =
    on === "history" ? `${finding.summary} ${readings.length} ${latest?.id} ${latest?.revision}` : undefined;
  if (!news && shown && shown === alert.shown) return;
  alert.shown = shown;
  // To a team that was never told of an episode, what they are now told is all of it.
  const afresh = !joined || Boolean(news && alert.quiet);
  const worsens = afresh || Boolean(news && isWorse(finding, alert));
  const graver = severity === alert.severity ? gravity >= alert.gravity && (!quiet || Boolean(alert.quiet)) : worsens;
  const leads = afresh || graver || !alert.readingIds;
  if (worsens) {
    const grades = gradesOf(finding).map((grade, at) => (afresh ? grade : Math.max(grade, alert.grades[at] ?? grade)));
    Object.assign(alert, { severity, grades, quiet });
  }
  if (leads) alert.gravity = gravity;
  if (severity === alert.severity)
    Object.assign(alert, { from: Math.min(alert.from, time), to: Math.max(alert.to, time) });
  if (latest?.receipt && latest.receipt.at >= (alert.receipt?.at ?? 0))
    alert.receipt = { ...latest.receipt, fresh: isFresh(latest) };
  alert.readingIds &&= firstAndLatest([...new Set(alert.readingIds).add(readings[0].id)], EPISODES.mostReadingIds);
  alert.side = side;
  alert.danger ||= telling === "danger" || undefined;
  if (alert !== step.episodes.at(-1)) step.episodes = [...step.episodes.filter((other) => other !== alert), alert];
  if (news && !quiet) {
    openAgain(alert);
    alert.ended = undefined;
    tell(step, alert, afresh ? "opened" : news);
  } else if (alert.status === "resolved" && !alert.readingIds) return;
  const [{ history, policy }, subjectId] = [step, alert.readingIds && readings[0].id];
  const found = {
    // Worked out when it is read, since `replay` reads few of them.
    get explanation(): Explanation {
      return explainFinding({ history, policy }, rule, finding, words);
    },
    seenAt: time,
    side,
    quiet: alert.quiet,
    subjectId,
    leads,
  };
  record(step, alert, { type: news ?? "joined", found });
}

function endEpisode(step: Step, rule: ConditionRule<RuleName>, alert: AlertState): void {
  alert.ended = true;
  record(step, alert, { type: "ended" });
  if (rule.resolvesItself && alert.status !== "resolved") resolve(step, alert, { note: "The rule is no longer met." });
}

/** Opens, continues and ends a condition's episodes by what its rule now finds. A rule that is off finds nothing. */
export function followCondition(
  step: Step,
  rule: ConditionRule<RuleName>,
  arrival: Pick<Arrival, "receivedAt" | "reprocessed"> | "off",
): void {
  const limits = step.policy.rules[rule.name];
  const found = limits.enabled && arrival !== "off" ? rule.judge(step, limits) : [];
  const running = step.episodes.filter((one) => !one.readingIds && !one.ended && one.rule === rule.name);
  for (const alert of running)
    if (!found.some(({ variant }) => variant === alert.variant)) endEpisode(step, rule, alert);
  for (const finding of found) {
    if ("faint" in finding || arrival === "off") continue;
    let alert = running.find(({ variant }) => variant === finding.variant);
    const telling = chooseTelling(step, finding, arrival, alert);
    if (alert?.status === "resolved" && !isQuiet(telling)) {
      const sinceResolved = finding.time - (alert.handledAt ?? 0);
      const overdue = !rule.once && sinceResolved >= EPISODES.raiseAgainDays * DAY_MS;
      if (overdue || isWorse(finding, alert) || (alert.quiet && sinceResolved > 0)) {
        endEpisode(step, rule, alert);
        alert = undefined;
      } else if (alert.quiet) continue;
    }
    recordFinding(step, rule, finding, telling, alert);
  }
}

/** Forgets all alerts but those that are `needed`, running, last touched, or the latest of their kind. */
export function pruneEpisodes(episodes: AlertState[], needed: (alert: AlertState) => boolean): AlertState[] {
  if (episodes.length <= EPISODES.mostKept) return episodes;
  const latest = new Map(
    episodes.toSorted((left, right) => left.to - right.to).map((one) => [one.rule + one.variant, one]),
  );
  return episodes.filter(
    (alert, at) =>
      needed(alert) ||
      at >= episodes.length - EPISODES.mostKept ||
      (!alert.readingIds && !alert.ended) ||
      latest.get(alert.rule + alert.variant) === alert,
  );
}
