import { alertActions } from "../alert/actions.ts";
import { neighboursCard, notesCard, smallTrendCard } from "../alert/context.ts";
import { caveats, deliveryBanners, eventList, limitList } from "../alert/explanation.ts";
import { highlightFigures } from "../alert/highlights.ts";
import { get } from "../api.ts";
import { noteButton } from "../patient/care.ts";
import { identityLine, statusBadge } from "../patient/identity.ts";
import { readingsTable } from "../patient/readings.ts";
import { signalsCard } from "../recording/signals-card.ts";
import type { Alert, AlertContext, AlertReading, Patient, RecordingView } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { focusAfterDialog } from "../ui/dialog.ts";
import { type Child, h, setChildren } from "../ui/dom.ts";
import { zoneNote } from "../ui/format.ts";
import { backLink, card, heading } from "../ui/parts.ts";
import { capitalised, describeSymptoms, ruleTitle, spellOut } from "../ui/words.ts";
import type { Screen, Visit } from "./view.ts";

function recordingHref({ id }: Alert, { recordingId }: AlertReading): string {
  return `#/recordings/${recordingId}?alert=${id}`;
}

function latestLink(alert: Alert): Child {
  const shown = alert.readings.length > 0 ? alert.readings : alert.discarded;
  const latest = shown.at(-1);
  const text = shown.length > 1 ? "See the latest recording" : "See the recording";
  return latest && h("p", {}, h("a", { class: "strong", href: recordingHref(alert, latest) }, text));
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

/** The recording that a rhythm alert is about, opened on the stretch to look at. */
async function loadRhythmCard({ rule, worst }: Alert, signal: AbortSignal): Promise<Child> {
  if (rule !== "dangerous-rhythm" || !worst) return undefined;
  return signalsCard(await get<RecordingView>(`/v1/recordings/${worst.recordingId}`), signal, true);
}

export async function alertView({ id, caller, signal, reload }: Visit): Promise<Screen> {
  const context = await get<AlertContext>(`/v1/alerts/${id}/context`);
  const { patient, symptoms, staff } = context;
  const { timeZone } = patient;
  const rhythmCard = await loadRhythmCard(context.alert, signal);
  const problems = h("div");
  const [top, bottom] = [h("div", { class: "stack" }), h("div", { class: "stack" })];

  function show(alert: Alert): void {
    const who = [
      h("a", { class: "strong lead", href: `#/patients/${patient.id}` }, h("bdi", {}, patient.name)),
      " ",
      statusBadge(patient),
      h("br"),
      identityLine(patient, !patient.phone && "No phone number", `Team ${patient.team}`, zoneNote(timeZone)),
    ];
    setChildren(
      top,
      heading(ruleTitle(alert.rule), who),
      deliveryBanners([alert]),
      h(
        "section",
        { class: "card", "aria-label": "The alert" },
        h("div", { class: "badges" }, badge(alert.severity), alert.status !== "open" && badge(alert.status)),
        h("p", { class: "lead" }, alert.summary),
        h("p", {}, h("strong", {}, "Symptoms: "), describeSymptoms(symptoms) || "None reported"),
        highlightFigures(alert, timeZone),
        caveats(alert, timeZone),
        latestLink(alert),
        h("div", { class: "actions" }, alertActions(alert, { problems, onChange }, true)),
        problems,
      ),
    );
    setChildren(
      bottom,
      alert.readings.length > 1 && evidence("Readings behind this alert", alert.readings, alert, patient),
      evidence("Discarded readings around that time", alert.discarded, alert, patient),
      h(
        "div",
        { class: "pair" },
        Object.keys(alert.limits).length > 0 && card("The rule's limits", limitList(alert)),
        card("History", eventList(alert, timeZone, caller, staff)),
      ),
    );
  }

  function onChange(alert: Alert): void {
    show(alert);
    focusAfterDialog(top.querySelector("h1"));
  }

  show(context.alert);
  return {
    title: "Alert",
    content: [
      backLink("#/alerts", "Alerts"),
      top,
      rhythmCard,
      neighboursCard(context),
      h("div", { class: "pair" }, smallTrendCard(context, signal), notesCard(context, noteButton(patient, reload))),
      bottom,
    ],
    // Loading it all again would undo the user's zoom.
    live: rhythmCard ? async () => show(await get<Alert>(`/v1/alerts/${id}`)) : true,
  };
}
