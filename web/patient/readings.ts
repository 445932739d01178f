import { staffName } from "../session/staff.ts";
import type { AlertReading, BriefReading, Outside, RecordingView } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Child, h } from "../ui/dom.ts";
import { dotted, formatTime, pressure, whole } from "../ui/format.ts";
import { type Column, table } from "../ui/table.ts";
import { markedPressure, markedPulse } from "../ui/values.ts";
import { capitalised, describeSymptoms, EVENT_TITLES, EXCLUSIONS, spellOut } from "../ui/words.ts";

const FIRST_ROWS = 10;

/** One recording in a table or a trend, whether it comes from an alert or from a patient's list. */
export interface ReadingRow extends Partial<Omit<AlertReading, "time">> {
  time: string;
  href: string;
  state: AlertReading["verdict"] | "rejected" | "pending" | "unchecked";
  remark?: string;
  outside?: Outside;
  excluded?: string;
  ageUnknown?: boolean;
  enteredBy?: string;
  /** It is the reading that the view is about. */
  emphasised?: boolean;
}

export function toReadingRow(recording: RecordingView & { outside?: Outside }): ReadingRow {
  const { id, time, kind, clock, rhythm, status, verdict, reading, measurements, reasons, overruled } = recording;
  const cause = verdict === "unreliable" ? reasons?.[0]?.message : recording.cause;
  return {
    ...measurements,
    systolic: reading?.systolic,
    diastolic: reading?.diastolic,
    pulse: reading?.pulse,
    time,
    kind,
    clock,
    rhythm,
    trust: overruled ? reading?.trust : { ...recording.trust, ...reading?.trust },
    symptoms: recording.symptoms,
    events: recording.events,
    outside: recording.outside,
    excluded: recording.excluded,
    ageUnknown: recording.ageUnknown,
    enteredBy: recording.enteredBy,
    href: `#/recordings/${id}`,
    state: verdict ?? (status === "rejected" ? status : "pending"),
    remark: overruled ? `Overruled: ${overruled.reason}` : cause,
  };
}

export function briefToReadingRow({
  id,
  time,
  verdict,
  cause,
  excluded,
  reading,
  outside,
  symptoms,
  ageUnknown,
  enteredBy,
}: BriefReading): ReadingRow {
  const remark = verdict === "unreliable" || !verdict ? cause && capitalised(spellOut(cause)) : undefined;
  return {
    ...reading,
    time,
    href: `#/recordings/${id}`,
    state: verdict ?? "unchecked",
    remark,
    outside,
    symptoms,
    excluded,
    ageUnknown,
    enteredBy,
  };
}

export const isDiscarded = ({ state }: ReadingRow): boolean => state === "unreliable" || state === "rejected";

/** Whether one measure of a row counts. Each has its own trust, and otherwise the row's. */
export function isTrusted(row: ReadingRow, measure: keyof NonNullable<ReadingRow["trust"]>): boolean {
  const trust = row.trust?.[measure] ?? row.state;
  return !row.excluded && (trust === "reliable" || trust === "unverified");
}

function remarks(row: ReadingRow): string {
  return dotted(
    row.kind === "cardiac" && "Chest recording",
    row.rhythm === "irregular" && isTrusted(row, "rhythm") && "Irregular rhythm",
    describeSymptoms(row.symptoms),
    ...new Set(row.events?.map(({ kind }) => EVENT_TITLES[kind])),
    row.excluded && EXCLUSIONS[row.excluded],
    row.remark,
    row.enteredBy && `Phoned in, entered by ${staffName(row.enteredBy)}`,
    row.ageUnknown ? "Of unknown age, so in no mean" : row.clock && !row.enteredBy && "Time of receipt",
  );
}

export function readingsTable(
  label: string,
  rows: ReadingRow[],
  timeZone: string,
  firstRows = FIRST_ROWS,
): HTMLElement {
  const measures = (
    [
      ["Pressure", "pressure", pressure, (row) => markedPressure(row, row.outside)],
      ["Pulse", "pulse", (row) => whole(row.pulse), (row) => markedPulse(row.pulse, row.outside)],
      ["R to S1, ms", "intervals", (row) => whole(row.rToS1Ms)],
      ["R to S2, ms", "intervals", (row) => whole(row.rToS2Ms)],
    ] as [string, Parameters<typeof isTrusted>[1], (row: ReadingRow) => string, ((row: ReadingRow) => Child)?][]
  )
    .filter(([, , text]) => rows.some((row) => /\d/.test(text(row))))
    .map(([title, measure, text, show = text]) => ({
      title,
      numeric: true,
      // Struck through where it does not count, so that it cannot be taken for a result.
      cell: (row: ReadingRow) => (isTrusted(row, measure) || !/\d/.test(text(row)) ? show(row) : h("s", {}, text(row))),
    }));
  const columns: Column<ReadingRow>[] = [
    { title: "Recording", cell: ({ href, time }) => h("a", { href, class: "nowrap" }, formatTime(time, timeZone)) },
    ...measures,
    { title: "Verdict", cell: ({ state }) => badge(state) },
    ...(rows.some(remarks) ? [{ title: "Remarks", cell: remarks }] : []),
  ];
  return table(label, columns, rows, {
    firstRows,
    rowId: ({ href }) => `${label} ${href}`,
    rowClass: (row) => (row.emphasised ? "emphasised-row" : isDiscarded(row) ? "discarded-row" : undefined),
  });
}
