import { setTimeout as sleep } from "node:timers/promises";
import { remindPatient } from "../../reminders/remind.ts";
import { type Services, secondsFromNow } from "../../services.ts";
import { postponeDueItem } from "../../store/dynamodb/due.ts";
import { DUE_SHARDS, type Key, parsePatientKey } from "../../store/dynamodb/keys.ts";
import { queryDue } from "../../store/dynamodb/table.ts";
import { fillChangesIndex } from "../../store/items/recording-changes.ts";
import { subscriptionIdOfKey } from "../../store/messaging/notices.ts";
import { sendToDelivery, sendToTriage } from "../../store/messaging/queues.ts";
import { SWEEP_EVERY_SECONDS } from "../../wiring.ts";
import { HANDOVER_SECONDS } from "../ingest/handover.ts";
import { reconcileSubscriptions } from "../notify/reconcile.ts";
import { finishErasure } from "./erase.ts";
import { recoverRecording } from "./recover.ts";
import { wakePatientsAfterUpgrade } from "./upgrade.ts";

/** Set by hand: the longest that lost work waits once triage is back. */
const LONGEST_PAUSE_SECONDS = 900;

/** Each pause is twice the last, so that an outage of triage does not bury its queue in copies. */
const pauseAfter = (offers: number): number => Math.min(LONGEST_PAUSE_SECONDS, SWEEP_EVERY_SECONDS * 2 ** offers);

const HEAD_START_MS = 10_000;

/** An item that takes longer than this is left to finish, and the next is taken up beside it. */
const PATIENCE_MS = 1000;

export interface SweepOptions {
  /** After a crash: also takes up the recordings that are under way and not yet overdue. */
  recover?: boolean;
  /** What is left when this turns false stays due for the next sweep. */
  hasTime(): boolean;
}

/**
 * Offers whatever has come due. A recording goes back to the step that owes it work, an erasure is carried on,
 * and a notice sends its address to delivery. Any other item sends its patient to triage, which moves or clears the
 * item's `dueAt`. One failure holds up nothing else.
 */
export async function sweep(services: Services, { recover, hasTime }: SweepOptions): Promise<void> {
  const sentToTriage = new Set<string>();
  const sentToDelivery = new Set<string>();
  const offers: Promise<unknown>[] = [];
  const failures: unknown[] = [];
  const noteFailure = (error: unknown): unknown => failures.push(error);

  async function offerDueItem(key: Key): Promise<void> {
    const subscriptionId = subscriptionIdOfKey(key);
    if (subscriptionId) {
      if (!sentToDelivery.has(subscriptionId)) await sendToDelivery(services, { subscriptionId });
      return void sentToDelivery.add(subscriptionId);
    }
    const { patientId, type, parts } = parsePatientKey(key);
    if (type === "RECORDING") return recoverRecording(services, parts[0]);
    if (type === "CHANGES") return fillChangesIndex(services, patientId, hasTime);
    if (type === "REMINDERS") return remindPatient(services, patientId);
    if (type === "ERASURE") return void (await finishErasure(services, patientId));
    if (!sentToTriage.has(patientId)) await sendToTriage(services, { patientId }, "timers");
    sentToTriage.add(patientId);
    await postponeDueItem(services, key, pauseAfter);
  }

  async function offerInTurn(key: Key): Promise<void> {
    if (!hasTime()) throw new Error("More is due than one sweep can offer");
    offers.push(offerDueItem(key).catch(noteFailure));
    await Promise.race([offers.at(-1), sleep(PATIENCE_MS, undefined, { ref: false })]);
  }

  /** Timers and notices go first, so that one patient's thousand recordings hold up nobody's reminder. */
  async function sweepShard(shard: string): Promise<void> {
    const later: Key[] = [];
    for await (const key of queryDue(services, shard, secondsFromNow(services, recover ? HANDOVER_SECONDS : 0)))
      await (/^(RECORDING|REMINDERS|ERASURE|CHANGES)/.test(key.sk) ? later.push(key) : offerInTurn(key));
    for (const key of later) await offerInTurn(key);
  }

  // A head start, so that after an upgrade each address has its rate limit first. A slow SNS holds up nothing for long.
  const reconciled = reconcileSubscriptions(services).catch(noteFailure);
  await Promise.race([reconciled, sleep(HEAD_START_MS, undefined, { ref: false })]);
  await Promise.all(DUE_SHARDS.map((shard) => sweepShard(shard).catch(noteFailure)));
  await wakePatientsAfterUpgrade(services, hasTime).catch(noteFailure);
  await Promise.all([reconciled, ...offers]);
  if (failures.length > 0) throw new Error(`The sweep had ${failures.length} failures`, { cause: failures[0] });
}
