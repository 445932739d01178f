import { randomUUID } from "node:crypto";
import { clamp } from "../../../core/signal/statistics.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../core/time/days.ts";
import { startOfLocalDay } from "../../../core/time/local-time.ts";
import { advance, type Outcome } from "../../../core/triage/machine/advance.ts";
import { isUnheard, type Refusal } from "../../../core/triage/machine/lifecycle.ts";
import type { Care, TriageEvent } from "../../../core/triage/machine/state.ts";
import type { Policy } from "../../../core/triage/rules/rule.ts";
import type { Services } from "../../services.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicies } from "../../store/items/policies.ts";
import { hasMessages, type TriageRecord, updateTriageRecord } from "../../store/items/triage-record.ts";
import { FUNCTIONS } from "../../wiring.ts";

/** One function's work on one patient. */
export interface Worker {
  services: Services;
  patient: Patient;
  care: Care;
  policy: Policy;
  /** When the policy was last changed. */
  changedAt: string;
  /** Only `triage` sends messages. */
  sends: boolean;
  token: string;
}

/** A lease outlives the function that took it, and no more. */
const LEASE_MS = 1000 * FUNCTIONS.triage.timeoutSeconds;

/** An outbox longer than this is flushed before anything more is decided, so that no outage can overfill the item. */
const MOST_OUTBOX_LETTERS = 30_000;

export async function startWorker(services: Services, patient: Patient, sends = false): Promise<Worker> {
  const { team, timeZone, status, paused, updatedAt } = patient;
  const { policy, reviewOn, changedAt } = await getPolicies(services, patient);
  const care: Care = {
    team,
    timeZone,
    discharged: status === "discharged" || undefined,
    pausedSince: paused && (Date.parse(paused.at) || 0),
    pausedUntil: paused?.until ? Date.parse(paused.until) : undefined,
    reviewOn: reviewOn ? startOfLocalDay(reviewOn, timeZone) : undefined,
    asOf: updatedAt ? Date.parse(updatedAt) : undefined,
  };
  return { services, patient, care, policy, changedAt, sends, token: randomUUID() };
}

/** The machine is not told when a team changes its policy or gains an address, so triage looks for itself. */
function findNextLook({ state }: Outcome, now: number): number {
  const { episodes, watchedSince, care } = state;
  const daily = watchedSince + (Math.floor((now - watchedSince) / DAY_MS) + 1) * DAY_MS;
  const looks = episodes.flatMap((alert) => {
    if (isUnheard(alert)) return now + clamp(now - (alert.sentAt ?? 0), 2 * MINUTE_MS, 4 * HOUR_MS);
    // A reminder that is overdue is waiting for the team's hours.
    return alert.remindAt === undefined ? [] : alert.remindAt > now ? alert.remindAt : now + HOUR_MS;
  });
  return Math.min(care.discharged ? Number.POSITIVE_INFINITY : daily, ...looks);
}

/** The record after the patient's present care and these events. */
export function applyEvents(
  { care, policy }: Pick<Worker, "care" | "policy">,
  record: TriageRecord,
  events: readonly TriageEvent[],
  now: number,
): { record: TriageRecord; refused?: Refusal } {
  let outcome = advance({ ...record.state, policy }, { type: "care", care, policy }, now);
  const outbox = [...record.outbox, ...outcome.journal];
  for (const event of events) {
    outcome = advance(outcome.state, event, now);
    outbox.push(...outcome.journal);
  }
  const { policy: _policy, ...state } = outcome.state;
  // Work that was overdue stays so, until an event that lets time pass has done it.
  const passesTime = events.some(({ type }) => type === "tick" || type === "reading");
  const overdue = !passesTime && record.wakeAt !== undefined && record.wakeAt <= now ? [record.wakeAt] : [];
  const wakeAt = Math.min(outcome.wakeAt, findNextLook(outcome, now), ...overdue);
  const movedTo = state.care.team === record.state.care.team ? record.movedTo : state.care.team;
  return {
    record: { ...record, state, outbox, movedTo, wakeAt: Number.isFinite(wakeAt) ? wakeAt : undefined },
    refused: outcome.refused,
  };
}

/**
 * Gives events to the machine, and stores its new state with its outbox in one conditional write. That write also takes
 * or gives up the lease on sending. If the outbox is `full`, nothing has been decided.
 */
export async function storeEvents(
  worker: Worker,
  events: readonly TriageEvent[] | ((record: TriageRecord) => TriageEvent[]),
  afterFlush?: (record: TriageRecord) => TriageRecord,
): Promise<{ record: TriageRecord; refused?: Refusal; full?: boolean }> {
  const { services, patient, token, sends } = worker;
  let [refused, full]: [Refusal?, boolean?] = [];
  const record = await updateTriageRecord(services, patient, (stored) => {
    const [current, now] = [afterFlush?.(stored) ?? stored, services.now().getTime()];
    full = !afterFlush && JSON.stringify(current.outbox).length > MOST_OUTBOX_LETTERS;
    if (full) return current;
    const applied = applyEvents(worker, current, typeof events === "function" ? events(current) : events, now);
    refused = applied.refused;
    if (current.lease && current.lease.token !== token && current.lease.until > now) return applied.record;
    return {
      ...applied.record,
      lease: sends && hasMessages(applied.record) ? { token, until: now + LEASE_MS } : undefined,
    };
  });
  return { record, refused, full };
}
