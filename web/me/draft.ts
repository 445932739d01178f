import type { DeviceClient, Outcome, Reading } from "steadybeat/device";

/** Set by hand: how long a draft waits for the patient to finish. A danger's wait is the shorter. */
const HOLD_MS = { danger: 60_000, other: 10 * 60_000 };

/** What a patient has entered, while they still answer questions. It is stored already, and goes even if they walk away. */
export interface Draft {
  outcome: Outcome;
  /** Sends it as it is. More symptoms can still follow, and the measurement counts once. */
  abandon(): void;
  /** It was entered by mistake. One that has been let go stays, since what follows may be a new measurement. */
  withdraw(): Promise<void>;
  /** Holds it with these symptoms in place of any before. */
  amend(symptoms: string[]): Promise<void>;
  /** Queues the whole reading in its place. `signals` is the rest of a recording. */
  complete(symptoms: string[], signals?: object): Promise<Outcome>;
}

export async function startDraft(client: DeviceClient, entered: Reading): Promise<Draft> {
  const reading = { recordedAt: new Date().toISOString(), ...entered };
  const addSymptoms = (symptoms: string[]): Reading => ({
    ...reading,
    symptoms: symptoms.length > 0 ? symptoms : undefined,
  });
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** Undefined while nothing is held. */
  let heldUntil: number | undefined;

  async function hold(held: Reading): Promise<Outcome> {
    const outcome = await client.queueReading(held, { hold: true });
    const waitMs = outcome.adviceCode ? HOLD_MS.danger : HOLD_MS.other;
    heldUntil = Math.min(heldUntil ?? Number.POSITIVE_INFINITY, Date.now() + waitMs);
    clearTimeout(timer);
    timer = setTimeout(abandon, heldUntil - Date.now());
    return outcome;
  }

  function endHold(): boolean {
    const wasHeld = heldUntil !== undefined;
    heldUntil = undefined;
    clearTimeout(timer);
    return wasHeld;
  }

  function abandon(): void {
    if (!endHold()) return;
    client.release(draft.outcome.key);
    client.flush();
  }

  async function withdraw(): Promise<void> {
    if (endHold()) await client.remove(draft.outcome.key);
  }

  async function amend(symptoms: string[]): Promise<void> {
    const { key } = draft.outcome;
    draft.outcome = await hold(addSymptoms(symptoms));
    await client.remove(key);
  }

  async function complete(symptoms: string[], signals?: object): Promise<Outcome> {
    const whole = addSymptoms(symptoms);
    const queued = await (signals
      ? client.queueFile(new TextEncoder().encode(JSON.stringify({ ...whole, ...signals })), { ...whole })
      : client.queueReading(whole));
    endHold();
    await client.remove(draft.outcome.key);
    return queued;
  }

  const draft = { outcome: await hold(reading), abandon, withdraw, amend, complete };
  return draft;
}
