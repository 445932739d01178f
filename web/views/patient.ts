import { remindersCard } from "../admin/reminders.ts";
import { alertRow } from "../alert/row.ts";
import { download, get, getAll, teamPath } from "../api.ts";
import { findWayBack } from "../live/places.ts";
import { baselineSummary } from "../patient/baseline.ts";
import { noteButton, pauseNotice, startPauseButton, treatmentButton } from "../patient/care.ts";
import { identityLine, statusBadge } from "../patient/identity.ts";
import { periodChooser, readPeriod } from "../patient/period.ts";
import { phonedReadingButton } from "../patient/phoned-reading.ts";
import { readingsTable, toReadingRow } from "../patient/readings.ts";
import { coachingCard, headlineFigures, reportCard, treatmentCard } from "../patient/report.ts";
import { latestNote, loadTimeline, timelineCard } from "../patient/timeline.ts";
import { trendChart } from "../patient/trend.ts";
import { describeSettings, toSettings } from "../policy/settings.ts";
import type { Alert, BaselineView, Patient, PolicyView, QualityReport, RecordingView } from "../types.ts";
import { readAddress } from "../ui/controls.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { dotted, formatDate, zoneNote } from "../ui/format.ts";
import { backLink, card, heading, workButton } from "../ui/parts.ts";
import type { Screen, Visit } from "./view.ts";

/** Says when the patient's alerts go by anything but the standard limits. */
function limitsLine({ overrides, inForce, reviewOn }: PolicyView): Child {
  const own = describeSettings(toSettings({ preset: inForce.preset, ...overrides }));
  const text = dotted(...own, reviewOn && `For review on ${formatDate(reviewOn)}`);
  return text && h("p", {}, h("strong", {}, "Limits in force. "), text);
}

export async function patientView(visit: Visit): Promise<Screen> {
  const { reload } = visit;
  const path = `/v1/patients/${visit.id}`;
  const patient = await get<Patient>(path);
  const { timeZone } = patient;
  const period = readPeriod(visit.query, timeZone);
  const dates = { from: period.from, to: period.to };
  const [alerts, baseline, report, recordings, policy, inherited, entries] = await Promise.all([
    getAll<Alert>(`${path}/alerts`, { sort: "danger" }),
    get<BaselineView>(`${path}/baseline`),
    get<QualityReport>(`${path}/quality-report`, dates),
    getAll<RecordingView>(`${path}/recordings`, dates),
    get<PolicyView>(`${path}/policy`),
    get<PolicyView>(`${teamPath(patient.team)}/policy`),
    loadTimeline(patient, reload),
  ]);
  const rows = recordings.map(toReadingRow);
  const problems = h("div");
  const saveCsv = (): Promise<void> => {
    const { from, to } = readPeriod(readAddress(), timeZone);
    return download(`${path}/quality-report`, { from, to, format: "csv" });
  };
  const alertRows = alerts.map((alert) => alertRow(alert, { patient, timeZone }));
  const shown = { from: report.days.first, to: report.days.last };
  return {
    title: "Patient",
    content: [
      backLink(...findWayBack("/patients")),
      heading(
        [h("bdi", {}, patient.name), " ", statusBadge(patient)],
        identityLine(patient, `Team ${patient.team}`, zoneNote(timeZone)),
      ),
      limitsLine(policy),
      h(
        "div",
        { class: "actions" },
        noteButton(patient, reload),
        phonedReadingButton(patient, reload),
        treatmentButton(patient, reload),
        h("a", { class: "button", href: `#/patients/${patient.id}/limits` }, "Change limits"),
        startPauseButton(patient, reload),
        workButton("Download CSV", problems, saveCsv),
        button("Print", () => print()),
      ),
      problems,
      pauseNotice(patient, reload),
      alerts.length > 0 && h("div", { class: "rows" }, alertRows),
      latestNote(entries.items, timeZone),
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
        trendChart(
          { rows, baseline, period: shown, treatmentChanges: report.treatmentChanges, timeZone },
          visit.signal,
        ),
        baselineSummary(baseline, patient, reload),
      ),
      treatmentCard(report),
      rows.length > 0 && card("Recordings", readingsTable("Recordings", rows, timeZone)),
      timelineCard(entries, timeZone, toSettings(inherited.inForce)),
      reportCard(report),
      visit.keep(`reminders ${patient.version}`, () => remindersCard(patient)),
    ],
    live: true,
  };
}
