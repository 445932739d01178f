import type { DeviceClient, Outcome, Reading } from "steadybeat/device";

/** Set by hand: how long numbers wait for the patient to finish. A danger's wait is the shorter. */
const HOLD_MS = { danger: 60_000, other: 10 * 60_000 };

/** Numbers whose patient is still answering questions. They are stored already, and go even if the patient walks away. */
export interface Draft {
  outcome: Outcome;
  /** Sends the numbers as they are. Symptoms can still follow, and the measurement counts once. */
  abandon(): void;
  /** The numbers were mistyped. */
  withdraw(): Promise<void>;
  /** Queues the whole reading in place of the numbers. `signals` is the rest of a recording. */
  complete(symptoms: string[], signals?: object): Promise<Outcome>;
}

export async function startDraft(client: DeviceClient, numbers: Reading): Promise<Draft> {
  const reading = { recordedAt: new Date().toISOString(), ...numbers };
  const outcome = await client.queueReading(reading, { hold: true });
  const timer = setTimeout(abandon, outcome.adviceCode ? HOLD_MS.danger : HOLD_MS.other);
  let isHeld = true;

  function abandon(): void {
    if (!isHeld) return;
    isHeld = false;
    client.release(outcome.key);
    client.flush();
  }

  async function withdraw(): Promise<void> {
    clearTimeout(timer);
    isHeld = false;
    await client.remove(outcome.key);
  }

  async function complete(symptoms: string[], signals?: object): Promise<Outcome> {
    const whole = { ...reading, symptoms: symptoms.length > 0 ? symptoms : undefined };
    const queued = await (signals
      ? client.queueFile(new TextEncoder().encode(JSON.stringify({ ...whole, ...signals })), whole)
      : client.queueReading(whole));
    await withdraw();
    return queued;
  }

  return { outcome, abandon, withdraw, complete };
}
