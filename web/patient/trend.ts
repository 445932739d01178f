import type { BaselineView, QualityReport } from "../types.ts";
import { type Child, h, watchWidth } from "../ui/dom.ts";
import { emptyState, legend } from "../ui/parts.ts";
import { planPanels } from "./panels.ts";
import type { Period } from "./period.ts";
import { isDiscarded, type ReadingRow } from "./readings.ts";
import { showTrend } from "./trend-drawing.ts";

interface TrendSource {
  /** Newest first, as the API lists them. */
  rows: ReadingRow[];
  baseline: BaselineView;
  period: Period;
  treatmentChanges: QualityReport["treatmentChanges"];
  timeZone: string;
}

export function trendChart(
  { rows, baseline, period, treatmentChanges, timeZone }: TrendSource,
  signal: AbortSignal,
): Child {
  const panels = planPanels(rows.toReversed(), baseline);
  const trend = { panels, discarded: rows.filter(isDiscarded), period, treatmentChanges, timeZone };
  if (panels.length === 0 && trend.discarded.length === 0)
    return emptyState("No readings in this period", "Try a longer one.");
  const chart = h("div", { class: "trend" });
  watchWidth(chart, signal, (width) => showTrend(chart, trend, width));
  const unverified = `Unverified: no signal to check${baseline.policy.countUnverified ? "" : ", so not used for alerts"}`;
  const key = legend([
    rows.some(({ state }) => state === "reliable") && ["dot", "Reliable"],
    rows.some(({ state }) => state === "unverified") && ["ring", unverified],
    trend.discarded.length > 0 && ["cross grey", "Discarded"],
    panels.some((panel) => panel.baseline) && ["band", "Baseline, with its usual spread"],
    treatmentChanges.length > 0 && ["treatment", "Change of treatment"],
    panels.some(({ limits }) => limits.length > 0) && ["dashes", "Alert limit"],
  ]);
  return [key, chart];
}
