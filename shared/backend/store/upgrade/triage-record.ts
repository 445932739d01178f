import { readSymptoms } from "../../../core/recording/symptom-words.ts";
import { isoTime } from "../../../core/time/days.ts";
import type { Action, AlertReading, Explanation } from "../../../core/triage/alerts/alert.ts";
import { boundWords } from "../../../core/triage/alerts/explanation.ts";
import type { JournalEntry } from "../../../core/triage/alerts/journal.ts";
import { rewriteHistory } from "../../../core/triage/baseline/history.ts";
import { answerDangers } from "../../../core/triage/machine/follow-up.ts";
import { callsAgain, hush, openAgain, record, resolve, tell } from "../../../core/triage/machine/lifecycle.ts";
import { alertKindOf, toObligation } from "../../../core/triage/machine/obligations.ts";
import type { AlertState, Obligation, Step, TriageState } from "../../../core/triage/machine/state.ts";
import type { Side } from "../../../core/triage/measures.ts";
import type { TriageReading } from "../../../core/triage/reading.ts";
import { findDangers } from "../../../core/triage/rules/dangers.ts";
import type { Episode, Quiet } from "../../../core/triage/rules/episode.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { RuleName } from "../../../core/triage/rules/rules.ts";
import type { Services } from "../../services.ts";
import { queryAll } from "../dynamodb/table.ts";
import { deriveId } from "../ids.ts";
import { patientAlertsQuery } from "../items/alerts.ts";
import type { Patient } from "../items/patients.ts";
import { getPolicyInForce } from "../items/policies.ts";
import { type EarlierAlert, recallAlert } from "./alert-state.ts";

/** Opens the triage record of releases in which an alert's status and reminders lived on the alert's item. */

type EpisodeId = { number: number; openedAt: number };

type EarlierChange = { episode: EpisodeId; at: number; sequence: number } & (
  | {
      type: "opened" | "worsened" | "joined";
      rule: RuleName;
      seenAt: number;
      explanation: Explanation;
      side?: Side;
      quiet?: Quiet;
      subject?: AlertReading;
      danger?: boolean;
      untold?: boolean;
    }
  | { type: "ended"; resolves: boolean }
  | { type: "revised"; reading: AlertReading; withdrawn?: boolean }
  | { type: "followed"; reading: AlertReading; normal: boolean }
);

type Doubt = { reading: TriageReading; heardAt: number; dueAt: number; told: string[] };

export interface EarlierRecord {
  resets: (Action & { from: string })[];
  state: Pick<TriageState, "history" | "watchedSince" | "resetDay"> & {
    episodes: (Episode & EpisodeId)[];
    doubts?: Doubt[];
    /** What stood in for doubts before the safety promise. */
    retakes?: { reading: TriageReading; receivedAt: number; dueAt: number }[];
  };
  enrolment: Pick<Patient, "team" | "timeZone" | "status"> & { paused?: true };
  seen: TriageState["seen"];
  sequence: number;
  outbox: EarlierChange[];
  /** Set while the alerts had yet to follow a move or a discharge. */
  reconcile?: number;
  followUps: object;
}

interface UpgradedRecord extends Pick<EarlierRecord, "resets"> {
  state: Omit<TriageState, "policy">;
  outbox: JournalEntry[];
  movedTo?: string;
  wakeAt: number;
}

function deriveAlertId(patientId: string, { number, openedAt }: EpisodeId): string {
  const digest = deriveId(patientId, "alert", String(number)).slice(patientId.length + 12);
  return `${patientId}-${openedAt.toString(16).padStart(11, "0")}${digest}`;
}

const withoutWords = (reading: TriageReading): TriageReading =>
  reading.symptoms ? { ...reading, symptoms: readSymptoms(reading.symptoms).known } : reading;

/** Makes a change that was decided, and never reached its alert. */
function finishChange(step: Step, alert: AlertState, change: EarlierChange): void {
  if (change.type === "ended") {
    record(step, alert, { type: "ended" });
    if (change.resolves && alert.status !== "resolved") resolve(step, alert, { note: "The rule is no longer met." });
  } else if (change.type === "followed") {
    record(step, alert, { type: "followed", reading: withoutText(change.reading), normal: change.normal });
  } else if (change.type === "revised") {
    alert.withdrawn = change.withdrawn || undefined;
    if (alert.withdrawn) hush(alert);
    record(step, alert, { type: alert.withdrawn ? "withdrawn" : "revised", reading: withoutText(change.reading) });
  } else {
    const { seenAt, side, quiet, subject, untold } = change;
    const { readings, discarded } = change.explanation;
    const explanation = {
      ...change.explanation,
      readings: boundWords(readings),
      discarded: discarded.map(withoutText),
    };
    const type = change.type === "joined" && untold && callsAgain(step, alert) ? "recurred" : change.type;
    alert.danger ||= change.danger;
    if (type !== "joined" && !quiet) {
      openAgain(alert);
      tell(step, alert, type);
    }
    const leads = change.type !== "joined" || !subject;
    record(step, alert, { type, found: { explanation, seenAt, side, quiet, subjectId: subject?.recordingId, leads } });
  }
}

