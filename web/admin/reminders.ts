import type { RemindersView } from "../../shared/backend/reminders/record.ts";
import { get, write } from "../api.ts";
import { nameWithIdentity } from "../patient/identity.ts";
import type { Patient } from "../types.ts";
import { checkbox } from "../ui/controls.ts";
import { ask, field, focusAfterDialog } from "../ui/dialog.ts";
import { type Child, h, setChildren } from "../ui/dom.ts";
import { formatTime } from "../ui/format.ts";
import { card, describeError, errorState, warningBanner, workButton } from "../ui/parts.ts";

const STOPPED_BY = {
  patient: "The patient stopped them",
  team: "The team stopped them",
  bounce: "They stopped when an email bounced",
};

function describe({ status, address, everyDays, stopped, failedAt }: RemindersView, { timeZone }: Patient): Child {
  if (status === "off")
    return h("p", {}, "Off. ", stopped && `${STOPPED_BY[stopped.by]}: ${formatTime(stopped.at, timeZone)}.`);
  const silence = everyDays === 1 ? "a day" : `${everyDays} days`;
  return [
    h("p", {}, "Sent to ", h("bdi", {}, address), ` after ${silence} with no reading, or when a retake is overdue.`),
    failedAt && warningBanner("The last reminder could not be sent.", formatTime(failedAt, timeZone)),
  ];
}

function askForReminders(patient: Patient, path: string, current: RemindersView): Promise<boolean> {
  const days = { name: "everyDays", type: "number", min: 1, max: 30, required: true, value: current.everyDays ?? 1 };
  return ask({
    title: "Remind this patient to measure",
    subject: nameWithIdentity(patient),
    explanation: "Reminders go by day only, and hold no name or reading.",
    fields: [
      field(
        "Email address, or mobile number with its country code",
        h("input", { name: "address", required: true, value: current.address ?? patient.phone }),
      ),
      field("Days with no reading before a reminder", h("input", days)),
      checkbox("The patient has agreed to this", { name: "agreed", required: true }),
    ],
    confirm: "Turn on",
    submit: (answer) =>
      write("PUT", path, {
        address: answer("address"),
        everyDays: Number(answer("everyDays")),
        agreed: answer("agreed") !== "",
      }),
  });
}

/** It loads and redraws itself, so that a fault here hides nothing else of the patient. */
export function remindersCard(patient: Patient): HTMLElement {
  const path = `/v1/patients/${patient.id}/reminders`;
  const body = h("div", { class: "stack" });

  async function draw(): Promise<void> {
    const reminders = await get<RemindersView>(path);
    const problems = h("div");
    const action = (label: string, work: () => Promise<unknown>): HTMLElement =>
      workButton(label, problems, async () => {
        await work();
        await draw();
        focusAfterDialog(body.querySelector("button"));
      });
    const isOn = reminders.status === "on";
    const actions = [
      patient.status === "active" &&
        action(isOn ? "Change reminders" : "Turn on reminders", () => askForReminders(patient, path, reminders)),
      isOn && action("Stop reminders", () => write("DELETE", path)),
    ];
    setChildren(body, describe(reminders, patient), problems, h("div", { class: "actions" }, actions));
  }

  const load = (): Promise<void> => draw().catch((error) => setChildren(body, errorState(describeError(error), load)));
  load();
  return card("Reminders to the patient", body);
}
