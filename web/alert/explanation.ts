import { actorName } from "../session/staff.ts";
import type { Alert, AlertEvent, Team } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Child, h } from "../ui/dom.ts";
import { count, dotted, formatTime } from "../ui/format.ts";
import { warningBanner } from "../ui/parts.ts";
import { capitalised, spellOut } from "../ui/words.ts";

/** A limit's words, and its unit. One that is not here is spelt out from its name. */
const LIMITS: Record<string, [words: string, unit?: string]> = {
  systolicAbove: ["Systolic above", "mmHg"],
  diastolicAbove: ["Diastolic above", "mmHg"],
  systolicAtMost: ["Systolic at or below", "mmHg"],
  diastolicBelow: ["Diastolic below", "mmHg"],
  systolicAtLeast: ["Mean systolic at or above", "mmHg"],
  diastolicAtLeast: ["Mean diastolic at or above", "mmHg"],
  atMost: ["Pulse at or below", "a minute"],
  atLeast: ["Pulse at or above", "a minute"],
  days: ["Over", "days"],
  changeMmHg: ["Systolic change looked for", "mmHg"],
  rToS1ChangeMs: ["Change looked for, R peak to first sound", "ms"],
  rToS2ChangeMs: ["Change looked for, R peak to second sound", "ms"],
  changeBpm: ["Change in pulse looked for", "a minute"],
  slowAtMost: ["Slow rhythm at or below", "a minute"],
  fastAtLeast: ["Fast rhythm at or above", "a minute"],
  seconds: ["For at least", "seconds"],
  fewestReadings: ["Fewest readings in the mean"],
  evidence: ["Strength of evidence needed"],
  learningDays: ["Baseline learned over", "days"],
  irregularReadings: ["Irregular readings needed"],
  newAfterDays: ["Counts as new after", "days without it"],
  inclusive: ["A reading at the limit counts"],
  sittings: ["Sittings in the mean"],
  dizzySystolicAtMost: ["Dizziness counts with a systolic at or below", "mmHg"],
  dizzyDiastolicBelow: ["or with a diastolic below", "mmHg"],
  inARow: ["Failed readings in a row"],
  retakeMinutes: ["Time allowed for a retake", "minutes"],
};

const EVENTS: Record<AlertEvent["type"], string> = {
  opened: "Opened",
  worsened: "Got worse",
  recurred: "New readings met the rule",
  revised: "A verdict changed",
  escalated: "Sent again for want of an answer",
  moved: "Moved with the patient to this team",
  acknowledged: "Acknowledged",
  resolved: "Resolved",
  reopened: "Reopened",
  noted: "Note added",
  withdrawn: "Withdrawn",
  restored: "No longer withdrawn",
};

export const describeEvent = (type: string): string =>
  EVENTS[type as AlertEvent["type"]] ?? capitalised(spellOut(type));

export function describeAction({ type, by }: Pick<AlertEvent, "by"> & { type: string }): string {
  return by ? `${describeEvent(type)} by ${actorName(by)}` : describeEvent(type);
}

export function alertBadges({ severity, status, withdrawn }: Pick<Alert, "severity" | "status" | "withdrawn">): Child {
  return [badge(withdrawn ? "withdrawn" : severity), status !== "open" && badge(status)];
}

/** Who has dealt with an alert, or has it in hand, and who withdrew it. A note by anyone else bears their name. */
export function handlingLines({ status, acknowledged, resolved, withdrawn, events }: Alert): Child {
  const action = { open: undefined, acknowledged, resolved }[status];
  const withdrawal = withdrawn ? events.findLast(({ type }) => type === "withdrawn") : undefined;
  const { note, by } = events.findLast((event) => event.by && event.note && event.type !== "withdrawn") ?? action ?? {};
  const who = describeAction({ type: "withdrawn", by: withdrawal?.by });
  return [
    withdrawn && h("p", {}, h("strong", {}, `${who}.`), " Its readings were discarded, so it is no longer sent again."),
    withdrawal?.note && h("p", { class: "note" }, withdrawal.note),
    action && h("p", { class: "strong" }, describeAction({ type: status, by: action.by })),
    note && h("p", { class: "note" }, note, by && by !== action?.by && ` (${actorName(by)})`),
  ];
}

export function limitList({ limits }: Alert): HTMLElement {
  const entries = Object.entries(limits).map(([name, value]) => {
    const [words, unit = ""] = LIMITS[name] ?? [capitalised(spellOut(name))];
    return h(
      "div",
      {},
      h("dt", {}, words),
      h("dd", {}, typeof value === "boolean" ? (value ? "Yes" : "No") : `${value} ${unit}`),
    );
  });
  return h("dl", { class: "facts" }, entries);
}

export function eventList({ events }: Alert, timeZone: string): HTMLElement {
  const entries = events.toReversed().map(({ type, at, by, note, summary, count: times = 1 }) => {
    const what = `${describeAction({ type, by })}${times > 1 ? `, ${times} times` : ""}`;
    const found = (type === "opened" || type === "worsened") && summary && h("p", {}, summary);
    const when = h("span", { class: "muted small" }, formatTime(at, timeZone));
    return h("li", {}, h("strong", {}, what), when, found, note && h("p", { class: "note" }, note));
  });
  return h("ol", { class: "history" }, entries);
}

export function caveats({ quiet, endedAt }: Alert, timeZone: string): Child {
  const text = dotted(
    quiet === "backlog" && "Nobody was notified, because the readings were already old when they arrived.",
    quiet === "reprocessed" && "Nobody was notified, because this was found when old recordings were judged again.",
    endedAt && `The readings stopped meeting the rule on ${formatTime(endedAt, timeZone)}.`,
  );
  return text && h("p", { class: "muted" }, text);
}

/** Says that alerts are not reaching people. `teams` are the reader's, as they are subscribed now. */
export function deliveryBanners(alerts: readonly Alert[], teams: readonly Team[] = []): Child {
  const open = alerts.filter(({ status, withdrawn }) => status === "open" && !withdrawn);
  const some = ({ length }: readonly Alert[]): string => (alerts.length === 1 ? "this alert" : count(length, "alert"));
  const [unheard, undelivered] = [open.filter((alert) => alert.unheard), open.filter((alert) => alert.undelivered)];
  const names = (lacks: (team: Team) => boolean): string =>
    teams
      .filter(lacks)
      .map(({ team }) => team)
      .join(", ");
  const [deaf, urgentOnly] = [
    names((one) => !one.subscribed),
    names((one) => one.subscribed && !one.subscribedToWarnings),
  ];
  const why = [
    deaf && `No confirmed address is subscribed for ${deaf}. Ask an admin to subscribe one.`,
    urgentOnly && `The addresses of ${urgentOnly} take only urgent alerts, so warnings appear here alone.`,
  ]
    .filter(Boolean)
    .join(" ");
  return [
    unheard.length > 0
      ? warningBanner(
          `Nobody was notified of ${some(unheard)}.`,
          why || "When it was sent, none of the team's addresses took such an alert.",
        )
      : deaf && warningBanner("Nobody will be notified of the next alert.", why),
    undelivered.length > 0 &&
      warningBanner(
        `A message about ${some(undelivered)} could not be delivered.`,
        "Ask an admin to check the team's addresses.",
      ),
  ];
}
