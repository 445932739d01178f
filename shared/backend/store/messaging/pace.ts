import { randomUUID } from "node:crypto";
import type { Services } from "../../services.ts";
import { FUNCTIONS } from "../../wiring.ts";
import { updatePace } from "./notices.ts";

/** A token bucket, set by hand well below the 10 messages a second at which SNS suspends an email subscription. */
export const PACE = { burst: 3, intervalMs: 2000 };

/** A lease outlives the function that took it, and no more. */
const LEASE_MS = 1000 * FUNCTIONS.notify.timeoutSeconds;

/** A time this far ahead was written by a clock that has since been set back. */
const unlessFarAhead = (time: number, now: number): number => (time > now + 2 * LEASE_MS ? 0 : time);

/**
 * Runs `send` if the address may be sent a message now and nobody else is sending it one. Gives what `send` gave,
 * or undefined where the caller must come back later.
 */
export async function sendInTurn<Outcome extends { sent: boolean }>(
  services: Services,
  subscriptionId: string,
  send: () => Promise<Outcome>,
): Promise<Outcome | undefined> {
  const token = randomUUID();
  const taken = await updatePace(services, subscriptionId, (pace) => {
    const now = services.now().getTime();
    if (unlessFarAhead(pace.lease?.until ?? 0, now) > now) return undefined;
    const restedAt = unlessFarAhead(pace.restedAt, now);
    const allowedAt = restedAt - (PACE.burst - 1) * PACE.intervalMs;
    if (allowedAt <= now) return { restedAt, lease: { token, until: now + LEASE_MS } };
    const dueAt = new Date(allowedAt).toISOString();
    return pace.dueAt === dueAt ? undefined : { restedAt, dueAt };
  });
  if (taken?.lease?.token !== token) return undefined;
  // An attempt that throws may have reached the address all the same.
  let sent = true;
  try {
    const outcome = await send();
    sent = outcome.sent;
    return outcome;
  } finally {
    await updatePace(services, subscriptionId, ({ lease, restedAt }) =>
      lease?.token === token
        ? { restedAt: sent ? Math.max(restedAt, services.now().getTime()) + PACE.intervalMs : restedAt }
        : undefined,
    );
  }
}

/** Takes an address that has nothing left to be sent off the sweep's list. */
export async function clearTurn(services: Services, subscriptionId: string): Promise<void> {
  await updatePace(services, subscriptionId, (pace) => (pace.dueAt ? { ...pace, dueAt: undefined } : undefined));
}
