import { describeEvent } from "../alert/explanation.ts";
import { loadPaged } from "../live/paged.ts";
import { describeChanges, describeSettings, type Settings, toSettings } from "../policy/settings.ts";
import { staffName } from "../session/staff.ts";
import type { Patient, TimelineEntry } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { dotted, formatDate, formatTime } from "../ui/format.ts";
import { bullets, card } from "../ui/parts.ts";
import { capitalised, ruleTitle, spellOut } from "../ui/words.ts";

const FIRST_ENTRIES = 8;

function describeEntry(entry: TimelineEntry, timeZone: string): Child {
  const { type, alert, event = "", count = 1, until, from, recordingId, verdict, fields = [], team } = entry;
  if (alert)
    return [
      h("a", { href: `#/alerts/${alert.id}` }, ruleTitle(alert.rule)),
      `: ${describeEvent(event).toLowerCase()}`,
      count > 1 && `, ${count} times`,
    ];
  const words: Partial<Record<TimelineEntry["type"], Child>> = {
    paused: `Monitoring paused${until ? ` until ${formatTime(until, timeZone)}` : ""}`,
    resumed: entry.by ? "Monitoring resumed" : "The pause ended, and monitoring resumed",
    policy: "Limits changed",
    "treatment-change": "Treatment changed",
    "baseline-reset": `Baseline reset${from ? `, from ${formatDate(from)}` : ""}`,
    overruled: [
      h("a", { href: `#/recordings/${recordingId}` }, "A verdict"),
      ` changed to ${verdict === "unreliable" ? "discarded" : verdict}`,
    ],
    edited: `Details changed: ${fields.map(spellOut).join(", ")}`,
    moved: `Moved to team ${team}`,
  };
  return words[type] ?? capitalised(spellOut(type));
}

function policyChanges({ overrides, previous, reviewOn }: TimelineEntry, teams?: Settings): Child {
  const changes = [
    ...describeChanges(toSettings(previous), toSettings(overrides), teams),
    ...describeSettings(toSettings({ reviewOn })),
  ];
  return changes.length > 0 && bullets(changes);
}

/** `teams` is the team's policy, which applies wherever the patient has no limit of their own. */
export function timelineItem(entry: TimelineEntry, timeZone: string, teams?: Settings): HTMLElement {
  return h(
    "li",
    {},
    h("strong", {}, describeEntry(entry, timeZone)),
    h("span", { class: "muted small" }, dotted(formatTime(entry.at, timeZone), entry.by && staffName(entry.by))),
    entry.type === "policy" && policyChanges(entry, teams),
    (entry.event === "opened" || entry.event === "worsened") && h("p", {}, entry.alert?.summary),
    entry.text && h("p", { class: "note" }, entry.text),
  );
}

export function loadTimeline({ id }: Patient, reload: () => void): Promise<{ items: TimelineEntry[]; more: Child }> {
  return loadPaged(`/v1/patients/${id}/timeline`, {}, { label: "Show earlier entries", first: FIRST_ENTRIES, reload });
}

/** A note that is among the latest entries is worth reading before the figures. */
export function latestNote(entries: readonly TimelineEntry[], timeZone: string): Child {
  const note = entries.slice(0, FIRST_ENTRIES).find(({ type }) => type === "note");
  return note && h("div", { class: "card screen-only" }, h("ol", { class: "history" }, timelineItem(note, timeZone)));
}

export function timelineCard(
  { items, more }: { items: TimelineEntry[]; more: Child },
  timeZone: string,
  inherited: Settings,
): HTMLElement {
  return card(
    "Timeline",
    h(
      "ol",
      { class: "history" },
      items.map((entry) => timelineItem(entry, timeZone, inherited)),
    ),
    more && [
      more,
      h(
        "p",
        { class: "print-only muted" },
        `These are the latest ${items.length} entries. Earlier ones are not printed.`,
      ),
    ],
  );
}
