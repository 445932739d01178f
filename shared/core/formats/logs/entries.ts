import { groupBy } from "../../group-by.ts";
import { hasPressure, isPossiblePressure, isPossibleValue, type VitalSign } from "../../recording/possible-values.ts";
import { DAY_MS, MINUTE_MS } from "../../time/local-time.ts";
import type { CsvReading } from "./log.ts";
import type { LogReport } from "./report.ts";

/** A reading as a format gives it, before it is compared with the others. Here `average` is only the file's word. */
export interface LogEntry extends CsvReading {
  /** Set where the format gives each value apart, as Apple Health does, so that this is one part of a reading. */
  part?: boolean;
  /** Set where the row gave no clock time. */
  dateOnly?: boolean;
}

/** Set by hand: a monitor's three readings take up to six minutes, and a person's a little longer. */
const AVERAGE = { withinMs: 30 * MINUTE_MS, fewestParts: 2 };
/** Set by hand: an app writes the pulse within moments of the pressures. */
export const PULSE_WITHIN_MS = MINUTE_MS;

const SIGNS: readonly VitalSign[] = ["systolic", "diastolic", "pulse"];

/** The first place, in items that are in order of time, whose time is not before this one. */
export function findFirstFrom(items: readonly { time: number }[], time: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (items[middle].time < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

const byTime = (left: LogEntry, right: LogEntry): number => left.time - right.time;

/** Parts of one patient and time make a reading: the first systolic with the first diastolic, and so on. */
function joinParts(entries: LogEntry[], report: LogReport): LogEntry[] {
  const absorbed = new Set<LogEntry>();
  const parts = entries.filter(({ part }) => part);
  for (const together of groupBy(parts, ({ patient, time }) => `${time} ${patient}`).values()) {
    const heads = together.filter(({ systolic }) => systolic !== undefined);
    const lacking = heads.filter(({ diastolic }) => diastolic === undefined);
    const lone = together.filter(({ systolic, diastolic }) => systolic === undefined && diastolic !== undefined);
    for (const [at, entry] of lone.slice(0, lacking.length).entries()) {
      lacking[at].diastolic = entry.diastolic;
      absorbed.add(entry);
    }
  }
  for (const own of groupBy(parts, ({ patient }) => patient).values()) {
    const pressures = own.filter((entry) => hasPressure(entry) && !absorbed.has(entry) && entry.pulse === undefined);
    const pulses = own.filter((entry) => !hasPressure(entry)).sort(byTime);
    // Exact times are matched first, so that a reading with no pulse cannot take its neighbour's.
    for (const withinMs of [0, PULSE_WITHIN_MS]) {
      const free = pulses.filter((pulse) => !absorbed.has(pulse));
      let next = 0;
      for (const entry of pressures.filter(({ pulse }) => pulse === undefined).sort(byTime)) {
        next = Math.max(next, findFirstFrom(free, entry.time - withinMs));
        if (!(free[next]?.time <= entry.time + withinMs)) continue;
        entry.pulse = free[next].pulse;
        absorbed.add(free[next++]);
      }
    }
    // It may be a watch's, taken during exercise.
    for (const pulse of pulses.filter((entry) => !absorbed.has(entry))) {
      report.addNote("A pulse with no pressure beside it is left out", pulse.line);
      absorbed.add(pulse);
    }
  }
  return entries.filter((entry) => !absorbed.has(entry));
}

/** An average stays marked only if its parts are in the log. Alone, it is all that is known of that sitting. */
function markAverages(entries: LogEntry[], report: LogReport): void {
  if (!entries.some(({ average }) => average)) return;
  for (const own of groupBy(entries, ({ patient }) => patient).values()) {
    const singles = own.filter((entry) => !entry.average && !entry.clock && hasPressure(entry)).sort(byTime);
    for (const entry of own.filter(({ average }) => average)) {
      const [from, to] = entry.dateOnly ? [0, DAY_MS] : [AVERAGE.withinMs, AVERAGE.withinMs + 1];
      const parts = findFirstFrom(singles, entry.time + to) - findFirstFrom(singles, entry.time - from);
      if (parts < AVERAGE.fewestParts) entry.average = undefined;
      report.addNote(
        entry.average ? "An average does not count beside its parts" : "An average with no parts counts as a reading",
        entry.line,
      );
    }
  }
}

/** What monitors write in place of a value. */
export const ERROR_CODES = new Set([-1, 0, 255, 999, 2047, 2048, 65_535]);

/** From physiology: a patient with less could hardly take their own pressure. */
const LOWEST_LIKELY_DIASTOLIC = 25;

/** Names each value that the rules will screen out. A slip of the finger may have made it of a danger. */
export function reportImpossible(entries: LogEntry[], report: LogReport): void {
  for (const entry of entries) {
    const { systolic, diastolic, line } = entry;
    if (
      isPossiblePressure(entry) &&
      (diastolic ?? 0) >= LOWEST_LIKELY_DIASTOLIC &&
      isPossibleValue("pulse", entry.pulse)
    )
      continue;
    const impossible = SIGNS.filter((sign) => entry[sign] !== undefined && !isPossibleValue(sign, entry[sign]));
    const [slip] = impossible.filter((sign) => !ERROR_CODES.has(entry[sign] as number));
    const isPair = systolic !== undefined && diastolic !== undefined;
    const advice =
      isPair && systolic < 40 && diastolic < systolic
        ? "If it is in cmHg or kPa, write its unit."
        : "Correct it, or leave it empty.";
    if (slip) report.addProblem(line, `a ${slip} of ${entry[slip]} is impossible. ${advice}`, true);
    else if (impossible.length > 0) report.addNote("An error code does not count as a value", line);
    else if (isPair && !isPossiblePressure(entry))
      report.addProblem(
        line,
        `${systolic}/${diastolic} is impossible. The systolic comes first, and is the higher.`,
        true,
      );
    else if (isPair && diastolic < LOWEST_LIKELY_DIASTOLIC)
      report.addNote("A diastolic is so low that it may have lost a digit", line);
    else if (!isPair && !entry.part && hasPressure(entry) && !report.hasProblem(line))
      report.addNote("A reading has only one pressure", line);
  }
}

/** The last step of every format. */
export function toReadings(entries: LogEntry[], report: LogReport): CsvReading[] {
  const joined = entries.some(({ part }) => part) ? joinParts(entries, report) : entries;
  markAverages(joined, report);
  return joined.map((entry) => {
    const { patient, time, verdict, line } = entry;
    const reading: CsvReading = { patient, time, verdict, line };
    for (const sign of SIGNS) if (entry[sign] !== undefined) reading[sign] = entry[sign];
    if (entry.utcOffsetMinutes !== undefined) reading.utcOffsetMinutes = entry.utcOffsetMinutes;
    if (entry.rhythm) reading.rhythm = entry.rhythm;
    if (entry.flags) reading.flags = entry.flags;
    if (entry.symptoms) reading.symptoms = entry.symptoms;
    if (entry.average) reading.average = true;
    if (entry.clock) reading.clock = entry.clock;
    return reading;
  });
}
