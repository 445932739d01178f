import { alertActions } from "../alert/actions.ts";
import { neighboursCard, notesCard, smallTrendCard } from "../alert/context.ts";
import { alertBadges, caveats, deliveryBanners, eventList, handlingLines, limitList } from "../alert/explanation.ts";
import { highlightFigures } from "../alert/highlights.ts";
import { get } from "../api.ts";
import { findWayBack } from "../live/places.ts";
import { noteButton } from "../patient/care.ts";
import { identityLine, statusBadge } from "../patient/identity.ts";
import { readingsTable } from "../patient/readings.ts";
import type { Alert, AlertContext, AlertReading, Patient, RecordingView } from "../types.ts";
import { type Child, h } from "../ui/dom.ts";
import { zoneNote } from "../ui/format.ts";
import { backLink, card, heading } from "../ui/parts.ts";
import { capitalised, describeSymptoms, ruleTitle, spellOut } from "../ui/words.ts";
import { keptSignalsCard } from "./recording.ts";
import type { Screen, Visit } from "./view.ts";

function recordingHref({ id }: Alert, { recordingId }: AlertReading): string {
  return `#/recordings/${recordingId}?alert=${id}`;
}

/** The one recording that the view plots and links to: the gravest, or else the latest. */
function mainReadingOf({ worst, readings, discarded }: Alert): AlertReading | undefined {
  return worst ?? readings.at(-1) ?? discarded.at(-1);
}

function evidence(title: string, readings: AlertReading[], alert: Alert, { timeZone }: Patient): Child {
  const rows = readings.toReversed().map((reading) => ({
    ...reading,
    href: recordingHref(alert, reading),
    state: reading.verdict,
    remark: reading.cause && capitalised(spellOut(reading.cause)),
  }));
  return rows.length > 0 && card(title, readingsTable(title, rows, timeZone));
}

function alertCard({ alert, patient, symptoms, advice }: AlertContext, reload: () => void): HTMLElement {
  const problems = h("div");
  const reading = mainReadingOf(alert);
  return h(
    "section",
    { class: "card", "aria-label": "The alert" },
    h("div", { class: "badges" }, alertBadges(alert)),
    h("p", { class: "lead" }, alert.summary),
    h("p", {}, h("strong", {}, "Symptoms: "), describeSymptoms(symptoms) || "None reported"),
    highlightFigures(alert, patient.timeZone),
    advice && h("p", {}, h("strong", {}, "Advice given for the patient: "), advice),
    caveats(alert, patient.timeZone),
    handlingLines(alert),
    reading && h("p", {}, h("a", { class: "strong", href: recordingHref(alert, reading) }, "See the recording")),
    h("div", { class: "actions" }, alertActions(alert, { patient, problems, onChange: reload }, true)),
    problems,
  );
}

export async function alertView(visit: Visit): Promise<Screen> {
  const { id, signal, reload } = visit;
  const context = await get<AlertContext>(`/v1/alerts/${id}/context`);
  const { alert, patient } = context;
  const { timeZone } = patient;
  const plotted = alert.rule === "dangerous-rhythm" && mainReadingOf(alert);
  const recording = plotted && (await get<RecordingView>(`/v1/recordings/${plotted.recordingId}`));
  const who = [
    h("a", { class: "strong lead", href: `#/patients/${patient.id}` }, h("bdi", {}, patient.name)),
    " ",
    statusBadge(patient),
    h("br"),
    identityLine(patient, !patient.phone && "No phone number", `Team ${patient.team}`, zoneNote(timeZone)),
  ];
  return {
    title: "Alert",
    content: [
      backLink(...findWayBack("/alerts")),
      heading(ruleTitle(alert.rule), who),
      deliveryBanners([alert]),
      alertCard(context, reload),
      recording && keptSignalsCard(recording, visit, true),
      neighboursCard(context),
      h("div", { class: "pair" }, smallTrendCard(context, signal), notesCard(context, noteButton(patient, reload))),
      alert.readings.length > 1 && evidence("Readings behind this alert", alert.readings, alert, patient),
      evidence("Discarded readings around that time", alert.discarded, alert, patient),
      h(
        "div",
        { class: "pair" },
        Object.keys(alert.limits).length > 0 && card("The rule's limits", limitList(alert)),
        card("History", eventList(alert, timeZone)),
      ),
    ],
    live: true,
  };
}
