import { DAY_MS, localDay } from "../../../core/time/days.ts";
import {
  advanceTriage,
  type Circumstances,
  nextDueAt,
  rememberReading,
  waitingRules,
} from "../../../core/triage/engine/engine.ts";
import { recentReadings, rewriteHistory } from "../../../core/triage/engine/history.ts";
import { screenReading, type TriageReading } from "../../../core/triage/reading.ts";
import type { Patient } from "../../store/items/patients.ts";
import { requestReconciliation, type TriageRecord } from "../../store/items/triage-record.ts";
import type { IncomingReading } from "./reading.ts";

const MOST_SEEN = 20;

function followEnrolment(record: TriageRecord, { team, timeZone, status }: Patient, now: number): TriageRecord {
  const was = record.enrolment;
  let { state } = record;
  if (timeZone !== was.timeZone) {
    const history = rewriteHistory(state.history, (reading) => ({ ...reading, day: localDay(reading.time, timeZone) }));
    state = { ...state, history };
  }
  if (status !== was.status) state = { ...state, episodes: [], retakes: [], watchedSince: now };
  const followed = { ...record, enrolment: { team, timeZone, status }, state };
  return team !== was.team || status !== was.status ? requestReconciliation(followed) : followed;
}

/** A team's policy can shorten a wait without triage hearing of it, so a waiting rule is looked at daily. */
function timerOf({ state }: TriageRecord, { now, policy }: Circumstances): number | undefined {
  const daily = waitingRules(state).map((rule) => {
    const dueAt = rule.dueAt?.({ ...state, now, policy }, policy.rules[rule.name]) ?? now;
    return dueAt - (Math.ceil((dueAt - now) / DAY_MS) - 1) * DAY_MS;
  });
  const timerAt = Math.min(nextDueAt(state, now, policy), ...daily);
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
  circumstances: Circumstances,
  incoming?: IncomingReading,
): TriageRecord {
  let record = followEnrolment(current, patient, circumstances.now);
  const isSeen = ({ id, revision }: TriageReading): boolean =>
    record.seen.some((seen) => seen[0] === id && seen[1] >= revision);
  const news = incoming && !isSeen(incoming.reading) ? guessKind(current, incoming) : undefined;
  if (news)
    record = { ...record, seen: [...record.seen.slice(1 - MOST_SEEN), [news.reading.id, news.reading.revision]] };
  if (patient.status === "discharged") {
    const history =
      (news && rememberReading(record.state.history, screenReading(news.reading))) ?? record.state.history;
    return { ...record, state: { ...record.state, history }, timerAt: undefined };
  }
  const { state, changes } = advanceTriage(record.state, circumstances, news);
  const owed = changes.map((change, at) => ({ ...change, sequence: record.sequence + at + 1 }));
  record = { ...record, state, sequence: record.sequence + owed.length, outbox: [...record.outbox, ...owed] };
  return { ...record, timerAt: timerOf(record, circumstances) };
}
