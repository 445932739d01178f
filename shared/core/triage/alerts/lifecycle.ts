import { isoTime } from "../../time/days.ts";
import type { AlertChange, FindingChange } from "../engine/step.ts";
import type { Action, Alert, AlertEvent } from "./alert.ts";
import { firstAndLatest, joinEvidence } from "./explanation.ts";

const MOST_EVENTS = 20;

/** An alert after a change, and the event that the team must be told of, if any. */
export interface Outcome {
  alert: Alert;
  news?: "opened" | "worsened" | "recurred";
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
function reopen<T extends Alert>(alert: T, event: AlertEvent): T {
  return withEvent(
    { ...alert, status: "open", acknowledged: undefined, resolved: undefined, escalatedAt: undefined },
    event,
  );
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
): Outcome {
  const at = isoTime(change.at);
  const alert: Alert = {
    ...owner,
    rule: change.rule,
    status: "open",
    ...change.explanation,
    ...headline(change),
    openedAt: at,
    lastSeenAt: isoTime(change.seenAt),
    events: [{ type: "opened", at }],
  };
  return { alert, news: change.quiet ? undefined : "opened" };
}

function addFinding(alert: Alert, change: FindingChange, at: string): Outcome {
  const { explanation, adds, quiet } = change;
  const { readings, discarded, unverified } = adds ? joinEvidence(alert, explanation) : explanation;
  const lastSeenAt = isoTime(Math.max(change.seenAt, Date.parse(alert.lastSeenAt)));
  const joined = { ...alert, readings, discarded, unverified, lastSeenAt };
  // Someone acknowledged or resolved it while this reading was being judged, and so without having seen it.
  const overtaken =
    !quiet && change.assumed !== undefined && change.assumed !== alert.status && alert.status !== "open";
  const news =
    change.type === "worsened" && !alert.quiet
      ? "worsened"
      : change.type === "worsened" || overtaken
        ? "recurred"
        : undefined;
  if (news) {
    const told = change.type === "worsened" ? headline(change) : {};
    return { alert: reopen({ ...joined, ...told }, { type: news, at }), news };
  }
  // A condition's summary follows its readings. An extreme's stays the one that the team was told of.
  const current = adds ? {} : headline({ ...change, quiet: alert.quiet });
  return { alert: { ...joined, ...current } };
}

export function changeAlert(alert: Alert, change: AlertChange): Outcome {
  const at = isoTime(change.at);
  if (change.type === "ended") {
    const ended = { ...alert, endedAt: at };
    const resolves = change.resolves && alert.status !== "resolved";
    return { alert: resolves ? resolveAlert(ended, { at, note: "The rule is no longer met." }) : ended };
  }
  if (change.type === "revised") {
    const { reading } = change;
    const evidence = joinEvidence(
      alert,
      reading.cause ? { readings: [], discarded: [reading] } : { readings: [reading], discarded: [] },
    );
    const note = `Recording ${reading.recordingId} was revised, and no longer meets the rule.`;
    return { alert: withEvent({ ...alert, ...evidence }, { type: "revised", at, note }) };
  }
  return addFinding(alert, change, at);
}
