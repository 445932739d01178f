import * as z from "zod";
import { groupBy } from "../../../core/group-by.ts";
import { quantile, roundTo } from "../../../core/signal/statistics.ts";
import { MINUTE_MS } from "../../../core/time/local-time.ts";
import type { Alert } from "../../../core/triage/alerts/alert.ts";
import { severitySchema } from "../../../core/triage/rules/severity.ts";

const minutesSchema = z.number().nullable();

const responseSchema = z.object({
  opened: z.number(),
  acknowledged: z.number().describe("Those that staff acknowledged, or resolved without acknowledging"),
  waiting: z.number().describe("Those that nobody has answered, and that are still open"),
  minutesToAcknowledge: z.object({ median: minutesSchema, p90: minutesSchema, longest: minutesSchema }),
  longestWaitingMinutes: minutesSchema.describe("How long the oldest of those that are waiting has waited so far"),
});

export const alertResponseSchema = responseSchema.extend({
  bySeverity: z.record(severitySchema, responseSchema),
  byRule: z.record(z.string(), responseSchema).describe("The rule with most alerts first"),
});

/** How long an alert waited for a person, or has waited so far. */
interface Wait extends Pick<Alert, "rule" | "severity"> {
  state: "answered" | "waiting" | "ended";
  minutes: number;
}

/** An alert that began as a warning has waited as an urgent one only since it became so. */
function measureWait({ rule, severity, status, withdrawn, openedAt, events }: Alert, now: Date): Wait {
  const start = Math.max(
    0,
    events.findIndex((event) => (event.severity ?? severity) === severity),
  );
  const since = start > 0 ? events[start].at : openedAt;
  const answer = events.slice(start).find(({ type, by }) => by && (type === "acknowledged" || type === "resolved"));
  const minutes = ((answer ? Date.parse(answer.at) : now.getTime()) - Date.parse(since)) / MINUTE_MS;
  return {
    rule,
    severity,
    minutes,
    state: answer ? "answered" : status === "open" && !withdrawn ? "waiting" : "ended",
  };
}

function summarizeWaits(waits: readonly Wait[]): z.infer<typeof responseSchema> {
  const [answered, waiting] = ["answered", "waiting"].map((wanted) =>
    waits.filter(({ state }) => state === wanted).map(({ minutes }) => minutes),
  );
  const figure = (minutes: number[], share: number): number | null =>
    minutes.length > 0 ? roundTo(quantile(minutes, share), 1) : null;
  return {
    opened: waits.length,
    acknowledged: answered.length,
    waiting: waiting.length,
    minutesToAcknowledge: { median: figure(answered, 0.5), p90: figure(answered, 0.9), longest: figure(answered, 1) },
    longestWaitingMinutes: figure(waiting, 1),
  };
}

/** The groups of a rule each, the largest first. */
export function rankByRule<T extends Pick<Alert, "rule">>(alerts: readonly T[]): [string, T[]][] {
  return [...groupBy(alerts, ({ rule }) => rule)].sort(([, one], [, other]) => other.length - one.length);
}

export function measureResponse(alerts: readonly Alert[], now: Date): z.infer<typeof alertResponseSchema> {
  const waits = alerts.map((alert) => measureWait(alert, now));
  const ofSeverity = (wanted: string) => summarizeWaits(waits.filter(({ severity }) => severity === wanted));
  return {
    ...summarizeWaits(waits),
    bySeverity: { urgent: ofSeverity("urgent"), warning: ofSeverity("warning"), info: ofSeverity("info") },
    byRule: Object.fromEntries(rankByRule(waits).map(([rule, own]) => [rule, summarizeWaits(own)])),
  };
}
