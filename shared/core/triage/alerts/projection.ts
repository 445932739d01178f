import { isoTime } from "../../time/days.ts";
import { scoreVitals } from "../measures.ts";
import type { Alert, AlertEvent, AlertReading } from "./alert.ts";
import { joinEvidence } from "./explanation.ts";
import type { Found, JournalEntry } from "./journal.ts";

/** An alert is a projection of its journal's entries. Nothing here decides anything. */

const MOST_EVENTS = 20;

/** What is past or only reprocessed is never shown as urgent, and says why. */
function toHeadline({ explanation, quiet, seenAt }: Found): Partial<Alert> {
  const { severity, summary, limits, figures } = explanation;
  if (!quiet) return { severity, summary, limits, figures, quiet };
  const why =
    quiet === "backlog" ? `Arrived late, from ${isoTime(seenAt).slice(0, 10)} (UTC)` : "Found on reprocessing";
  return {
    severity: severity === "urgent" ? "warning" : severity,
    summary: `${why}: ${summary}`,
    limits,
    figures,
    quiet,
  };
}

const pickLater = (left: AlertReading | undefined, right: AlertReading): AlertReading =>
  left && left.time > right.time ? left : right;

function showFinding(alert: Alert, found: Found, opens: boolean): Partial<Alert> {
  const { explanation, side, subjectId, leads, seenAt } = found;
  const { readings, discarded, unverified } = explanation;
  const headline = leads ? toHeadline(found) : {};
  const subject = [...readings, ...discarded].find(({ recordingId }) => recordingId === subjectId);
  const before = opens ? 0 : Date.parse(alert.lastSeenAt);
  if (!subject) {
    const worst = side && readings.toSorted((left, right) => scoreVitals(left, side) - scoreVitals(right, side)).at(-1);
    const lastSeenAt = isoTime(Math.max(seenAt, before));
    return { ...headline, readings, discarded, unverified, worst, latest: readings.at(-1), lastSeenAt };
  }
  return {
    ...headline,
    ...joinEvidence(alert, explanation),
    worst: leads ? subject : alert.worst,
    latest: pickLater(alert.latest, subject),
    // A repeat that came before this reading no longer reassures.
    normalRepeat: alert.normalRepeat && subject.time < alert.normalRepeat.time ? alert.normalRepeat : undefined,
    lastSeenAt: isoTime(Math.max(seenAt, before + 1)),
  };
}

function showRevision(alert: Alert, reading: AlertReading): Partial<Alert> {
  const isIt = (shown?: AlertReading): boolean => shown?.recordingId === reading.recordingId;
  const revised = { ...reading, symptoms: alert.readings.find(isIt)?.symptoms ?? reading.symptoms };
  return {
    ...joinEvidence(
      alert,
      reading.cause ? { readings: [], discarded: [revised] } : { readings: [revised], discarded: [] },
    ),
    worst: isIt(alert.worst) ? revised : alert.worst,
    latest: isIt(alert.latest) ? revised : alert.latest,
  };
}

function showEntry(alert: Alert, entry: JournalEntry): Partial<Alert> {
  const at = isoTime(entry.at);
  if ("found" in entry) return { ...showFinding(alert, entry.found, entry.type === "opened"), endedAt: undefined };
  switch (entry.type) {
    case "followed": {
      const normalRepeat = alert.normalRepeat ?? (entry.normal ? entry.reading : undefined);
      return { latest: pickLater(alert.latest, entry.reading), normalRepeat };
    }
    case "acknowledged":
    case "resolved":
      return { [entry.type]: { at, by: entry.by, note: entry.note } };
    case "sent":
      return { notifiedAt: at, unheard: entry.unheard };
    case "escalated":
      return { notifiedAt: at, unheard: entry.unheard, escalatedAt: at };
    case "ended":
      return { endedAt: at };
    default:
      return "reading" in entry ? showRevision(alert, entry.reading) : {};
  }
}

/** Alerts from earlier releases have events without numbers. */
export const numberEvents = ({ events }: Alert): (AlertEvent & { number: number })[] =>
  events.map((event, number) => ({ number, ...event }));

/** What an entry adds to the alert's history, if anything. A reminder that follows a reminder only counts it up. */
function toEvent(alert: Alert, entry: JournalEntry): AlertEvent | undefined {
  const { type } = entry;
  if (type === "joined" || type === "followed" || type === "updated" || type === "ended" || type === "sent") return;
  const last = numberEvents(alert).at(-1);
  if (type === "escalated" && last?.type === type) return { ...last, count: (last.count ?? 1) + 1 };
  const { summary } = "found" in entry ? toHeadline(entry.found) : alert;
  const { by, note } = entry as Pick<AlertEvent, "by" | "note">;
  return {
    number: last ? last.number + 1 : 0,
    type,
    at: isoTime(entry.at),
    by,
    note,
    severity: alert.severity,
    summary,
  };
}

/** The alert's own list is bounded. It loses its oldest event without a note, or failing that its oldest note. */
function withEvent(alert: Alert, event: AlertEvent): AlertEvent[] {
  const events = [...numberEvents(alert).filter(({ number }) => number !== event.number), event];
  if (events.length <= MOST_EVENTS) return events;
  const older = events.slice(1, -MOST_EVENTS / 4);
  return events.toSpliced(
    1 +
      Math.max(
        0,
        older.findIndex(({ by, note }) => !by || !note),
      ),
    1,
  );
}

/** The alert after an entry of its journal, and the event that this adds to its history. */
export function project(
  before: Alert | undefined,
  entry: JournalEntry,
): { alert: Alert; event?: AlertEvent } | undefined {
  const at = isoTime(entry.at);
  const current =
    before ??
    (entry.type === "opened"
      ? { ...entry.standing, ...entry.found.explanation, version: 0, openedAt: at, lastSeenAt: at, events: [] }
      : undefined);
  if (!current) return undefined;
  const { danger, withdrawn, status } = entry.standing;
  const reopens = status === "open" && current.status !== "open";
  const alert: Alert = {
    ...current,
    ...(reopens && { acknowledged: undefined, resolved: undefined, escalatedAt: undefined }),
    ...showEntry(current, entry),
    ...entry.standing,
    danger,
    withdrawn,
    version: (current.version ?? 0) + 1,
  };
  const event = toEvent(alert, entry);
  return { alert: event ? { ...alert, events: withEvent(alert, event) } : alert, event };
}
