import { staffName } from "../session/staff.ts";
import type { Means, QualityReport, Tally } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { count, dotted, duration, formatDate, NO_VALUE, percent, pressure, signed } from "../ui/format.ts";
import { card, detailLine, type Figure, figures } from "../ui/parts.ts";
import { type Column, numberColumn, table } from "../ui/table.ts";
import { KIND_TITLES } from "../ui/words.ts";

const TALLY_COLUMNS: Column<Tally>[] = [
  numberColumn("Reliable", ({ reliable }) => reliable),
  numberColumn("Unverified", ({ unverified }) => unverified),
  numberColumn("Discarded", ({ unreliable }) => unreliable),
  numberColumn("Unreadable", ({ rejected }) => rejected),
  numberColumn("Artifact beats", ({ artifactBeatShare }) => percent(artifactBeatShare)),
];

/** A device's name, with what suggests that it needs checking. */
export function deviceCell({
  label,
  deviceId,
  createdAt,
  clockSkewSeconds,
  driftMmHg,
}: Partial<QualityReport["devices"][number]>): Child {
  const clock =
    clockSkewSeconds &&
    `Its clock is ${duration(Math.abs(clockSkewSeconds) / 60)} ${clockSkewSeconds > 0 ? "fast" : "slow"}`;
  const drift = driftMmHg && `Its numbers have drifted by ${pressure(driftMmHg)} mmHg: have it checked`;
  const unlabelled = `Device …${deviceId?.slice(-6)}${createdAt ? `, added ${formatDate(createdAt)}` : ""}`;
  return [label || unlabelled, detailLine(dotted(clock || undefined, drift))];
}

export function headlineFigures({ means, totals, days, byKind }: QualityReport): HTMLElement {
  const sent = totals.recordings + totals.rejected;
  const hasCuff = byKind["blood-pressure"].recordings > 0;
  const mean = (label: string, of: Means): Figure | false =>
    hasCuff && [label, pressure(of), count(of.readings, "reading")];
  return figures([
    mean("Mean pressure", means.all),
    mean("Mornings", means.morning),
    mean("Evenings", means.evening),
    ["Usable", percent(sent > 0 ? totals.usable / sent : null), `${totals.usable} of ${count(sent, "recording")}`],
    [
      "Days with usable data",
      `${days.withUsableData} of ${days.monitored}`,
      dotted(
        `${days.withData} with any data`,
        days.monitored < days.inPeriod && `${days.inPeriod - days.monitored} not monitored`,
      ),
    ],
  ]);
}

export function coachingCard({ causes }: QualityReport): Child {
  const items = causes.map(({ advice, message, count: times }) =>
    h("li", {}, h("strong", {}, advice), h("p", { class: "muted" }, `${count(times, "recording")} lost. ${message}`)),
  );
  return items.length > 0 && card("What to coach", h("ul", { class: "reasons" }, items));
}

export function describeChange(change: { systolic: number; diastolic: number } | undefined): string {
  return change ? `${signed(change.systolic)}/${signed(change.diastolic)}` : NO_VALUE;
}

export function treatmentCard({ treatmentChanges }: QualityReport): Child {
  type Change = (typeof treatmentChanges)[number];
  const meanColumn = (title: string, side: "before" | "after"): Column<Change> => ({
    title,
    numeric: true,
    cell: (change) => [pressure(change[side]), detailLine(count(change[side].readings, "reading"))],
  });
  // Of the means as they are shown, so that the three columns add up.
  const difference = ({ before, after }: Change, measure: "systolic" | "diastolic"): number =>
    Math.round(Number(after[measure])) - Math.round(Number(before[measure]));
  const columns: Column<Change>[] = [
    { title: "Change", cell: ({ text, date, by }) => [text, detailLine(dotted(formatDate(date), staffName(by)))] },
    meanColumn("Mean before", "before"),
    meanColumn("Mean after", "after"),
    numberColumn("Difference", (one) =>
      one.before.readings && one.after.readings
        ? describeChange({ systolic: difference(one, "systolic"), diastolic: difference(one, "diastolic") })
        : NO_VALUE,
    ),
  ];
  const title = "Changes of treatment";
  const method = h("p", { class: "muted" }, "Each mean covers up to 28 days, and stops at any other change.");
  return treatmentChanges.length > 0 && card(title, table(title, columns, treatmentChanges.toReversed()), method);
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
