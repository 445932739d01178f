import { download, get, teamPath } from "../api.ts";
import { periodChooser, readPeriod } from "../patient/period.ts";
import { deviceCell } from "../patient/report.ts";
import type { TeamReport } from "../types.ts";
import { type Choice, filterMenu } from "../ui/controls.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { count, duration, formatDate, percent, pressure } from "../ui/format.ts";
import { card, detailLine, figures, heading, workButton } from "../ui/parts.ts";
import { type Column, numberColumn, table } from "../ui/table.ts";
import { ruleTitle } from "../ui/words.ts";
import type { Screen, Visit } from "./view.ts";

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

function reportCards({ causes, devices, coaching, patients, alerts, days }: TeamReport): Child {
  const discarded = numberColumn<{ unreliable: number; recordings: number }>(
    "Discarded",
    (row) => `${row.unreliable} of ${row.recordings}`,
  );
  const byRule = Object.entries(alerts.byRule).map(([rule, response]) => ({ rule, ...response }));
  return [
    tableCard(
      "Why readings were discarded",
      causes,
      [{ title: "Cause", cell: ({ message }) => message }, numberColumn("Readings", (cause) => cause.count)],
      "None was discarded.",
    ),
    tableCard<TeamReport["coaching"][number]>(
      "Who needs coaching",
      coaching,
      [PATIENT_COLUMN, discarded, { title: "What to tell them", cell: ({ mainCause }) => mainCause?.advice }],
      "Nobody does.",
    ),
    tableCard<TeamReport["devices"][number]>(
      "By device",
      devices,
      [
        { title: "Device", cell: deviceCell },
        PATIENT_COLUMN,
        discarded,
        numberColumn("Share", ({ discardedShare }) => percent(discardedShare)),
        { title: "Main cause", cell: ({ mainCause }) => mainCause?.message },
      ],
      "No device sent anything.",
    ),
    tableCard<TeamReport["patients"][number]>(
      "Days with data",
      patients,
      [
        PATIENT_COLUMN,
        numberColumn("Any data", (row) => `${row.days.withData} of ${days.inPeriod}`),
        numberColumn("Usable data", (row) => row.days.withUsableData),
        numberColumn("Mean pressure", ({ means }) => pressure(means)),
        numberColumn("Alerts", (row) => row.alerts),
      ],
      "The team has no patients.",
    ),
    tableCard(
      "Alerts, and the time to acknowledge them",
      byRule,
      [
        { title: "Rule", cell: ({ rule }) => ruleTitle(rule) },
        numberColumn("Opened", ({ opened }) => opened),
        numberColumn("Still waiting", ({ waiting }) => waiting),
        numberColumn("Median time", ({ minutesToAcknowledge }) => duration(minutesToAcknowledge.median)),
        numberColumn("Longest time", ({ minutesToAcknowledge }) => duration(minutesToAcknowledge.longest)),
      ],
      "No alert opened.",
    ),
  ];
}

export async function teamReportView({ caller, query }: Visit): Promise<Screen> {
  const team = query.get("team") ?? caller.teams[0];
  const period = readPeriod(query, new Intl.DateTimeFormat().resolvedOptions().timeZone);
  // A period that ends today ends on each patient's own today, which may be ahead of this browser's.
  const dates = { from: period.from, to: period.days ? undefined : period.to };
  const path = `${teamPath(team)}/quality-report`;
  const report = await get<TeamReport>(path, dates);
  const { totals, alerts, days, patients } = report;
  const problems = h("div");
  const teams = caller.teams.map((name): Choice => [name, name]);
  return {
    title: "Quality report",
    content: [
      heading("Quality report", `Team ${team}`, [
        teams.length > 1 && filterMenu("Team", "team", teams, query),
        workButton("Download CSV", problems, () => download(path, { ...dates, format: "csv" })),
        button("Print", () => print()),
      ]),
      problems,
      h(
        "div",
        { class: "heading period" },
        h("h2", {}, `${formatDate(days.first)} to ${formatDate(days.last)}`),
        periodChooser(period),
      ),
      h(
        "div",
        { class: "card" },
        figures([
          ["Patients", String(patients.length), `${patients.filter((one) => one.days.withData > 0).length} sent data`],
          [
            "Discarded",
            percent(totals.discardedShare),
            `${totals.unreliable} of ${count(totals.recordings, "recording")}`,
          ],
          ["Alerts", String(alerts.opened), `${alerts.waiting} still waiting`],
          ["Time to acknowledge", duration(alerts.minutesToAcknowledge.median), "median, all alerts"],
          ["For urgent alerts", duration(alerts.bySeverity.urgent.minutesToAcknowledge.median), "median"],
        ]),
      ),
      reportCards(report),
    ],
  };
}
