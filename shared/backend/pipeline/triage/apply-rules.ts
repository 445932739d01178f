import { localDay } from "../../../core/time/days.ts";
import { recentReadings, rewriteHistory } from "../../../core/triage/baseline/history.ts";
import { advanceTriage, type Circumstances, nextDailyLookAt, nextDueAt } from "../../../core/triage/engine/engine.ts";
import type { TriageReading } from "../../../core/triage/reading.ts";
import type { Patient } from "../../store/items/patients.ts";
import { requestReconciliation, type TriageRecord } from "../../store/items/triage-record.ts";
import type { IncomingReading } from "./reading.ts";

const MOST_SEEN = 20;

/** When the patient's pause ends: in the past if there is none, and never if it is open-ended. */
function pauseEndOf({ paused }: Patient): number {
  if (!paused) return Number.NEGATIVE_INFINITY;
  return paused.until ? Date.parse(paused.until) : Number.POSITIVE_INFINITY;
}

function applyEnrolment(record: TriageRecord, patient: Patient, now: number): TriageRecord {
  const { team, timeZone, status } = patient;
  const paused = now < pauseEndOf(patient) || undefined;
  const was = record.enrolment;
  let { state } = record;
  if (timeZone !== was.timeZone) {
    const history = rewriteHistory(state.history, (reading) => ({ ...reading, day: localDay(reading.time, timeZone) }));
    state = { ...state, history };
  }
  // A discharge closes the alerts of conditions, so their episodes go too. Dangers and doubts outlive it.
  if (status !== was.status) state = { ...state, episodes: state.episodes.filter(({ readingIds }) => readingIds) };
  if (status !== was.status || (was.paused && !paused)) state = { ...state, watchedSince: now };
  const applied = { ...record, enrolment: { team, timeZone, status, paused }, state };
  return team !== was.team || status !== was.status ? requestReconciliation(applied) : applied;
}

function timerOf(
  { state, enrolment }: TriageRecord,
  patient: Patient,
  circumstances: Circumstances,
): number | undefined {
  const timerAt = Math.min(
    nextDueAt(state, circumstances),
    circumstances.dangersOnly ? Number.POSITIVE_INFINITY : nextDailyLookAt(state, circumstances),
    enrolment.paused ? pauseEndOf(patient) : Number.POSITIVE_INFINITY,
  );
  return Number.isFinite(timerAt) ? timerAt : undefined;
}

/** Else a chest patient's broken files, months apart, would add up to a run of discarded blood pressures. */
function guessKind({ state }: TriageRecord, incoming: IncomingReading): IncomingReading {
  const kind = incoming.kindUnknown && recentReadings(state.history).at(-1)?.kind;
  return kind ? { ...incoming, reading: { ...incoming.reading, kind } } : incoming;
}

/** The triage record after the patient's present enrolment, a reading if one has come, and the time. Safe to repeat. */
export function applyRules(
  current: TriageRecord,
  patient: Patient,
  given: Circumstances,
  incoming?: IncomingReading,
): TriageRecord {
  let record = applyEnrolment(current, patient, given.now);
  const circumstances = { ...given, dangersOnly: patient.status === "discharged" || record.enrolment.paused };
  const isSeen = ({ id, revision }: TriageReading): boolean =>
    record.seen.some((seen) => seen[0] === id && seen[1] >= revision);
  const news = incoming && !isSeen(incoming.reading) ? guessKind(current, incoming) : undefined;
  if (news)
    record = { ...record, seen: [...record.seen.slice(1 - MOST_SEEN), [news.reading.id, news.reading.revision]] };
  const { state, changes } = advanceTriage(record.state, circumstances, news);
  const entries = changes.map((change, at) => ({ ...change, sequence: record.sequence + at + 1 }));
  record = { ...record, state, sequence: record.sequence + entries.length, outbox: [...record.outbox, ...entries] };
  return { ...record, timerAt: timerOf(record, patient, circumstances) };
}
