import type { Alert, AlertEvent, Caller } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { actorName, count, dotted, formatTime } from "../ui/format.ts";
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
};

export const describeEvent = (type: string): string => EVENTS[type as AlertEvent["type"]] ?? type;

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

export function eventList(
  { events }: Alert,
  timeZone: string,
  caller: Caller,
  staff: Record<string, string>,
): HTMLElement {
  const entries = events.toReversed().map(({ type, at, by, note }) => {
    const what = by ? `${EVENTS[type]} by ${actorName(by, caller, staff[by])}` : EVENTS[type];
    const when = h("span", { class: "muted small" }, formatTime(at, timeZone));
    return h("li", {}, h("strong", {}, what), when, note && h("p", { class: "note" }, note));
  });
  return h("ol", { class: "history" }, entries);
}

export function caveats({ quiet, withdrawn, endedAt }: Alert, timeZone: string): Child {
  const text = dotted(
    quiet === "backlog" && "Nobody was notified, because the readings were already old when they arrived.",
    quiet === "reprocessed" && "Nobody was notified, because this was found when old recordings were judged again.",
    withdrawn && "All its readings have been discarded, so it is no longer sent again.",
    endedAt && `The readings stopped meeting the rule on ${formatTime(endedAt, timeZone)}.`,
  );
  return text && h("p", { class: "muted" }, text);
}

/** Says that alerts are not reaching people. `teams` are those that have no subscriber now. */
export function deliveryBanners(alerts: readonly Alert[], teams: readonly string[] = []): Child {
  const open = alerts.filter(({ status }) => status === "open");
  const some = ({ length }: readonly Alert[]): string => (alerts.length === 1 ? "this alert" : count(length, "alert"));
  const [unheard, undelivered] = [open.filter((alert) => alert.unheard), open.filter((alert) => alert.undelivered)];
  const why =
    teams.length > 0
      ? `No confirmed address is subscribed for ${teams.join(", ")}. Ask an admin to subscribe one.`
      : "When it was sent, the team had no confirmed address.";
  return [
    unheard.length > 0
      ? warningBanner(`Nobody was notified of ${some(unheard)}.`, why)
      : teams.length > 0 && warningBanner("Nobody will be notified of the next alert.", why),
    undelivered.length > 0 &&
      warningBanner(
        `A message about ${some(undelivered)} could not be delivered.`,
        "Ask an admin to check the team's addresses.",
      ),
  ];
}
