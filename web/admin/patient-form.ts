import { getAll, write } from "../api.ts";
import type { Patient, Team } from "../types.ts";
import { ask, field } from "../ui/dialog.ts";
import { type Attributes, type Child, h } from "../ui/dom.ts";

const OPTIONAL = ["recordNumber", "birthDate", "phone"] as const;

/** An input that suggests values, and takes others too. */
function suggestingInput(attributes: Attributes & { name: string }, values: readonly string[], label: string): Child {
  const id = `${attributes.name}-suggestions`;
  const suggestions = h(
    "datalist",
    { id },
    values.map((value) => h("option", { value })),
  );
  return [field(label, h("input", { ...attributes, list: id, autocomplete: "off" })), suggestions];
}

/** Gives a check that stops a form once for each warning. Sending the same answer again goes ahead. */
export function warnOnce(): (warning: string | false | undefined) => void {
  let shown: string | undefined;
  return (warning) => {
    if (!warning || warning === shown) return;
    shown = warning;
    throw new Error(`${warning} To go ahead anyway, press the button again.`);
  };
}

export function describeNewTeam(name: string, teams: readonly Team[]): string | undefined {
  if (teams.some(({ team }) => team === name)) return undefined;
  const alike = teams.find(
    ({ team }) => team.localeCompare(name, "en", { sensitivity: "base", ignorePunctuation: true }) === 0,
  );
  return `There is no team “${name}” yet, so this makes a new one.${alike ? ` Did you mean “${alike.team}”?` : " Check the spelling."}`;
}

function findTeamWarning(name: string, teams: readonly Team[]): string | undefined {
  if (teams.some(({ team, subscribed }) => team === name && subscribed)) return undefined;
  const unheard = `Nobody is subscribed to the alerts of “${name}”, so an emergency would notify nobody.`;
  return [describeNewTeam(name, teams), unheard].filter(Boolean).join(" ");
}

/** Enrols a patient, or edits one. Gives the patient, unless the dialog was cancelled. */
export async function askForPatient(patient?: Patient): Promise<Patient | undefined> {
  const teams = await getAll<Team>("/v1/teams");
  const timeZone = patient?.timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const input = (name: (typeof OPTIONAL)[number] | "name", more: Attributes = {}): HTMLElement =>
    h("input", { name, value: patient?.[name], autocomplete: "off", ...more });
  const warn = warnOnce();
  let saved: Patient | undefined;
  await ask({
    title: patient ? "Edit the patient's details" : "Enrol a patient",
    explanation: "The record number and birth date tell two patients of one name apart.",
    fields: [
      field("Name", input("name", { required: true, maxlength: 200 })),
      field("Record number (optional)", input("recordNumber")),
      field("Birth date (optional)", input("birthDate", { type: "date" })),
      field("Phone (optional)", input("phone", { type: "tel" })),
      suggestingInput(
        { name: "team", value: patient?.team, required: true },
        teams.map(({ team }) => team),
        "Team",
      ),
      suggestingInput(
        { name: "timeZone", value: timeZone, required: true },
        Intl.supportedValuesOf("timeZone"),
        "Time zone",
      ),
    ],
    confirm: patient ? "Save" : "Enrol",
    async submit(answer) {
      const team = answer("team").trim();
      warn(team !== patient?.team && findTeamWarning(team, teams));
      // In an edit, null clears a field.
      const optional = OPTIONAL.map((name) => [name, answer(name).trim() || (patient && null)]);
      const body = { name: answer("name"), team, timeZone: answer("timeZone"), ...Object.fromEntries(optional) };
      saved = await (patient
        ? write<Patient>("PATCH", `/v1/patients/${patient.id}`, body)
        : write<Patient>("POST", "/v1/patients", body));
    },
  });
  return saved;
}
