import { isoTime } from "../../time/days.ts";
import type { AlertChange, FindingChange } from "../engine/step.ts";
import { answerFurtherDanger } from "../promise/reminders.ts";
import type { Policy } from "../rules/rule.ts";
import type { Action, Alert, AlertEvent } from "./alert.ts";
import { firstAndLatest, joinEvidence } from "./explanation.ts";
import { highlightFindings, highlightRepeat, highlightRevision } from "./highlights.ts";

const MOST_EVENTS = 20;

/** An alert after a change, and the event that the team must be told of, if any. */
export interface AlertOutcome {
  alert: Alert;
  news?: "opened" | "worsened" | "recurred";
  /** A further danger has joined it while it goes unanswered, so its next reminder comes sooner. */
  hasten?: boolean;
}

export function withEvent<T extends Alert>(alert: T, event: AlertEvent): T {
  return { ...alert, events: firstAndLatest([...alert.events, event], MOST_EVENTS) };
}

export function acknowledgeAlert<T extends Alert>(alert: T, action: Action): T {
  return withEvent({ ...alert, status: "acknowledged", acknowledged: action }, { type: "acknowledged", ...action });
}

export function resolveAlert<T extends Alert>(alert: T, action: Action): T {
  return withEvent({ ...alert, status: "resolved", resolved: action }, { type: "resolved", ...action });
}

/** Who had acknowledged or resolved it stays in its events. */
function openAgain<T extends Alert>(alert: T, event: AlertEvent): T {
  const escalatedAt = alert.status === "open" ? alert.escalatedAt : undefined;
  return withEvent({ ...alert, status: "open", acknowledged: undefined, resolved: undefined, escalatedAt }, event);
}

export function reopenAlert<T extends Alert>(alert: T, action: Action): T {
  return openAgain(alert, { type: "reopened", ...action });
}

/** What is past or only reprocessed is never shown as urgent, and says why. */
function headline({
  explanation,
  quiet,
  seenAt,
}: FindingChange): Pick<Alert, "severity" | "summary" | "limits" | "figures" | "quiet"> {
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

export function openAlert(
  owner: Pick<Alert, "id" | "patientId" | "team">,
  change: FindingChange & { at: number },
): AlertOutcome {
  const at = isoTime(change.at);
  const alert: Alert = {
    ...owner,
    rule: change.rule,
    status: "open",
    ...change.explanation,
    ...headline(change),
    ...highlightFindings({}, change.subject ? [change.subject] : change.explanation.readings, change.side),
    danger: change.danger,
    openedAt: at,
    lastSeenAt: isoTime(change.seenAt),
    events: [{ type: "opened", at }],
  };
  return { alert, news: change.quiet ? undefined : "opened" };
}

function addFinding(alert: Alert, change: FindingChange & { at: number }, policy: Policy): AlertOutcome {
  const { explanation, subject, side, adds, quiet } = change;
  const { readings, discarded, unverified } = adds ? joinEvidence(alert, explanation) : explanation;
  const lastSeenAt = isoTime(Math.max(change.seenAt, Date.parse(alert.lastSeenAt)));
  const highlights = subject
    ? highlightFindings(alert, [...alert.readings, subject], side)
    : highlightFindings({}, readings, side);
  const danger = alert.danger ?? change.danger;
  const joined = { ...alert, ...highlights, readings, discarded, unverified, lastSeenAt, danger };
  const at = isoTime(change.at);
  if (change.type === "worsened") {
    const news = alert.quiet ? "recurred" : "worsened";
    return { alert: openAgain({ ...joined, ...headline(change) }, { type: news, at }), news };
  }
  // Someone acknowledged or resolved it while this reading was being judged, and so without having seen it.
  const overtaken =
    !quiet && change.assumed !== undefined && change.assumed !== alert.status && alert.status !== "open";
  const answer = change.untold ? answerFurtherDanger(alert, change.at, policy) : "wait";
  if (overtaken || answer === "send") return { alert: openAgain(joined, { type: "recurred", at }), news: "recurred" };
  // A condition's summary follows its readings. An extreme's stays the one that the team was told of.
  const current = adds ? {} : headline({ ...change, quiet: alert.quiet });
  return { alert: { ...joined, ...current }, hasten: answer === "hasten" };
}

export function changeAlert(alert: Alert, change: AlertChange, policy: Policy): AlertOutcome {
  const at = isoTime(change.at);
  if (change.type === "ended") {
    const ended = { ...alert, endedAt: at };
    const resolves = change.resolves && alert.status !== "resolved";
    return { alert: resolves ? resolveAlert(ended, { at, note: "The rule is no longer met." }) : ended };
  }
  if (change.type === "followed") {
    return { alert: { ...alert, ...highlightRepeat(alert, change.reading, change.normal) } };
  }
  if (change.type === "revised") {
    const { reading } = change;
    const evidence = joinEvidence(
      alert,
      reading.cause ? { readings: [], discarded: [reading] } : { readings: [reading], discarded: [] },
    );
    const note = `Recording ${reading.recordingId} was revised, and no longer meets the rule.`;
    const revised = {
      ...alert,
      ...evidence,
      ...highlightRevision(alert, reading),
      withdrawn: change.withdrawn || undefined,
    };
    return { alert: withEvent(revised, { type: "revised", at, note }) };
  }
  return addFinding(alert, change, policy);
}
