import type { CsvReading } from "../formats/logs/csv.ts";
import { DAY_MS, isoTime, localDay, MINUTE_MS } from "../time/days.ts";
import type { Explanation } from "./alerts/alert.ts";
import { advanceTriage, nextDueAt, startTriage } from "./engine/engine.ts";
import type { Handling } from "./engine/step.ts";
import { DEFAULT_POLICY } from "./policy.ts";
import type { TriageReading } from "./reading.ts";
import type { Policy } from "./rules/rule.ts";
import type { RuleName } from "./rules/rules.ts";

/** Times further than this from the bulk of a file's come from a clock that was never set. */
const WRONG_CLOCK_DAYS = 5 * 365;

export type PastReading = Omit<CsvReading, "line"> &
  Partial<Pick<TriageReading, "kind" | "cause" | "rToS1Ms" | "rToS2Ms">> & { line?: number };

export interface ReplayOptions {
  policy?: Policy;
  /** The patients' time zone. By default, each time's own offset says which day it is. */
  timeZone?: string;
  /** Silence and missed retakes are judged up to this time: by default, that of the last reading of any patient. */
  until?: number;
}

/** A notification that the team would have had, with the alert as it stood then. */
export interface ReplayedAlert extends Explanation {
  patient: string;
  /** When it was raised. */
  time: string;
  rule: RuleName;
  event: "opened" | "worsened";
}

/** The first and last time of the largest run of readings without a gap of years. */
function plausibleSpan(rows: readonly PastReading[]): [number, number] {
  const times = Float64Array.from(rows, ({ time }) => time).sort();
  let [best, start] = [[0, 0], 0];
  for (let at = 0; at < times.length; at++) {
    if (at > 0 && times[at] - times[at - 1] > WRONG_CLOCK_DAYS * DAY_MS) start = at;
    if (at - start >= best[1] - best[0]) best = [start, at];
  }
  return [times[best[0]], times[best[1]]];
}

/** One patient's rows in order of time, each once. One with a wrong clock is flagged, and put after the row before it. */
function toReadings(rows: readonly PastReading[], timeZone: string | undefined): TriageReading[] {
  const [first, last] = plausibleSpan(rows);
  const readings = new Map<string, TriageReading>();
  let time = first;
  for (const [at, row] of rows.entries()) {
    const { kind = "blood-pressure", verdict, cause, systolic, diastolic, pulse, rhythm, rToS1Ms, rToS2Ms } = row;
    const plausible = row.time >= first && row.time <= last;
    time = plausible ? row.time : time + 1;
    const content = [row.time, systolic, diastolic, pulse, verdict, rhythm, rToS1Ms, rToS2Ms].join();
    if (readings.has(content)) continue;
    const day = timeZone
      ? localDay(time, timeZone)
      : Math.floor((time + (row.utcOffsetMinutes ?? 0) * MINUTE_MS) / DAY_MS);
    const [id, clock] = [`line ${row.line ?? at + 1}`, plausible ? undefined : ("implausible" as const)];
    readings.set(content, {
      id,
      revision: 1,
      kind,
      time,
      day,
      clock,
      verdict,
      cause,
      systolic,
      diastolic,
      pulse,
      rhythm,
      rToS1Ms,
      rToS2Ms,
    });
  }
  // Rows of the same time are taken in the order of their content, so that a file's order cannot matter.
  return [...readings]
    .sort(([left], [right]) => (left < right ? -1 : 1))
    .map(([, reading]) => reading)
    .sort((left, right) => left.time - right.time);
}

const handlingOf = (): Handling => ({ status: "open" });

function replayPatient(
  patient: string,
  readings: readonly TriageReading[],
  policy: Policy,
  until: number,
): ReplayedAlert[] {
  const alerts: ReplayedAlert[] = [];
  let now = readings[0].time;
  let state = startTriage(now);
  function step(time: number, reading?: TriageReading): void {
    now = time;
    const result = advanceTriage(state, { now, policy, handlingOf }, reading && { reading, receivedAt: now });
    state = result.state;
    for (const change of result.changes) {
      if ((change.type !== "opened" && change.type !== "worsened") || change.quiet) continue;
      alerts.push({ patient, time: isoTime(now), rule: change.rule, event: change.type, ...change.explanation });
    }
  }
  function runTimers(before: number): void {
    for (let due = nextDueAt(state, now, policy); due < before; due = nextDueAt(state, now, policy)) step(due);
  }
  for (const reading of readings) {
    if (reading.time > until) break;
    runTimers(reading.time);
    step(reading.time, reading);
  }
  runTimers(until + 1);
  return alerts;
}

/**
 * Runs the rules over past readings as if each had arrived when it was taken, and nobody had handled any alert.
 * Gives one patient's notifications at a time, in order of time.
 */
export function* replayPatients(rows: readonly PastReading[], options: ReplayOptions = {}): Generator<ReplayedAlert[]> {
  const patients = new Map<string, PastReading[]>();
  for (const row of rows) {
    if (!patients.get(row.patient)?.push(row)) patients.set(row.patient, [row]);
  }
  const until = options.until ?? plausibleSpan(rows)[1];
  for (const [patient, own] of patients) {
    const readings = toReadings(own, options.timeZone);
    const end = options.until ?? Math.max(until, readings[readings.length - 1].time);
    yield replayPatient(patient, readings, options.policy ?? DEFAULT_POLICY, end);
  }
}

/** The alerts that past readings would have opened. */
export function replay(rows: readonly PastReading[], options?: ReplayOptions): ReplayedAlert[] {
  return [...replayPatients(rows, options)].flat().filter(({ event }) => event === "opened");
}
