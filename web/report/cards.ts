import { describeChange, deviceCell } from "../patient/report.ts";
import type { TeamReport } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { count, duration, formatDate, NO_VALUE, percent, pressure, signed } from "../ui/format.ts";
import { card, detailLine, type Figure, figures } from "../ui/parts.ts";
import { type Column, numberColumn, table } from "../ui/table.ts";
import { ruleTitle } from "../ui/words.ts";

const FIRST_ROWS = 15;

type Who = { patientId: string; name: string; recordNumber?: string };

const PATIENT_COLUMN: Column<Who> = {
  title: "Patient",
  cell: ({ patientId, name, recordNumber }) => [
    h("a", { href: `#/patients/${patientId}` }, h("bdi", {}, name)),
    detailLine(recordNumber),
  ],
};

function tableCard<Row>(title: string, rows: readonly Row[], columns: Column<Row>[], none: string): HTMLElement {
  return card(
    title,
    rows.length > 0 ? table(title, columns, rows, { firstRows: FIRST_ROWS }) : h("p", { class: "muted" }, none),
  );
}

type PatientRow = Pick<TeamReport["patients"][number], keyof Who | "means" | "control">;

const STATUSES = { "above-target": "Above target", "at-target": "At target", "too-few-readings": "Too few readings" };

const CONTROL_COLUMNS: Column<PatientRow>[] = [
  {
    title: "Mean pressure",
    numeric: true,
    cell: ({ means }) => [pressure(means), detailLine(count(means.readings, "reading"))],
  },
  numberColumn("Target, under", ({ control }) => pressure(control?.target)),
  numberColumn("Since last period", ({ control }) => describeChange(control?.change)),
  {
    title: "Treatment last changed",
    cell: ({ control }) => (control?.treatmentChangedOn ? formatDate(control.treatmentChangedOn) : "None recorded"),
  },
];

/** Whether patients are getting better, and who is not. */
export function controlCards({ control, patients, days }: TeamReport): Child {
  const before = `the ${count(days.inPeriod, "day")} before`;
  const tile = (label: string, name: keyof typeof control.change): Figure => [
    label,
    String(control[name]),
    control.change[name] === 0 ? `As in ${before}` : `${signed(control.change[name])} since ${before}`,
  ];
  const judged = Object.keys(STATUSES).flatMap((status) => patients.filter((one) => one.control?.status === status));
  const statusColumn: Column<PatientRow> = {
    title: "Status",
    cell: (row) => row.control && STATUSES[row.control.status],
  };
  return [
    card(
      "Blood pressure control",
      figures([
        tile("At their target", "atTarget"),
        tile("Above it", "aboveTarget"),
        tile("Too few readings to say", "tooFewReadings"),
      ]),
      h(
        "p",
        { class: "muted" },
        "A patient's target is their limit for the weekly mean, unless that was loosened with a review date. By default it takes 12 readings on 3 days to say.",
      ),
    ),
    tableCard(
      "Still above target, with no change of treatment",
      control.stayedAbove,
      [PATIENT_COLUMN, ...CONTROL_COLUMNS],
      "Nobody was above target in both periods without one.",
    ),
    tableCard(
      "Each patient's control",
      judged,
      [PATIENT_COLUMN, statusColumn, ...CONTROL_COLUMNS],
      "The team has no patients.",
    ),
  ];
}

/** How soon alerts were answered, and where they came from. */
export function alertCards({ alerts }: TeamReport): Child {
  const { opened, acknowledged, waiting, minutesToAcknowledge, longestWaitingMinutes } = alerts.bySeverity.urgent;
  const ended = opened - acknowledged - waiting;
  const byRule = Object.entries(alerts.byRule).map(([rule, response]) => ({ rule, ...response }));
  return [
    card(
      "How long urgent alerts waited",
      figures([
        [
          "Urgent alerts",
          String(opened),
          `${acknowledged} answered${ended > 0 ? `, ${ended} withdrawn or ended` : ""}`,
        ],
        ["Median wait", duration(minutesToAcknowledge.median)],
        ["Nine in ten within", duration(minutesToAcknowledge.p90)],
        ["Longest wait", duration(minutesToAcknowledge.longest)],
        [
          "Still waiting",
          String(waiting),
          waiting > 0 ? `The oldest for ${duration(longestWaitingMinutes)}` : undefined,
        ],
      ]),
    ),
    tableCard<TeamReport["alerts"]["byPatient"][number]>(
      "Patients with the most alerts",
      alerts.byPatient,
      [
        PATIENT_COLUMN,
        numberColumn("Alerts", (row) => row.alerts),
        numberColumn("Urgent", ({ urgentAlerts }) => urgentAlerts),
        { title: "Commonest rule", cell: ({ mainRule }) => (mainRule ? ruleTitle(mainRule) : NO_VALUE) },
      ],
      "No alert opened.",
    ),
    byRule.length > 0 &&
      tableCard(
        "Rules with the most alerts",
        byRule,
        [
          { title: "Rule", cell: ({ rule }) => ruleTitle(rule) },
          numberColumn("Opened", (row) => row.opened),
          numberColumn("Still waiting", (row) => row.waiting),
          numberColumn("Median wait", (row) => duration(row.minutesToAcknowledge.median)),
          numberColumn("Longest wait", (row) => duration(row.minutesToAcknowledge.longest)),
        ],
        "",
      ),
  ];
}

/** Whether the readings can be trusted, and whom to coach. */
export function qualityCards({ totals, causes, devices, coaching, patients }: TeamReport): Child {
  const lost = numberColumn<TeamReport["totals"]>("Lost", (row) => `${row.failed} of ${row.recordings + row.rejected}`);
  return [
    card(
      "Quality of the readings",
      figures([
        ["Patients", String(patients.length), `${patients.filter((one) => one.days.withData > 0).length} sent data`],
        [
          "Lost",
          percent(totals.failedShare),
          `${totals.failed} of ${count(totals.recordings + totals.rejected, "recording")}`,
        ],
        ["Discarded", String(totals.unreliable)],
        ["Unreadable", String(totals.rejected), "or never arrived"],
      ]),
    ),
    tableCard<TeamReport["coaching"][number]>(
      "Who needs coaching",
      coaching,
      [PATIENT_COLUMN, lost, { title: "What to tell them", cell: ({ mainCause }) => mainCause?.advice }],
      "Nobody does.",
    ),
    tableCard(
      "Why readings were lost",
      causes,
      [{ title: "Cause", cell: ({ message }) => message }, numberColumn("Readings", (cause) => cause.count)],
      "None was lost.",
    ),
    tableCard<TeamReport["devices"][number]>(
      "By device",
      devices,
      [
        { title: "Device", cell: deviceCell },
        PATIENT_COLUMN,
        lost,
        numberColumn("Share", ({ failedShare }) => percent(failedShare)),
        { title: "Main cause", cell: ({ mainCause }) => mainCause?.message },
      ],
      "No device sent anything.",
    ),
    tableCard<TeamReport["patients"][number]>(
      "Days with data, of those monitored",
      patients,
      [
        PATIENT_COLUMN,
        numberColumn("Any data", ({ days }) => `${days.withData} of ${days.monitored}`),
        numberColumn("Usable data", ({ days }) => days.withUsableData),
      ],
      "The team has no patients.",
    ),
  ];
}
