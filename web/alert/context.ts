import { planPanels } from "../patient/panels.ts";
import { briefToReadingRow, type ReadingRow, readingsTable } from "../patient/readings.ts";
import { timelineItem } from "../patient/timeline.ts";
import { showTrend } from "../patient/trend-drawing.ts";
import type { AlertContext } from "../types.ts";
import { type Child, h, watchWidth } from "../ui/dom.ts";
import { card } from "../ui/parts.ts";

const PANEL_PIXELS = 80;

export function neighboursCard({ before, reading, after, latest, patient }: AlertContext): Child {
  const all = [...before, reading, ...after, latest].filter((one) => one !== undefined);
  const rows = [...new Map(all.map((one) => [one.id, one])).values()]
    .map((one) => ({ ...briefToReadingRow(one), emphasised: one.id === reading?.id }))
    .reverse();
  const title = "Readings before and after";
  return rows.length > 0 && card(title, readingsTable(title, rows, patient.timeZone, rows.length));
}

export function smallTrendCard({ trend, policy, patient, alert }: AlertContext, signal: AbortSignal): Child {
  const rows = trend.map(
    ({ date, systolic, diastolic, pulse }): ReadingRow => ({
      time: `${date}T12:00:00Z`,
      href: `#/patients/${patient.id}`,
      state: "reliable",
      systolic: systolic ?? undefined,
      diastolic: diastolic ?? undefined,
      pulse: pulse ?? undefined,
    }),
  );
  const panels = planPanels(rows, { policy })
    .filter(({ title }, _, { length }) => title !== "Pulse" || alert.rule.startsWith("pulse") || length === 1)
    .map((panel) => ({ ...panel, heightPixels: PANEL_PIXELS }));
  if (trend.length < 2 || panels.length === 0) return undefined;
  const period = { from: trend[0].date, to: trend[trend.length - 1].date };
  const chart = h("div", { class: "trend" });
  watchWidth(chart, signal, (width) => showTrend(chart, { panels, discarded: [], period, timeZone: "UTC" }, width));
  return card("Daily means", chart);
}

export function notesCard({ notes, patient }: AlertContext, action: Child): HTMLElement {
  const items = notes.map((entry) => timelineItem(entry, patient.timeZone));
  const list =
    items.length > 0 ? h("ol", { class: "history" }, items) : h("p", { class: "muted" }, "Nobody has written one yet.");
  return card("Last notes", list, h("div", { class: "actions" }, action));
}
