import { DAY_MS, localTimeOf } from "../../../core/time/local-time.ts";
import { toUtc } from "../../api/http/period.ts";
import type { Services } from "../../services.ts";
import { loadRecordings } from "../../store/items/current-recordings.ts";
import type { JournalEntry } from "../../store/items/journal.ts";
import { withStaffNames } from "../../store/items/staff-names.ts";
import type { ReportInput } from "./quality-report.ts";
import type { QualityReport } from "./schema.ts";
import { averagePressures } from "./tally.ts";

/** Set by hand: a drug for blood pressure takes two to four weeks to have its effect. */
const COMPARED_DAYS = 28;

/** Oldest first, each with the patient's own date. */
export function listTreatmentChanges(
  journal: readonly JournalEntry[],
  timeZone: string,
): (JournalEntry & { date: string })[] {
  return journal
    .filter(({ type }) => type === "treatment-change")
    .sort((one, other) => one.number - other.number)
    .map((change) => ({ ...change, date: localTimeOf(Date.parse(change.at), timeZone).date }));
}

/**
 * The period's changes of treatment, each with the mean on either side of it, which may reach outside the period.
 * Changes of one day, as of two drugs, do not cut each other's means short.
 */
export async function compareTreatments(
  services: Services,
  { patient, policy, journal, from, to }: ReportInput,
): Promise<QualityReport["treatmentChanges"]> {
  const all = listTreatmentChanges(journal, patient.timeZone);
  const changes = all.filter(({ at }) => at >= from && at <= to);
  if (changes.length === 0) return [];
  const reach = (at: string, sign: number): string => toUtc(Date.parse(at) + sign * COMPARED_DAYS * DAY_MS);
  const span = { from: reach(changes[0].at, -1), to: reach(changes[changes.length - 1].at, 1) };
  const recordings = await loadRecordings(services, patient.id, span);
  const averageBetween = (start: string, end: string) =>
    averagePressures(
      recordings.filter(({ time }) => time > start && time <= end),
      policy,
    );
  return withStaffNames(
    services,
    changes.map(({ at, date, by, text = "" }) => {
      const [earliest, latest] = [reach(at, -1), reach(at, 1)];
      const previous = all.findLast((other) => other.date < date && other.at > earliest);
      const next = all.find((other) => other.date > date && other.at < latest);
      const [before, after] = [averageBetween(previous?.at ?? earliest, at), averageBetween(at, next?.at ?? latest)];
      return { at, date, by, text, before, after };
    }),
  );
}
