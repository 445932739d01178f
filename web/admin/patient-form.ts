import { get, getAll, post, Refusal, write } from "../api.ts";
import { nameWithIdentity } from "../patient/identity.ts";
import type { Patient, Team } from "../types.ts";
import { guardVersion } from "../ui/conflict.ts";
import { suggestingInput } from "../ui/controls.ts";
import { ask, field, warnOnce } from "../ui/dialog.ts";
import { type Attributes, h } from "../ui/dom.ts";
import { Trouble } from "../ui/problems.ts";
import { capitalised, spellOut } from "../ui/words.ts";

const DETAILS = ["name", "recordNumber", "birthDate", "phone", "team", "timeZone"] as const;

type Detail = (typeof DETAILS)[number];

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

async function enrol(details: object): Promise<Patient> {
  return post<Patient>("/v1/patients", details).catch(async (error) => {
    if (!(error instanceof Refusal && error.patientId)) throw error;
    const first = await get<Patient>(`/v1/patients/${error.patientId}`);
    const isActive = first.status === "active";
    const link = h(
      "a",
      { href: `#/admin/patients/${first.id}` },
      isActive ? "Open their enrolment" : "Open their enrolment, to readmit them",
    );
    const content = [
      h("p", {}, nameWithIdentity(first), ` · Team ${first.team}`),
      link,
      h("p", {}, "A namesake needs a record number of their own."),
    ];
    throw new Trouble(
      isActive ? "This patient is enrolled already." : "This patient was enrolled before, and discharged.",
      { content },
    );
  });
}

/** Enrols a patient, or edits one. Gives the patient, unless the dialog was cancelled. */
export async function askForPatient(patient?: Patient): Promise<Patient | undefined> {
  const teams = await getAll<Team>("/v1/teams");
  const input = (name: Detail, more: Attributes = {}): HTMLElement =>
    h("input", { name, value: patient?.[name], autocomplete: "off", ...more });
  const timeZone = patient?.timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const [teamBox, teamList] = suggestingInput(
    { name: "team", value: patient?.team, required: true },
    teams.map(({ team }) => team),
  );
  const [zoneBox, zoneList] = suggestingInput(
    { name: "timeZone", value: timeZone, required: true },
    Intl.supportedValuesOf("timeZone"),
  );
  const [warn, requestId] = [warnOnce(), crypto.randomUUID()];
  const path = `/v1/patients/${patient?.id}`;
  let edits: Partial<Record<Detail, string>> = {};
  // A colleague's change to another detail is no conflict, since only the edited ones are sent.
  const compare = (seen: Patient, latest: Patient): string[] =>
    DETAILS.filter((name) => name in edits && latest[name] !== seen[name] && (latest[name] ?? "") !== edits[name]).map(
      (name) =>
        `${capitalised(spellOut(name))}: a colleague changed it from ${seen[name] ?? "nothing"} to ${latest[name] ?? "nothing"}.`,
    );
  const save = patient && guardVersion<Patient>({ seen: patient, reread: () => get(path), compare });
  let saved = patient;
  const done = await ask({
    title: patient ? "Edit the patient's details" : "Enrol a patient",
    subject: patient && nameWithIdentity(patient),
    explanation: "The record number and birth date tell two patients of one name apart.",
    fields: [
      field("Name", input("name", { required: true, maxlength: 200 })),
      field("Record number (optional)", input("recordNumber")),
      field("Birth date (optional)", input("birthDate", { type: "date" })),
      field("Phone (optional)", input("phone", { type: "tel" })),
      [field("Team", teamBox), teamList, field("Time zone", zoneBox), zoneList],
    ],
    confirm: patient ? "Save" : "Enrol",
    async submit(answer) {
      const changed = DETAILS.filter((name) => answer(name).trim() !== (patient?.[name] ?? ""));
      edits = Object.fromEntries(changed.map((name) => [name, answer(name).trim()]));
      warn(edits.team && findTeamWarning(edits.team, teams));
      if (!save) saved = await enrol({ ...edits, requestId });
      else if (changed.length > 0)
        saved = await save(({ version }) => write<Patient>("PATCH", path, { ...edits, version }));
    },
  });
  return done ? saved : undefined;
}
