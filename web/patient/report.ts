import type { Means, QualityReport, Tally } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { count, dotted, duration, formatDate, percent, pressure } from "../ui/format.ts";
import { card, detailLine, type Figure, figures } from "../ui/parts.ts";
import { type Column, numberColumn, table } from "../ui/table.ts";
import { KIND_TITLES } from "../ui/words.ts";

const TALLY_COLUMNS: Column<Tally>[] = [
  numberColumn("Reliable", ({ reliable }) => reliable),
  numberColumn("Unverified", ({ unverified }) => unverified),
  numberColumn("Discarded", ({ unreliable }) => unreliable),
  numberColumn("Artifact beats", ({ artifactBeatShare }) => percent(artifactBeatShare)),
];

/** A device's name, with what suggests that it needs checking. */
export function deviceCell({
  label,
  deviceId,
  clockSkewSeconds,
  driftMmHg,
}: Partial<QualityReport["devices"][number]>): Child {
  const clock =
    clockSkewSeconds &&
    `Its clock is ${duration(Math.abs(clockSkewSeconds) / 60)} ${clockSkewSeconds > 0 ? "fast" : "slow"}`;
  const drift = driftMmHg && `Its numbers have drifted by ${pressure(driftMmHg)} mmHg: have it checked`;
  return [label || `Device …${deviceId?.slice(-6)}`, detailLine(dotted(clock || undefined, drift))];
}

export function headlineFigures({ means, totals, days, byKind }: QualityReport): HTMLElement {
  const hasCuff = byKind["blood-pressure"].recordings > 0;
  const mean = (label: string, of: Means): Figure | false =>
    hasCuff && [label, pressure(of), count(of.readings, "reading")];
  return figures([
    mean("Mean pressure", means.all),
    mean("Mornings", means.morning),
    mean("Evenings", means.evening),
    ["Usable", percent(totals.usableShare), `${totals.usable} of ${count(totals.recordings, "recording")}`],
    ["Days with usable data", `${days.withUsableData} of ${days.inPeriod}`, `${days.withData} with any data`],
  ]);
}

export function coachingCard({ causes }: QualityReport): Child {
  const items = causes.map(({ advice, message, count: times }) =>
    h(
      "li",
      {},
      h("strong", {}, advice),
      h("p", { class: "muted" }, `${count(times, "recording")} discarded. ${message}`),
    ),
  );
  return items.length > 0 && card("What to coach", h("ul", { class: "reasons" }, items));
}

export function reportCard({ totals, byKind, weeks, devices }: QualityReport): Child {
  if (totals.recordings + totals.rejected === 0) return undefined;
  const kinds = (["blood-pressure", "cardiac"] as const)
    .map((kind) => ({ ...byKind[kind], name: KIND_TITLES[kind] }))
    .filter(({ recordings }) => recordings > 0);
  type Week = (typeof weeks)[number];
  const weekColumns: Column<Week>[] = [
    { title: "Week", cell: ({ start }) => `Week of ${formatDate(start, "day")}` },
    ...(byKind["blood-pressure"].recordings > 0
      ? [numberColumn<Week>("Mean pressure", ({ means }) => pressure(means))]
      : []),
    numberColumn("Usable days", ({ days }) => days.withUsableData),
    ...TALLY_COLUMNS,
  ];
  const asides = [
    totals.overruled > 0 && `${count(totals.overruled, "verdict")} overruled by a clinician. `,
    totals.rejected > 0 && `${count(totals.rejected, "file")} could not be read, or never arrived.`,
  ];
  return card(
    "Quality report",
    asides.some(Boolean) && h("p", { class: "muted" }, asides),
    table("By week", weekColumns, weeks),
    kinds.length > 0 &&
      table("By kind", [{ title: "Kind", cell: ({ name }: (typeof kinds)[number]) => name }, ...TALLY_COLUMNS], kinds),
    table(
      "By device",
      [{ title: "Device", cell: (device: (typeof devices)[number]) => deviceCell(device) }, ...TALLY_COLUMNS],
      devices,
    ),
  );
}
