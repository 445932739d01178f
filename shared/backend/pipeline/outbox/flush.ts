import { listMessages } from "../../../core/triage/machine/lifecycle.ts";
import type { TriageEvent } from "../../../core/triage/machine/state.ts";
import { getPatient } from "../../store/items/patients.ts";
import { hasMessages, type TriageRecord } from "../../store/items/triage-record.ts";
import { sendNotification } from "../notify/notify.ts";
import { storeEvents, type Worker } from "../triage/store-events.ts";
import { moveResolvedAlerts, projectEntries } from "./project.ts";

/** Sends what is waiting, to the team that the patient has now. One failure holds up no other message. */
async function sendMessages(
  { services, patient }: Worker,
  { state }: TriageRecord,
  failures: unknown[],
): Promise<TriageEvent[]> {
  const sent: TriageEvent[] = [];
  const team = (await getPatient(services, patient.id))?.team;
  for (const message of listMessages(state)) {
    try {
      // An erased patient's alerts are owed to nobody.
      const { unheard } =
        team === undefined ? { unheard: undefined } : await sendNotification(services, { ...message, team });
      sent.push({ type: "sent", message, unheard });
    } catch (error) {
      failures.push(error);
    }
  }
  return sent;
}

/**
 * Flushes the outbox: shows its entries on the alerts, sends the messages if this worker holds the lease, and tells the
 * machine that they have left. A failure between the last two sends one twice, which is the lesser harm. Any number of
 * workers may do so at once, or stop at any point.
 */
export async function flushOutbox(given: Worker, stored: TriageRecord): Promise<TriageRecord> {
  const { services, patient } = given;
  const failures: unknown[] = [];
  let [worker, record] = [given, stored];
  const mustSend = (): boolean =>
    record.lease !== undefined && record.lease.token === worker.token && hasMessages(record);
  while (record.outbox.length > 0 || record.movedTo || mustSend()) {
    const { outbox, movedTo } = record;
    await projectEntries(services, outbox);
    const sent = mustSend() ? await sendMessages(worker, record, failures) : [];
    if (movedTo) await moveResolvedAlerts(services, patient.id, movedTo);
    if (failures.length > 0) worker = { ...worker, sends: false };
    const flushed = outbox.at(-1)?.sequence ?? 0;
    ({ record } = await storeEvents(worker, sent, (current) => ({
      ...current,
      outbox: current.outbox.filter(({ sequence }) => sequence > flushed),
      movedTo: current.movedTo === movedTo ? undefined : current.movedTo,
    })));
  }
  if (failures.length > 0) throw failures[0];
  return record;
}
