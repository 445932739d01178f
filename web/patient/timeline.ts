import { describeEvent } from "../alert/explanation.ts";
import { get } from "../api.ts";
import type { List, Patient, TimelineEntry } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { dotted, formatDate, formatTime } from "../ui/format.ts";
import { card, workButton } from "../ui/parts.ts";
import { capitalised, ruleTitle, spellOut } from "../ui/words.ts";
import { describeOverrides } from "./limits.ts";

const ENTRIES = { first: 8, more: 50 };

/** How many entries each patient's timeline has been opened out to, so that an update does not close it. */
const openedOut = new Map<string, number>();

function describeEntry(entry: TimelineEntry, timeZone: string): Child {
  const { type, alert, event = "", until, overrides, from, recordingId, verdict, fields = [], team } = entry;
  if (alert)
    return [h("a", { href: `#/alerts/${alert.id}` }, ruleTitle(alert.rule)), `: ${describeEvent(event).toLowerCase()}`];
  const words: Partial<Record<TimelineEntry["type"], Child>> = {
    paused: `Monitoring paused${until ? ` until ${formatTime(until, timeZone)}` : ""}`,
    resumed: "Monitoring resumed",
    policy: `Limits changed: ${describeOverrides(overrides)}`,
    "baseline-reset": `Baseline reset${from ? `, from ${formatDate(from)}` : ""}`,
    overruled: [
      h("a", { href: `#/recordings/${recordingId}` }, "A verdict"),
      ` changed to ${verdict === "unreliable" ? "discarded" : verdict}`,
    ],
    edited: `Details changed: ${fields.map(spellOut).join(", ")}`,
    moved: `Moved to team ${team}`,
  };
  return words[type] ?? capitalised(type);
}

export function timelineItem(entry: TimelineEntry, timeZone: string): HTMLElement {
  return h(
    "li",
    {},
    h("strong", {}, describeEntry(entry, timeZone)),
    h("span", { class: "muted small" }, dotted(formatTime(entry.at, timeZone), entry.byName)),
    entry.event === "opened" && h("p", {}, entry.alert?.summary),
    entry.text && h("p", { class: "note" }, entry.text),
  );
}

export async function loadTimelineCard({ id, timeZone }: Patient): Promise<HTMLElement> {
  const list = h("ol", { class: "history" });
  const problems = h("div");
  let cursor: string | undefined;

  async function addPage(limit: number): Promise<void> {
    const page = await get<List<TimelineEntry>>(`/v1/patients/${id}/timeline`, { limit, cursor });
    list.append(...page.items.map((entry) => timelineItem(entry, timeZone)));
    cursor = page.next ?? undefined;
    more.hidden = !cursor;
  }

  const more = workButton("Show earlier entries", problems, async () => {
    await addPage(ENTRIES.more);
    openedOut.set(id, Math.min(1000, list.children.length));
  });
  await addPage(openedOut.get(id) ?? ENTRIES.first);
  return card("Timeline", list, problems, h("div", { class: "actions" }, more));
}
