import { DAY_MS } from "../core/time/local-time.ts";
import { adviseOffline, isPast, screenReported } from "./advice.ts";
import { fromBase64, toBase64 } from "./base64.ts";
import { readMeasurement } from "./bluetooth.ts";
import type { Advice, DeviceInfo, FileHints, Outcome, Reading, Receipt, Reported } from "./types.ts";

/** A reading or a file in the queue. What it sends is fixed when it is made, so that every try is the same recording. */
export interface Entry {
  key: string;
  /** The body of `POST /v1/readings`, or a file's hints. */
  body: FileHints;
  /** Its bytes lie under a key of their own. */
  file?: { sha256: string; bytes: number; uploaded?: boolean };
  reported?: Reported;
  measuredAt: string;
  /** Set where the monitor's clock stamped it: how far that clock's face runs ahead of UTC here, if known. */
  monitor?: { aheadMs?: number };
  receipt?: Receipt;
  refusal?: Advice & { problem: string };
  /** When it needed no more sending. */
  settledAt?: string;
}

export const ENTRY_KEYS = "entry-";

/** The backend takes a time outside this for a clock that is not set. */
const PLAUSIBLE_AGE_MS = 365 * DAY_MS;

let made = 0;

/** Keys sort in the order of their making. */
function makeKey(): string {
  return `${ENTRY_KEYS}${Date.now()}-${String(made++).padStart(6, "0")}-${crypto.randomUUID()}`;
}

/** A clock's face, such as 2026-12-01T08:05:00, as if it were UTC. */
const parseFace = (face: string): number => Date.parse(`${face.replace(" ", "T")}Z`);

function toMeasuredAt(time: number): string {
  const ageMs = Date.now() - time;
  return new Date(ageMs >= 0 && ageMs <= PLAUSIBLE_AGE_MS ? time : Date.now()).toISOString();
}

function readBytes(base64: string): Uint8Array {
  try {
    return fromBase64(base64);
  } catch {
    return new Uint8Array();
  }
}

export function makeEntry({ recordedAt = new Date().toISOString(), ...hints }: FileHints): Entry {
  const measuredAt = toMeasuredAt(Date.parse(recordedAt));
  return { key: makeKey(), body: { ...hints, recordedAt }, reported: hints.reported, measuredAt };
}

export function makeReadingEntry({ bluetooth, monitorClock, ...reading }: Reading, timeZone?: string): Entry {
  if (bluetooth === undefined) return makeEntry(reading);
  const base64 = typeof bluetooth === "string" ? bluetooth : toBase64(bluetooth);
  const { reported, wallTime } = readMeasurement(readBytes(base64));
  const entry = { ...makeEntry({ ...reading, bluetooth: base64 }), reported };
  if (!wallTime) return entry;
  const faceAheadMs = (face: string): number => parseFace(face) - Date.now();
  const aheadMs = monitorClock && parseFace(monitorClock) ? faceAheadMs(monitorClock) : undefined;
  // Swedish dates are written as ISO 8601 has them.
  const zoneAheadMs = faceAheadMs(new Date().toLocaleString("sv", { timeZone }));
  return {
    ...entry,
    // With no time of this device's in it, a reading that the monitor hands over again is the same recording.
    body: { ...entry.body, recordedAt: undefined },
    monitor: { aheadMs },
    measuredAt: toMeasuredAt(parseFace(wallTime) - (aheadMs ?? zoneAheadMs)),
  };
}

/** The time now, on the clock that stamped the entry. Undefined where that clock cannot be read. */
export function findSentAt({ monitor }: Entry): string | undefined {
  if (!monitor) return new Date().toISOString();
  return monitor.aheadMs === undefined ? undefined : new Date(Date.now() + monitor.aheadMs).toISOString().slice(0, 19);
}

/** The backend's advice where it has answered, and the client's own until then. */
export function adviseOnEntry(entry: Entry, info: DeviceInfo | undefined): Advice {
  const { receipt, refusal, reported, body, measuredAt } = entry;
  const ageMs = Date.now() - Date.parse(measuredAt);
  const { advice, adviceCode } = receipt ?? refusal ?? {};
  if (advice && info && isPast(ageMs, info.limits)) return { advice: info.advice.past, adviceCode: "past" };
  if (advice || receipt) return { advice, adviceCode };
  return info ? adviseOffline({ reported, symptoms: body.symptoms, ageMs }, info) : {};
}

export function toOutcome(entry: Entry, info: DeviceInfo | undefined, stored: boolean): Outcome {
  const { key, body, file, reported, measuredAt, receipt, refusal, settledAt } = entry;
  const arrived = receipt && (!file || file.uploaded || settledAt);
  return {
    key,
    delivery: refusal ? "refused" : arrived ? "delivered" : "waiting",
    stored,
    measuredAt,
    settledAt,
    reported: reported && screenReported(reported),
    symptoms: body.symptoms,
    ...adviseOnEntry(entry, info),
    retake: receipt?.retake,
    receipt,
    problem: refusal?.problem,
  };
}
