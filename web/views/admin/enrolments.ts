import { adminHeading } from "../../admin/heading.ts";
import { askForPatient } from "../../admin/patient-form.ts";
import { getAll } from "../../api.ts";
import { describeIdentity, statusBadge } from "../../patient/identity.ts";
import type { Patient } from "../../types.ts";
import { type Child, h } from "../../ui/dom.ts";
import { NO_VALUE } from "../../ui/format.ts";
import { emptyState, workButton } from "../../ui/parts.ts";
import { createSearchList } from "../../ui/search-list.ts";
import { type Column, table } from "../../ui/table.ts";
import type { Screen } from "../view.ts";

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

async function loadList(search: string | undefined): Promise<Child> {
  const patients = (await getAll<Patient>("/v1/patients", { search })).sort((left, right) =>
    left.name.localeCompare(right.name),
  );
  if (patients.length === 0) return emptyState(search ? "No patient matches" : "Nobody is enrolled yet");
  return table("Enrolled patients", COLUMNS, patients, { firstRows: FIRST_ROWS });
}

export async function enrolmentsView(): Promise<Screen> {
  const { input, list } = await createSearchList(loadList);
  list.className = "card";
  const problems = h("div");
  const enrol = workButton("Enrol a patient", problems, async () => {
    const patient = await askForPatient();
    if (patient) location.hash = `#/admin/patients/${patient.id}`;
  });
  enrol.className = "primary";
  return {
    title: "Enrolment",
    content: [
      adminHeading("Enrolment", "The patients of every team, and their devices"),
      h("div", { class: "actions filters" }, input, enrol),
      problems,
      list,
    ],
  };
}
