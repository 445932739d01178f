import { readSymptoms } from "../../recording/symptom-words.ts";
import { localDay } from "../../time/days.ts";
import type { JournalEntry } from "../alerts/journal.ts";
import { addReading, findReading, KEPT, rewriteHistory } from "../baseline/history.ts";
import { isSymptomReport, isUsable, screenReading, type TriageReading, withFewEvents } from "../reading.ts";
import { isPlainCopy } from "../rules/dangers.ts";
import { findNote, patientNote } from "../rules/patient-note.ts";
import { type ConditionRule, type Finding, isWorse, type Policy, type ReadingRule } from "../rules/rule.ts";
import { CONDITION_RULES, READING_RULES, type RuleName } from "../rules/rules.ts";
import { frequentSymptom } from "../rules/symptom.ts";
import { chooseTelling, followCondition, pruneEpisodes, recordFinding } from "./episodes.ts";
import {
  act,
  isUnheard,
  keepsReminding,
  listMessages,
  markSent,
  nextReminderAt,
  openAgain,
  type Refusal,
  record,
  resolve,
  sendDueReminders,
  tell,
} from "./lifecycle.ts";
import {
  alertKindOf,
  answerDangers,
  countsFrom,
  isAwaited,
  judgeDangers,
  takeOnDangers,
  tellDueDangers,
  WEEK_MS,
} from "./obligations.ts";
import { findAlertToJoin, findOwnAlert, noteRepeat, reviseAlerts } from "./reading-episodes.ts";
import type { Arrival, Care, Message, Step, TriageEvent, TriageState } from "./state.ts";

export interface Outcome {
  state: TriageState;
  journal: JournalEntry[];
  /** All that is waiting to be sent. Each is given again until its `sent` event. */
  messages: Message[];
  /** When a tick is next needed. Infinity if never. */
  wakeAt: number;
  /** Why a clinician's action changed nothing. */
  refused?: Refusal;
}

const MOST_SEEN = 40;

const TIMED_RULES = CONDITION_RULES.filter(({ dueAt }) => dueAt);
const UNTIMED_RULES = CONDITION_RULES.filter(({ dueAt }) => !dueAt);

/** A pause or a discharge stops every rule but the dangers. */
function isWatching({ care, pausedSince }: Step, rule?: ConditionRule): boolean {
  return !care.discharged && (pausedSince !== undefined) === Boolean(rule?.whilePaused);
}

/** What a usable reading meets by itself short of a danger, such as a low diastolic. */
function findWarnings(reading: TriageReading, policy: Policy): { rule: ReadingRule<RuleName>; finding: Finding }[] {
  const warnings = [];
  for (const rule of READING_RULES) {
    const limits = policy.rules[rule.name];
    const counts = rule.bounds && limits.enabled && !reading.excluded && isUsable(reading, policy, rule.measure);
    const finding = counts ? rule.judge(reading, limits, policy) : undefined;
    if (finding && finding.severity !== "urgent") warnings.push({ rule, finding });
  }
  return warnings;
}

/** Notes the days of the symptoms, and has a person read whatever else the patient wrote. */
function takeInWords(step: Step, arrival: Arrival, words: string[]): void {
  const { reading, policy = step.policy, imported, reprocessed } = arrival;
  if (isPlainCopy(reading)) return;
  for (const name of reading.symptoms ?? []) {
    const days = [...new Set(step.symptomDays?.[name]).add(reading.day)].sort((left, right) => left - right);
    step.symptomDays = { ...step.symptomDays, [name]: days.slice(-KEPT.days) };
  }
  const note = findNote({ ...reading, symptoms: words }, policy);
  const isPast = reprocessed || reading.overruled || (imported && step.now - reading.time > WEEK_MS);
  if (!note || isPast || findOwnAlert(step, patientNote.name, note)) return;
  const finding = { ...note, readings: [reading] };
  recordFinding(step, patientNote, finding, "note", findAlertToJoin(step, patientNote.name, finding, "note"), words);
}

