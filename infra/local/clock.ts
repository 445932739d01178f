import type { Services } from "../../shared/backend/services.ts";
import { DUE_SHARDS } from "../../shared/backend/store/dynamodb/keys.ts";
import { queryOnce } from "../../shared/backend/store/dynamodb/table.ts";
import { SWEEP_EVERY_SECONDS } from "../../shared/backend/wiring.ts";

/** A clock that can be moved on. */
export interface Clock {
  now(): Date;
  advance(ms: number): void;
}

/** Shows the same time until it is moved. */
export function standingClock(start: Date): Clock {
  let timeMs = start.getTime();
  return {
    now: () => new Date(timeMs),
    advance(ms) {
      timeMs += ms;
    },
  };
}

/** When the sweep next has work, from a given time on. In ms since the epoch, and infinite if it has none. */
async function findNextDue(services: Services, fromMs = 0): Promise<number> {
  const between = [new Date(fromMs).toISOString(), "9"] as const;
  const firsts = await Promise.all(
    DUE_SHARDS.map((partition) => queryOnce(services, { index: "due", partition, between, limit: 1 })),
  );
  return Math.min(...firsts.flatMap(({ items }) => items.map(({ dueAt }) => Date.parse(String(dueAt)))));
}

export interface Workers {
  sweep(): Promise<void>;
  /** Resolves once every queued message has been handled. */
  drainQueues(): Promise<void>;
}

/** Work that comes due at once is swept again at once, this often. What is due even then waits for the next sweep. */
const MOST_SWEEPS_AT_ONE_TIME = 3;

/** Jumps from one due time to the next and does the work of each, so that idle time costs nothing. */
export async function passTime(services: Services, clock: Clock, ms: number, workers: Workers): Promise<void> {
  let leftMs = ms;
  let sweeps = 0;
  for (;;) {
    await workers.drainQueues();
    const nowMs = clock.now().getTime();
    const untilDueMs = (await findNextDue(services)) - nowMs;
    const stuck = untilDueMs <= 0 && sweeps >= MOST_SWEEPS_AT_ONE_TIME;
    const stepMs = stuck
      ? Math.min(1000 * SWEEP_EVERY_SECONDS, (await findNextDue(services, nowMs + 1)) - nowMs)
      : Math.max(0, untilDueMs);
    if (stepMs > leftMs) return clock.advance(leftMs);
    clock.advance(stepMs);
    leftMs -= stepMs;
    sweeps = untilDueMs > 0 ? 1 : sweeps + 1;
    await workers.sweep();
  }
}
