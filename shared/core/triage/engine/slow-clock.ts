import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { type History, readingsSince } from "../baseline/history.ts";
import type { TriageReading } from "../reading.ts";
import type { Policy } from "../rules/rule.ts";

/** Set by hand. */
const SLOW_CLOCK = {
  /** Readings that arrive closer together than this are one upload of a backlog. */
  apartMs: 2 * MINUTE_MS,
  /** The most by which the delay before uploading may vary. */
  mostJitterMs: 6 * HOUR_MS,
  lookBackMs: 30 * DAY_MS,
};

/** A reading is late by its age on receipt: a delay on this side must never change how it is treated. */
export function isLate(time: number, receivedAt: number, { backlogHours }: Policy): boolean {
  return receivedAt - time > backlogHours * HOUR_MS;
}

/**
 * Whether a reading that seems old was more likely taken just now, on a slow clock. A backlog's readings arrive together
 * and differ in age. A slow clock's arrive one by one, and each seems as old as the last that the device sent.
 */
export function showsSlowClock({ id, time, receipt }: TriageReading, history: History): boolean {
  if (!receipt) return false;
  const others = readingsSince(history, time - SLOW_CLOCK.lookBackMs)
    .flatMap((other) =>
      other.id !== id && other.receipt?.deviceId === receipt.deviceId ? { ...other.receipt, time: other.time } : [],
    )
    .sort((left, right) => left.at - right.at);
  const neighbours = [
    others.findLast(({ at }) => at <= receipt.at - SLOW_CLOCK.apartMs),
    others.find(({ at }) => at >= receipt.at + SLOW_CLOCK.apartMs),
  ];
  return neighbours.some((other) => {
    if (!other) return false;
    const jitterMs = Math.abs(other.at - other.time - (receipt.at - time));
    return jitterMs <= Math.min(Math.abs(other.at - receipt.at) / 2, SLOW_CLOCK.mostJitterMs);
  });
}
