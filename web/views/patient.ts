import { alertRow } from "../alert/row.ts";
import { download, get, getAll } from "../api.ts";
import { baselineSummary } from "../patient/baseline.ts";
import { noteButton, pauseButton, pauseNotice } from "../patient/care.ts";
import { identityLine, statusBadge } from "../patient/identity.ts";
import { periodChooser, readPeriod } from "../patient/period.ts";
import { readingsTable, toReadingRow } from "../patient/readings.ts";
import { coachingCard, headlineFigures, reportCard } from "../patient/report.ts";
import { loadTimelineCard } from "../patient/timeline.ts";
import { trendChart } from "../patient/trend.ts";
import type { Alert, BaselineView, Patient, QualityReport, RecordingView } from "../types.ts";
import { button, h } from "../ui/dom.ts";
import { formatDate, zoneNote } from "../ui/format.ts";
import { backLink, card, heading, workButton } from "../ui/parts.ts";
import type { Screen, Visit } from "./view.ts";

export async function patientView(visit: Visit): Promise<Screen> {
  const path = `/v1/patients/${visit.id}`;
  const patient = await get<Patient>(path);
  const { timeZone } = patient;
  const period = readPeriod(visit.query, timeZone);
  const dates = { from: period.from, to: period.to };
  const [alerts, baseline, report, recordings, timeline] = await Promise.all([
    getAll<Alert>(`${path}/alerts`, { sort: "danger" }),
    get<BaselineView>(`${path}/baseline`),
    get<QualityReport>(`${path}/quality-report`, dates),
    getAll<RecordingView>(`${path}/recordings`, dates),
    loadTimelineCard(patient),
  ]);
  const rows = recordings.map(toReadingRow);
  const problems = h("div");
  const saveCsv = (): Promise<void> => download(`${path}/quality-report`, { ...dates, format: "csv" });
  const alertRows = alerts.map((alert) => alertRow(alert, { timeZone }));
  const shown = { from: report.days.first, to: report.days.last };
  return {
    title: "Patient",
    content: [
      backLink("#/patients", "Patients"),
      heading(
        [h("bdi", {}, patient.name), " ", statusBadge(patient)],
        identityLine(patient, `Team ${patient.team}`, zoneNote(timeZone)),
      ),
      h(
        "div",
        { class: "actions" },
        noteButton(patient, visit.reload),
        h("a", { class: "button", href: `#/patients/${patient.id}/limits` }, "Change limits"),
        pauseButton(patient, visit.reload),
        workButton("Download CSV", problems, saveCsv),
        button("Print", () => print()),
      ),
      problems,
      pauseNotice(patient),
      alerts.length > 0 && h("div", { class: "rows" }, alertRows),
      h(
        "div",
        { class: "heading period" },
        h("h2", {}, `${formatDate(shown.from)} to ${formatDate(shown.to)}`),
        periodChooser(period),
      ),
      h("div", { class: "card" }, headlineFigures(report)),
      coachingCard(report),
      card(
        "Trend",
        trendChart({ rows, baseline, period: shown, timeZone }, visit.signal),
        baselineSummary(baseline, patient, visit),
      ),
      rows.length > 0 && card("Recordings", readingsTable("Recordings", rows, timeZone)),
      timeline,
      reportCard(report),
    ],
    live: true,
  };
}
