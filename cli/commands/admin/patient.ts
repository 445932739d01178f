import { type Command, Option } from "commander";
import type { ErasureView } from "../../../shared/backend/api/routes/clinic/patient-data.ts";
import type { Patient } from "../../../shared/backend/store/items/patients.ts";
import {
  type AdminOptions,
  addAdminCommand,
  apiPath,
  type PrintedColumns,
  printItems,
  withQuery,
} from "../../admin/command.ts";
import { exportPatient } from "../../admin/export.ts";
import { callApi, listAll } from "../../client.ts";
import { plain, printJson, showProgress } from "../../output.ts";

type PatientOptions = AdminOptions<Partial<Patient> & { search?: string }>;

const COLUMNS: PrintedColumns<Patient> = {
  Id: ({ id }) => id,
  Name: ({ name }) => name,
  Team: ({ team }) => team,
  "Time zone": ({ timeZone }) => timeZone,
  Status: ({ status }) => status,
};

/** A search is where namesakes meet. */
const SEARCH_COLUMNS: PrintedColumns<Patient> = {
  ...COLUMNS,
  "Record number": ({ recordNumber }) => recordNumber,
  Born: ({ birthDate }) => birthDate,
};

async function sendEnrolment(options: PatientOptions, method: string, path: string): Promise<void> {
  const { name, team, timeZone, recordNumber, birthDate, phone } = options;
  const enrolment = { name, team, timeZone, recordNumber, birthDate, phone };
  await printItems(options, COLUMNS, [await callApi<Patient>(options, method, path, enrolment)]);
}

const enrol = (options: PatientOptions): Promise<void> => sendEnrolment(options, "POST", "/v1/patients");

const amend = (options: PatientOptions, id: string): Promise<void> =>
  sendEnrolment(options, "PATCH", apiPath`/v1/patients/${id}`);

const discharge = (options: PatientOptions, id: string): Promise<void> =>
  sendEnrolment(options, "POST", apiPath`/v1/patients/${id}/discharge`);

const readmit = (options: PatientOptions, id: string): Promise<void> =>
  sendEnrolment(options, "POST", apiPath`/v1/patients/${id}/readmit`);

function list(options: PatientOptions): Promise<void> {
  const path = withQuery("/v1/patients", {
    team: options.team,
    status: options.status,
    search: options.search,
    limit: "1000",
  });
  return printItems(options, options.search ? SEARCH_COLUMNS : COLUMNS, listAll<Patient>(options, path));
}

async function exportAll(options: AdminOptions<{ out: string }>, id: string): Promise<void> {
  const summary = await exportPatient(options, id, options.out);
  if (options.json) return printJson({ ...summary, folder: options.out });
  const { items, results, uploads, auditEntries } = summary;
  console.log(
    `Wrote ${plain(options.out)}. Items: ${items}. Results: ${results}. Uploads: ${uploads}. Audit entries: ${auditEntries}.`,
  );
}

async function erase(options: AdminOptions<{ yes?: boolean }>, id: string): Promise<void> {
  const path = apiPath`/v1/patients/${id}`;
  if (!options.yes) {
    const { name, team } = await callApi<Patient>(options, "GET", path);
    throw new Error(`This erases all data of ${name} (${team}), and cannot be undone. Add --yes to go ahead`);
  }
  let erasure: ErasureView;
  showProgress("Erasing");
  do erasure = await callApi<ErasureView>(options, "DELETE", path);
  while (erasure.status === "erasing");
  showProgress();
  if (options.json) printJson(erasure);
  else
    console.log(
      `Erased ${erasure.id}. Uploads still under way are erased as they land, until ${erasure.watchedUntil}.`,
    );
}

function addDetailOptions(command: Command): Command {
  return command
    .option("--record-number <number>", "their number in the health record")
    .option("--birth-date <date>", "such as 1948-03-21")
    .option("--phone <number>", "where the team can reach them");
}

export function addPatientCommand(program: Command): void {
  const patient = program.command("patient").description("enrol, list, move, discharge, export and erase patients");
  const timeZone = ["--time-zone <zone>", "where they live, such as Australia/Sydney"] as const;
  addDetailOptions(addAdminCommand(patient, "enrol", "enrol a patient", enrol))
    .alias("enroll")
    .requiredOption("--name <name>", "their name")
    .requiredOption("--team <team>", "their care team, which exists once it is named")
    .requiredOption(...timeZone);
  addAdminCommand(patient, "list", "list patients, team by team", list)
    .option("--team <team>", "only this team's")
    .option("--search <words>", "only those whose name or record number holds these")
    .addOption(new Option("--status <status>", "only those with this status").choices(["active", "discharged"]));
  addAdminCommand(
    patient,
    "move <patient>",
    "move a patient, with their data and alerts, to another team",
    amend,
  ).requiredOption("--team <team>", "the new team");
  addDetailOptions(
    addAdminCommand(patient, "edit <patient>", 'correct a patient\'s details; "" clears an optional one', amend),
  )
    .option("--name <name>", "their name")
    .option(...timeZone);
  addAdminCommand(
    patient,
    "discharge <patient>",
    "refuse a patient's devices and close their alerts, except dangers",
    discharge,
  );
  addAdminCommand(patient, "readmit <patient>", "undo a discharge", readmit);
  addAdminCommand(
    patient,
    "export <patient>",
    "write all of a patient's data; needs an admin in their team",
    exportAll,
  ).requiredOption("--out <folder>", "a new or empty folder");
  addAdminCommand(patient, "erase <patient>", "erase all of a patient's data for good", erase).option(
    "--yes",
    "go ahead; without it, only says who would be erased",
  );
}
