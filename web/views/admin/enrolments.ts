import { adminHeading } from "../../admin/heading.ts";
import { askForPatient } from "../../admin/patient-form.ts";
import { getAll } from "../../api.ts";
import { describeIdentity, statusBadge } from "../../patient/identity.ts";
import type { Patient } from "../../types.ts";
import { h } from "../../ui/dom.ts";
import { count, NO_VALUE } from "../../ui/format.ts";
import { emptyState, workButton } from "../../ui/parts.ts";
import { readSearch, searchBox } from "../../ui/search-box.ts";
import { type Column, table } from "../../ui/table.ts";
import type { Screen, Visit } from "../view.ts";

const FIRST_ROWS = 50;

const COLUMNS: Column<Patient>[] = [
  {
    title: "Patient",
    cell: ({ id, name }) => h("a", { class: "strong", href: `#/admin/patients/${id}` }, h("bdi", {}, name)),
  },
  { title: "Details", cell: (patient) => describeIdentity(patient) || NO_VALUE },
  { title: "Team", cell: ({ team }) => team },
  { title: "Status", cell: (patient) => statusBadge(patient) || "Monitored" },
];

function tools(reload: () => void): HTMLElement {
  const problems = h("div");
  const enrol = workButton("Enrol a patient", problems, async () => {
    const patient = await askForPatient();
    if (patient) location.hash = `#/admin/patients/${patient.id}`;
  });
  enrol.className = "primary";
  return h(
    "div",
    { class: "stack" },
    h("div", { class: "actions filters" }, searchBox("enrolments", reload), enrol),
    problems,
  );
}

export async function enrolmentsView({ reload, keep }: Visit): Promise<Screen> {
  const search = readSearch("enrolments");
  const patients = (await getAll<Patient>("/v1/patients", { search })).sort((left, right) =>
    left.name.localeCompare(right.name),
  );
  const list =
    patients.length > 0
      ? table("Enrolled patients", COLUMNS, patients, { firstRows: FIRST_ROWS, rowId: ({ id }) => id })
      : emptyState(search ? "No patient matches" : "Nobody is enrolled yet");
  return {
    title: "Enrolment",
    content: [
      adminHeading(
        "Enrolment",
        `${count(patients.length, search ? "matching patient" : "patient")} in all teams. Open one for their devices.`,
      ),
      keep("tools", () => tools(reload)),
      h("div", { class: "card" }, list),
    ],
    live: true,
  };
}
