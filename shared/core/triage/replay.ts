import type { CsvReading } from "../formats/logs/csv.ts";
import { findDiscardingFlags } from "../quality/monitor/flags.ts";
import { DAY_MS, isoTime, localDay, MINUTE_MS } from "../time/days.ts";
import type { Explanation } from "./alerts/alert.ts";
import { advance } from "./machine/advance.ts";
import { pruneEpisodes } from "./machine/episodes.ts";
import { startTriage, type TriageEvent } from "./machine/state.ts";
import { type PolicyOverrides, resolvePolicy } from "./policy.ts";
import type { TriageReading } from "./reading.ts";
import type { Policy } from "./rules/rule.ts";
import type { RuleName } from "./rules/rules.ts";

/** Times further than this from the bulk of a file's come from a clock that was never set. */
const WRONG_CLOCK_DAYS = 5 * 365;

/** A row of a log, or as much of a recording as the rules need. */
export type PastReading = Omit<CsvReading, "line" | "clock"> &
  Partial<Omit<TriageReading, "revision" | "day">> & { line?: number };

export interface ReplayOptions {
  policy?: Policy | PolicyOverrides;
  /** The patients' time zone. By default, each time's own offset says which day it is. */
  timeZone?: string;
  /** When monitoring ends. By default that is at the last reading of any patient, and a doubted danger is seen out. */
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
  const times = new Float64Array(rows.map(({ time }) => time)).sort();
  let [best, start] = [[0, 0], 0];
  for (let at = 0; at < times.length; at++) {
    if (at > 0 && times[at] - times[at - 1] > WRONG_CLOCK_DAYS * DAY_MS) start = at;
    if (at - start >= best[1] - best[0]) best = [start, at];
  }
  return [times[best[0]], times[best[1]]];
}

/** A row has no waveform to overrule the monitor's warnings, unless its verdict says that one was checked. */
function applyFlags(row: PastReading, { ignoreFlags }: Policy): PastReading {
  const { flags, verdict } = row;
  if (!flags) return row;
  const [cause] = verdict === "unverified" ? findDiscardingFlags(flags, ignoreFlags) : [];
  const irregular = flags.includes("irregular-pulse") && !ignoreFlags.includes("irregular-pulse");
  return { ...row, ...(cause && { verdict: "unreliable", cause }), ...(irregular && { rhythm: "irregular" }) };
}

function contentOf(row: PastReading): string {
  const { systolic, diastolic, pulse, verdict, rhythm, rToS1Ms, rToS2Ms, symptoms, events } = row;
  return [systolic, diastolic, pulse, verdict, rhythm, rToS1Ms, rToS2Ms, symptoms, events?.length].join();
}

/** Rows of the same time are taken in the order of their content, so that a file's order cannot matter. 0 for copies. */
function compareRows(left: PastReading, right: PastReading): number {
  return (
    left.time - right.time || (contentOf(left) < contentOf(right) ? -1 : Number(contentOf(left) > contentOf(right)))
  );
}

/** One patient's rows in order of time, each once. One with a wrong clock is flagged, and put after the row before it. */
function toTriageReadings(rows: readonly PastReading[], policy: Policy, timeZone?: string): TriageReading[] {
  const [first, last] = plausibleSpan(rows);
  const lines = new Set<number>();
  const taken: { row: PastReading; reading: TriageReading }[] = [];
  let time = first;
  for (const [at, given] of rows.entries()) {
    const row = applyFlags(given, policy);
    const { patient: _patient, line = at + 1, utcOffsetMinutes = 0, flags: _flags, average, ...values } = row;
    if (average) continue;
    const plausible = row.time >= first && row.time <= last;
    time = plausible ? row.time : time + 1;
    const day = timeZone ? localDay(time, timeZone) : Math.floor((time + utcOffsetMinutes * MINUTE_MS) / DAY_MS);
    // Two readings can share a line.
    const id = row.id ?? (lines.has(line) ? `line ${line}, reading ${at + 1}` : `line ${line}`);
    lines.add(line);
    const clock = plausible ? row.clock : "implausible";
    const receipt = { deviceId: "", at: time, stamp: clock ? undefined : time };
    const kind = row.kind ?? "blood-pressure";
    taken.push({ row, reading: Object.assign(values, { kind, id, revision: 1, time, day, clock, receipt }) });
  }
  return taken
    .sort((left, right) => compareRows(left.row, right.row))
    .filter(({ row }, at) => at === 0 || compareRows(taken[at - 1].row, row) !== 0)
    .map(({ reading }) => reading)
    .sort((left, right) => left.time - right.time);
}

function replayPatient(
  patient: string,
  readings: readonly TriageReading[],
  policy: Policy,
  until: number,
  seeOutDoubts: boolean,
): ReplayedAlert[] {
  const alerts: ReplayedAlert[] = [];
  const care = { team: "", timeZone: "UTC" };
  let state = startTriage(patient, care, policy, readings[0].time);
  let wakeAt = Number.POSITIVE_INFINITY;
  // No message is reported as sent, so no reminder falls due.
  function step(event: TriageEvent, now: number): void {
    const outcome = advance(state, event, now);
    ({ state, wakeAt } = outcome);
    for (const entry of outcome.journal) {
      if ((entry.type !== "opened" && entry.type !== "worsened") || entry.found.quiet) continue;
      alerts.push({
        patient,
        time: isoTime(now),
        rule: entry.standing.rule,
        event: entry.type,
        ...entry.found.explanation,
      });
      // Nobody resolves these alerts, so the old ones are forgotten as if somebody had.
      state = { ...state, episodes: pruneEpisodes(state.episodes, () => false) };
    }
  }
  function runTimers(before: number): void {
    while (wakeAt < before) step({ type: "tick" }, wakeAt);
  }
  for (const reading of readings) {
    if (reading.time > until) break;
    runTimers(reading.time);
    step({ type: "reading", reading, receivedAt: reading.time }, reading.time);
  }
  runTimers(until + 1);
  if (seeOutDoubts) {
    step({ type: "care", care: { ...care, discharged: true }, policy }, until);
    runTimers(Number.POSITIVE_INFINITY);
  }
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
  const policy = resolvePolicy(options.policy);
  for (const [patient, own] of patients) {
    const readings = toTriageReadings(own, policy, options.timeZone);
    if (readings.length === 0) continue;
    const end = options.until ?? Math.max(until, readings[readings.length - 1].time);
    yield replayPatient(patient, readings, policy, end, options.until === undefined);
  }
}

/** The alerts that past readings would have opened. */
export function replay(rows: readonly PastReading[], options?: ReplayOptions): ReplayedAlert[] {
  return [...replayPatients(rows, options)].flat().filter(({ event }) => event === "opened");
}