function takeInReading(step: Step, given: Arrival): void {
  const words = given.reading.symptoms;
  const whole = screenReading(given.reading);
  if (words) whole.symptoms = readSymptoms(words).known;
  const reading = withFewEvents(whole);
  const arrival = { ...given, reading };
  const previous = findReading(step.history, reading);
  if (previous && previous.revision >= reading.revision) return;
  if (previous) step.history = rewriteHistory(step.history, (other) => (other.id === reading.id ? undefined : other));
  const counts = !reading.pending && !reading.excluded && !isSymptomReport(reading);
  if (counts) step.history = addReading(step.history, reading.events ? { ...reading, events: undefined } : reading);
  const dangers = judgeDangers(step, { ...arrival, reading: whole });
  const warnings = findWarnings(reading, given.policy ?? step.policy);
  reviseAlerts(
    step,
    arrival,
    ({ rule, variant }) =>
      [...dangers.map(alertKindOf), ...warnings.map(({ rule, finding }) => ({ ...rule, ...finding }))].some(
        (kind) => kind.name === rule && kind.variant === variant,
      ) || rule === patientNote.name,
  );
  takeOnDangers(step, dangers, arrival, previous);
  answerDangers(step, reading);
  tellDueDangers(step, words);
  if (words) takeInWords(step, arrival, words);
  if (counts) noteRepeat(step, reading);
  if (arrival.imported) return;
  if (step.symptomDays && isWatching(step)) followCondition(step, frequentSymptom, arrival);
  if (!counts) return;
  for (const { rule, finding } of isWatching(step) ? warnings : []) {
    const own = findOwnAlert(step, rule.name, finding);
    if (own && !isWorse(finding, own)) continue;
    const alert = findAlertToJoin(step, rule.name, finding, chooseTelling(step, finding, arrival));
    recordFinding(step, rule, finding, chooseTelling(step, finding, arrival, alert), alert);
  }
  for (const rule of UNTIMED_RULES) if (isWatching(step, rule)) followCondition(step, rule, arrival);
}

/** No change here ends an obligation, or closes an alert of a danger. */
function changeCare(step: Step, care: Care): void {
  const was = step.care;
  if ((care.asOf ?? 0) < (was.asOf ?? 0)) return;
  step.care = care;
  if (care.timeZone !== was.timeZone) {
    step.history = rewriteHistory(step.history, (reading) => ({
      ...reading,
      day: localDay(reading.time, care.timeZone),
    }));
  }
  if (was.pausedSince !== undefined && care.pausedSince === undefined) endPause(step, was);
  if (care.discharged !== was.discharged) step.watchedSince = step.now;
  for (const alert of step.episodes) {
    if (care.discharged && !was.discharged && !alert.readingIds) alert.ended = true;
    if (alert.status === "resolved") continue;
    if (care.discharged && !was.discharged && (!alert.danger || alert.withdrawn)) {
      resolve(step, alert, { note: "The patient was discharged." });
    } else if (care.team !== was.team) {
      record(step, alert, { type: "moved" });
      // Whoever acknowledged an urgent alert can no longer see it, so the new team must answer it afresh.
      if (alert.status === "acknowledged" && keepsReminding(alert)) {
        openAgain(alert);
        record(step, alert, { type: "reopened" });
      }
      if (!alert.quiet && !alert.withdrawn) tell(step, alert, "moved");
    }
  }
}

/** Silence counts from the end of a pause. */
function endPause(step: Step, { pausedUntil = Number.POSITIVE_INFINITY }: Care): void {
  step.watchedSince = Math.max(step.watchedSince, Math.min(pausedUntil, step.now));
}

function readCare(step: Step): void {
  const { pausedSince, pausedUntil = Number.POSITIVE_INFINITY, reviewOn } = step.care;
  if (step.now >= pausedUntil) endPause(step, step.care);
  step.pausedSince = step.now < pausedUntil ? pausedSince : undefined;
  step.reviewOn = reviewOn;
}

