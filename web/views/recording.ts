import { alertRow } from "../alert/row.ts";
import { get } from "../api.ts";
import { hrefOfPlace } from "../live/places.ts";
import { identityLine } from "../patient/identity.ts";
import { overruleButton, overrulingList } from "../recording/overrule.ts";
import { signalsCard } from "../recording/signals-card.ts";
import { verdictCard } from "../recording/summary.ts";
import { actorName } from "../session/staff.ts";
import type { Alert, Patient, RecordingView } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { dotted, formatTime, pressure, zoneNote } from "../ui/format.ts";
import { backLink, heading } from "../ui/parts.ts";
import { describeSymptoms, KIND_TITLES } from "../ui/words.ts";
import type { Screen, Visit } from "./view.ts";

function unjudgedCard({ status, cause, reading, symptoms }: RecordingView, reload: () => void): HTMLElement {
  const stated = dotted(reading?.systolic !== undefined && pressure(reading), describeSymptoms(symptoms));
  const content =
    status === "rejected"
      ? [h("div", {}, badge("rejected")), h("p", {}, cause)]
      : [
          h("div", {}, badge("pending")),
          h("p", {}, "The file has not arrived, or is being judged."),
          h("div", {}, button("Check again", reload)),
        ];
  return h(
    "section",
    { class: "card", "aria-label": "Verdict" },
    content,
    stated && h("p", {}, `The device reported: ${stated}. This could not be checked.`),
  );
}

/** Kept from one update to the next, so that the user's zoom stays, unless the recording is judged anew. */
export function keptSignalsCard(recording: RecordingView, { keep }: Visit, opensOnEvent: boolean): HTMLElement {
  const { id, judgedAt, verdict } = recording;
  return keep(`signals ${id} ${judgedAt} ${verdict}`, (signal) => signalsCard(recording, signal, opensOnEvent));
}

function judgedCards(recording: RecordingView, patient: Patient, visit: Visit): Child {
  const [{ timeZone }, { reload, query }] = [patient, visit];
  const { verdict, retake, advice } = recording;
  if (!verdict) return unjudgedCard(recording, reload);
  const more = [
    advice && h("p", {}, h("strong", {}, "The device was given this advice to show: "), advice),
    retake && h("p", {}, `The patient has been asked to measure again by ${formatTime(retake.by, timeZone)}.`),
    overrulingList(recording, timeZone),
  ];
  return [
    verdictCard({ ...recording, verdict }, overruleButton(recording, patient, reload), more),
    keptSignalsCard(recording, visit, query.has("alert")),
  ];
}

export async function recordingView(visit: Visit): Promise<Screen> {
  const recording = await get<RecordingView>(`/v1/recordings/${visit.id}`);
  const alertId = visit.query.get("alert")?.match(/^[\w-]+$/)?.[0];
  const [patient, named] = await Promise.all([
    get<Patient>(`/v1/patients/${recording.patientId}`),
    alertId ? get<Alert>(`/v1/alerts/${alertId}`) : undefined,
  ]);
  const alert = named?.patientId === patient.id ? named : undefined;
  const { kind, time, clock, ageUnknown, enteredBy } = recording;
  const patientLink = h("a", { href: `#/patients/${patient.id}` }, h("bdi", {}, patient.name));
  const when = dotted(
    formatTime(time, patient.timeZone),
    enteredBy && `Phoned in, and entered by ${actorName(enteredBy)}`,
    clock && !enteredBy && `Time of receipt: the device's clock was ${clock === "missing" ? "missing" : "wrong"}`,
    ageUnknown && "Of unknown age, so it is in no mean",
    zoneNote(patient.timeZone),
  );
  return {
    title: "Recording",
    content: [
      alert ? backLink(`#/alerts/${alert.id}`, "Alert") : backLink(hrefOfPlace(`/patients/${patient.id}`), "Patient"),
      heading(kind ? `${KIND_TITLES[kind]} recording` : "Recording", [patientLink, " · ", identityLine(patient, when)]),
      alert && h("div", { class: "rows" }, alertRow(alert, { patient, timeZone: patient.timeZone })),
      judgedCards(recording, patient, visit),
    ],
    live: true,
  };
}