const withoutText = (shown: AlertReading): AlertReading => ({ ...shown, symptoms: undefined });

/** Each keeps its time, and is judged by the limits that were in force when it was heard of. */
function toObligations({ reading, heardAt, dueAt, told }: Doubt, policy: Policy): Obligation[] {
  return findDangers(withoutWords(reading), policy)
    .map((danger) => toObligation(danger, heardAt, heardAt, policy))
    .filter(({ bounds, doubt, late }) => bounds.length > 0 && (doubt || late))
    .map((one) => ({
      ...one,
      dueAt,
      told: told.includes(one.doubt ? alertKindOf(one).variant : one.rule) || undefined,
    }));
}

export async function upgradeRecord(
  services: Services,
  patient: Patient,
  stored: EarlierRecord,
): Promise<UpgradedRecord> {
  const { state: earlier, enrolment, seen, sequence, outbox, resets, reconcile } = stored;
  const doubts = earlier.doubts ?? earlier.retakes?.map((one) => ({ ...one, heardAt: one.receivedAt, told: [] })) ?? [];
  const now = services.now().getTime();
  const policyAt = (time: number): Promise<Policy> => getPolicyInForce(services, patient, isoTime(time));
  const [alerts, policy, ...obligations] = await Promise.all([
    queryAll<EarlierAlert>(services, patientAlertsQuery(patient.id)),
    policyAt(now),
    ...doubts.map(async (doubt) => toObligations(doubt, await policyAt(doubt.heardAt))),
  ]);
  const episodes = new Map(
    earlier.episodes.map(({ number, openedAt, ...episode }) => {
      // Before the safety promise an episode had no side, and its variant ended in it, as "severe-high" does.
      const side = episode.side ?? (episode.readingIds && (episode.variant.split("-").at(-1) as Side));
      return [deriveAlertId(patient.id, { number, openedAt }), { ...episode, side }];
    }),
  );
  const changed = new Set(outbox.map(({ episode }) => deriveAlertId(patient.id, episode)));
  const kept = alerts
    .filter(({ id, status }) => status !== "resolved" || episodes.has(id) || changed.has(id))
    .reverse();
  // Alerts that have yet to follow a move or a discharge do so at the next `care` event.
  const team =
    kept.find((alert) => alert.status !== "resolved" && alert.team !== enrolment.team)?.team ?? enrolment.team;
  const discharged = (enrolment.status === "discharged" && reconcile === undefined) || undefined;
  const step: Step = {
    patientId: patient.id,
    care: { team, timeZone: enrolment.timeZone, discharged, pausedSince: enrolment.paused && now },
    policy,
    history: rewriteHistory(earlier.history, withoutWords),
    watchedSince: earlier.watchedSince,
    resetDay: earlier.resetDay,
    episodes: kept.map((alert) => recallAlert(alert, now, policy, episodes.get(alert.id))),
    obligations: obligations.flat(),
    sequence,
    seen,
    now,
    journal: [],
  };
  for (const change of outbox) {
    const id = deriveAlertId(patient.id, change.episode);
    if (change.sequence <= (alerts.find((alert) => alert.id === id)?.sequence ?? 0)) continue;
    if (change.type === "opened") {
      const { rule, seenAt, quiet, explanation } = change;
      const episode = episodes.get(id) ?? {
        variant: "",
        from: seenAt,
        to: seenAt,
        severity: explanation.severity,
        grades: [],
        quiet,
        ended: true,
      };
      step.episodes.push({ ...episode, id, rule, status: "open", changed: 0, gravity: 0 });
    }
    const alert = step.episodes.find((one) => one.id === id);
    if (alert) finishChange(step, alert, change);
  }
  answerDangers(step);
  const { policy: _policy, now: _now, journal, ...state } = step;
  return { state, outbox: journal, resets, movedTo: reconcile === undefined ? undefined : patient.team, wakeAt: now };
}