function passTime(step: Step): void {
  tellDueDangers(step);
  for (const rule of CONDITION_RULES) {
    if (!isWatching(step, rule) && (rule.dueAt || rule.whilePaused)) followCondition(step, rule, "off");
    else if (rule.dueAt) followCondition(step, rule, { receivedAt: step.now });
  }
  sendDueReminders(step);
}

function findWakeAt(step: Step): number {
  const { now, policy, care } = step;
  let wakeAt =
    step.pausedSince === undefined ? Number.POSITIVE_INFINITY : (care.pausedUntil ?? Number.POSITIVE_INFINITY);
  for (const one of step.obligations) {
    if (isAwaited(one)) wakeAt = Math.min(wakeAt, one.dueAt, countsFrom(one) > now ? countsFrom(one) : one.dueAt);
  }
  for (const alert of step.episodes) wakeAt = Math.min(wakeAt, nextReminderAt(alert, now, policy));
  for (const rule of TIMED_RULES) {
    const dueAt =
      policy.rules[rule.name].enabled && isWatching(step, rule) && rule.dueAt?.(step, policy.rules[rule.name]);
    if (dueAt && dueAt > now) wakeAt = Math.min(wakeAt, dueAt);
  }
  return wakeAt;
}

/** Whether a reading's revision or an action is new. It is remembered if so. */
function isNew(step: Step, id: string, revision: number): boolean {
  if (step.seen.some((seen) => seen[0] === id && seen[1] >= revision)) return false;
  step.seen = [...step.seen.slice(1 - MOST_SEEN), [id, revision]];
  return true;
}

function applyEvent(step: Step, event: TriageEvent): Refusal | undefined {
  if (event.type === "care") {
    step.policy = event.policy;
    changeCare(step, event.care);
  }
  readCare(step);
  if (event.type === "reading" && isNew(step, event.reading.id, event.reading.revision)) takeInReading(step, event);
  if (event.type === "reading" || event.type === "tick") passTime(step);
  if (event.type === "baseline-reset") step.resetDay = event.fromDay - 1;
  if (event.type === "sent") markSent(step, event.message, event.unheard);
  if (event.type === "audible") {
    for (const alert of step.episodes) if (alert.id === event.alertId && isUnheard(alert)) tell(step, alert, "opened");
  }
  if (!("id" in event) || step.seen.some(([id]) => id === event.id)) return undefined;
  const refused = act(step, event);
  if (!refused) isNew(step, event.id, 0);
  return refused;
}

/**
 * Triage's one step. It changes nothing that it is given, and repeating an event changes nothing. The backend, `replay`
 * and the policy's preview all call it. Readings and ticks also do whatever time has made due.
 */
export function advance(before: TriageState, event: TriageEvent, now: number): Outcome {
  const step: Step = {
    ...before,
    now,
    journal: [],
    pausedSince: undefined,
    reviewOn: undefined,
    episodes: before.episodes.map((alert) => ({ ...alert })),
    obligations: before.obligations.map((one) => ({ ...one })),
  };
  const refused = applyEvent(step, event);
  const wakeAt = findWakeAt(step);
  if (step.episodes.length > before.episodes.length) {
    step.episodes = pruneEpisodes(step.episodes, ({ status }) => status !== "resolved");
  }
  const {
    patientId,
    policy,
    care,
    history,
    watchedSince,
    resetDay,
    symptomDays,
    episodes,
    obligations,
    sequence,
    seen,
  } = step;
  const state = {
    patientId,
    policy,
    care,
    history,
    watchedSince,
    resetDay,
    symptomDays,
    episodes,
    obligations,
    sequence,
    seen,
  };
  return { state, journal: step.journal, messages: listMessages(state), wakeAt, refused };
}
