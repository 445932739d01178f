import { devicesCard } from "../../admin/devices.ts";
import { askForPatient } from "../../admin/patient-form.ts";
import { remindersCard } from "../../admin/reminders.ts";
import { get, getAll, post } from "../../api.ts";
import { hrefOfPlace } from "../../live/places.ts";
import { identityLine, nameWithIdentity, statusBadge } from "../../patient/identity.ts";
import type { DeviceView, Patient } from "../../types.ts";
import { ask } from "../../ui/dialog.ts";
import { h } from "../../ui/dom.ts";
import { backLink, heading, workButton } from "../../ui/parts.ts";
import type { Screen, Visit } from "../view.ts";

const CHANGES = {
  active: {
    verb: "discharge",
    confirm: "Discharge",
    explanation:
      "Their devices are refused from now on. Their data stays, and so does any alert about a danger, until a clinician resolves it.",
  },
  discharged: {
    verb: "readmit",
    confirm: "Readmit",
    explanation: "Monitoring starts again, and tokens that were not revoked work again.",
  },
};

export async function enrolmentView({ id, reload, keep }: Visit): Promise<Screen> {
  const path = `/v1/patients/${id}`;
  const [patient, devices] = await Promise.all([get<Patient>(path), getAll<DeviceView>(`${path}/devices`)]);
  const { verb, confirm, explanation } = CHANGES[patient.status];
  const problems = h("div");
  const askToChange = (): Promise<boolean> =>
    ask({
      title: `${confirm} this patient`,
      subject: nameWithIdentity(patient),
      explanation,
      fields: [],
      confirm,
      submit: () => post(`${path}/${verb}`),
    });
  return {
    title: "Enrolment",
    content: [
      backLink(hrefOfPlace("/admin"), "Enrolment"),
      heading(
        [h("bdi", {}, patient.name), " ", statusBadge(patient)],
        identityLine(patient, `Team ${patient.team}`, patient.timeZone),
        [
          workButton("Edit details", problems, () => askForPatient(patient).then(reload)),
          workButton(confirm, problems, () => askToChange().then(reload)),
        ],
      ),
      problems,
      devicesCard(patient, devices, reload),
      keep(`reminders ${patient.version}`, () => remindersCard(patient)),
    ],
    live: true,
  };
}
