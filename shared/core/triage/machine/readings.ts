import { readSymptoms } from "../../recording/symptom-words.ts";
import { addReading, findReading, KEPT, rewriteHistory } from "../baseline/history.ts";
import { isSymptomReport, isUsable, screenReading, type TriageReading, withFewEvents } from "../reading.ts";
import { isPlainCopy } from "../rules/dangers.ts";
import { findNote, patientNote } from "../rules/patient-note.ts";
import { type Finding, isWorse, type Policy, type ReadingRule } from "../rules/rule.ts";
import { CONDITION_RULES, READING_RULES, type RuleName } from "../rules/rules.ts";
import { frequentSymptom } from "../rules/symptom.ts";
import { isWatching } from "./care.ts";
import { chooseTelling, followCondition, recordFinding } from "./episodes.ts";
import { answerDangers, tellDueDangers } from "./follow-up.ts";
import { alertKindOf, judgeDangers, takeOnDangers, WEEK_MS } from "./obligations.ts";
import { findAlertToJoin, findOwnAlert, noteRepeat, reviseAlerts } from "./reading-episodes.ts";
import type { Arrival, Step } from "./state.ts";

const UNTIMED_RULES = CONDITION_RULES.filter(({ dueAt }) => !dueAt);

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

/** Takes in a reading or its revision: its history, its dangers, its words, and then the conditions. */
export function takeInReading(step: Step, given: Arrival): void {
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
