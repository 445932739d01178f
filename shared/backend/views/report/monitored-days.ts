import { addDays, localTimeOf } from "../../../core/time/local-time.ts";
import type { Period } from "../../api/http/period.ts";
import type { JournalEntry } from "../../store/items/journal.ts";
import type { Patient } from "../../store/items/patients.ts";

/** From `start`, and until just before `end`, in ms since the epoch. */
interface Stretch {
  start: number;
  end: number;
}

const NEVER = Number.POSITIVE_INFINITY;

/** When monitoring next runs after an entry, for those entries that start or stop it. A pause's `until` is its last instant. */
function findRestart({ type, at, until }: JournalEntry): number | undefined {
  if (type === "paused") return until ? Date.parse(until) + 1 : NEVER;
  if (type === "discharged") return NEVER;
  return type === "resumed" || type === "readmitted" ? Date.parse(at) : undefined;
}

function findMonitoredStretches({ enrolledAt, dischargedAt }: Patient, journal: readonly JournalEntry[]): Stretch[] {
  const stretches: Stretch[] = [];
  let start = Date.parse(enrolledAt);
  for (const entry of journal.toSorted(
    (one, other) => Date.parse(one.at) - Date.parse(other.at) || one.number - other.number,
  )) {
    const restart = findRestart(entry);
    if (restart === undefined) continue;
    stretches.push({ start, end: Date.parse(entry.at) });
    start = restart;
  }
  return [...stretches, { start, end: dischargedAt ? Date.parse(dischargedAt) : NEVER }];
}

/** The patient's own dates in a period, up to now, for any part of which they were enrolled and not paused. */
export function listMonitoredDates(
  patient: Patient,
  journal: readonly JournalEntry[],
  period: Period,
  now: Date,
): string[] {
  const dates = new Set<string>();
  for (const { start, end } of findMonitoredStretches(patient, journal)) {
    const [first, last] = [
      Math.max(start, Date.parse(period.from)),
      Math.min(end - 1, Date.parse(period.to), now.getTime()),
    ];
    if (first > last) continue;
    const [firstDate, lastDate] = [first, last].map((time) => localTimeOf(time, patient.timeZone).date);
    for (let date = firstDate; date <= lastDate; date = addDays(date, 1)) dates.add(date);
  }
  return [...dates];
}
