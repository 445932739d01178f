import { post } from "../api.ts";
import { actorName } from "../session/staff.ts";
import type { BaselineView, Patient } from "../types.ts";
import { ask, field } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { count, dateFromToday, formatDate, pressure, whole } from "../ui/format.ts";
import { nameWithIdentity } from "./identity.ts";

const NOTE_LENGTH = 500;

function describe(name: string, learned: BaselineView["rToS1Ms" | "bloodPressure"], level: string): Child {
  const { status, days, daysNeeded, readingCount, from = "", to = "" } = learned;
  const text =
    status === "established"
      ? `${level}, from ${count(readingCount, "reading")} between ${formatDate(from, "day")} and ${formatDate(to)}.`
      : `still being learned, with ${days} of the ${daysNeeded} days that it needs.`;
  return h("p", {}, h("strong", {}, `${name}: `), text);
}

async function askToReset(patient: Patient, reload: () => void): Promise<void> {
  const { id, timeZone } = patient;
  const tomorrow = dateFromToday(1, timeZone);
  const done = await ask({
    title: "Reset the baseline",
    subject: nameWithIdentity(patient),
    explanation:
      "For use after a change of treatment. Until a new baseline is learned, lasting changes raise no alert. The fixed limits still do.",
    fields: [
      field("Learn from", h("input", { type: "date", name: "from", value: tomorrow, max: tomorrow, required: true })),
      field("Note (optional)", h("textarea", { name: "note", rows: 2, maxlength: NOTE_LENGTH })),
    ],
    confirm: "Reset",
    submit: (answer) => post(`/v1/patients/${id}/baseline/reset`, { from: answer("from"), note: answer("note") }),
  });
  if (done) reload();
}

export function baselineSummary(baseline: BaselineView, patient: Patient, reload: () => void): HTMLElement {
  const { bloodPressure, pulse, rToS1Ms, rToS2Ms } = baseline;
  const usual = pressure({ systolic: bloodPressure.systolic?.mean, diastolic: bloodPressure.diastolic?.mean });
  const sounds = `${whole(rToS1Ms.level?.mean)} ms and ${whole(rToS2Ms.level?.mean)} ms after the middle of the QRS, at a pulse of 60`;
  const [reset] = baseline.resets;
  return h(
    "div",
    { class: "baseline-summary" },
    h(
      "div",
      {},
      (bloodPressure.days > 0 || rToS1Ms.days === 0) && describe("Baseline", bloodPressure, `${usual} mmHg`),
      pulse.status === "established" && describe("Pulse baseline", pulse, `${whole(pulse.level?.mean)} a minute`),
      rToS1Ms.days > 0 && describe("Heart-sound baseline", rToS1Ms, sounds),
      reset && h("p", { class: "muted" }, `Reset by ${actorName(reset.by)}, from ${formatDate(reset.from)}.`),
      reset?.note && h("p", { class: "note" }, reset.note),
    ),
    button("Reset baseline", () => askToReset(patient, reload)),
  );
}
