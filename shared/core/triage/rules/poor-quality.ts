import * as z from "zod";
import { KEPT } from "../baseline/history.ts";
import { discardCause, isUsable, type TriageReading } from "../reading.ts";
import { conditionRule, type Finding } from "./rule.ts";

/** The latest readings that all have a fault. */
function findLatestRun(
  recent: readonly TriageReading[],
  isFaulty: (reading: TriageReading) => boolean,
): TriageReading[] {
  return recent.slice(recent.findLastIndex((reading) => !isFaulty(reading)) + 1);
}

function findCommonestCause(run: readonly TriageReading[]): [cause: string, count: number] {
  const counts = new Map<string, number>();
  for (const cause of run.map(discardCause)) counts.set(cause, (counts.get(cause) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] >= best[1] ? entry : best));
}

function onRun(run: TriageReading[]): Pick<Finding, "time" | "since" | "readings" | "grades"> {
  return { time: run[run.length - 1].time, since: run[0].time, readings: run, grades: [] };
}

/** Each kind has its own run: good chest recordings must not hide a cuff that never works. */
export const poorQuality = conditionRule({
  name: "poor-quality",
  schema: z.object({ inARow: z.int().min(2).max(KEPT.recentReadings) }),
  /** With one reading in ten discarded by chance, four in a row happen once in twenty years. */
  defaults: { inARow: 4 },
  judge({ history, policy }, { inARow }) {
    const findings: Finding[] = [];
    for (const kind of ["blood-pressure", "cardiac"] as const) {
      const { recent } = history[kind];
      const latest = recent.at(-1);
      if (!latest || (!latest.clock && isUsable(latest, policy))) continue;
      const count = ({ length }: TriageReading[]): string =>
        `${length}${length === KEPT.recentReadings ? " or more" : ""}`;
      const discarded = findLatestRun(recent, (reading) => !isUsable(reading, policy));
      const undated = findLatestRun(recent, ({ clock }) => clock === "implausible");
      if (discarded.length >= inARow) {
        const [cause, times] = findCommonestCause(discarded);
        findings.push({
          ...onRun(discarded),
          variant: kind,
          severity: "warning",
          summary: `${count(discarded)} ${kind} readings in a row were discarded. The commonest cause is ${cause} (${times}).`,
          figures: { inARow: discarded.length, cause },
        });
      }
      if (undated.length >= inARow) {
        findings.push({
          ...onRun(undated),
          variant: `${kind}-clock`,
          severity: "info",
          summary: `${count(undated)} ${kind} readings in a row came from a device whose clock is wrong. They enter no mean or baseline until it is set.`,
          figures: { inARow: undated.length, cause: "clock" },
        });
      }
    }
    return findings;
  },
});
