import { explainIssues } from "../../../core/error-text.ts";
import { getPatient, type Patient } from "../../store/items/patients.ts";
import { getRecording, type StoredRecording, sendersOf } from "../../store/items/recordings.ts";
import { teamSchema } from "../../store/teams.ts";
import { Problem } from "../http/problem.ts";
import type { RouteRequest } from "../http/route.ts";

/** Another team's data is answered exactly as data that does not exist. */

export async function requireTeamPatient(
  { services, caller, trail }: RouteRequest,
  patientId: string,
): Promise<Patient> {
  await trail.concerns(patientId);
  const patient = await getPatient(services, patientId);
  if (!patient || !caller.teams.includes(patient.team)) throw new Problem(404, "No patient of your teams has this id.");
  return patient;
}

/** For admins, who manage every patient's enrolment. */
export async function requireAnyPatient({ services, trail }: RouteRequest, patientId: string): Promise<Patient> {
  await trail.concerns(patientId);
  const patient = await getPatient(services, patientId);
  if (!patient) throw new Problem(404, "No patient has this id.");
  return patient;
}

/** For what admins and the patient's team may both see: the enrolment, and nothing clinical. */
export function requireEnrolment(request: RouteRequest, patientId: string): Promise<Patient> {
  return (request.caller.roles.includes("admin") ? requireAnyPatient : requireTeamPatient)(request, patientId);
}

/** The caller's teams, or the one of them that was asked for. */
export function chooseTeams({ caller }: RouteRequest, team: string | undefined): string[] {
  if (team === undefined) return caller.teams;
  if (!caller.teams.includes(team)) throw new Problem(404, "No team of yours has this name.");
  return [team];
}

/** The team in the path. An admin may name any team, where `forAdmins` says so. */
export function requireTeam(request: RouteRequest, { forAdmins = false } = {}): string {
  const team = teamSchema.safeParse(request.path.team);
  if (!team.success) throw new Problem(400, `The team is not valid: ${explainIssues(team.error)}`);
  return forAdmins && request.caller.roles.includes("admin") ? team.data : chooseTeams(request, team.data)[0];
}

export async function requireRecording(
  { services, caller, trail }: RouteRequest,
  id: string,
): Promise<StoredRecording> {
  await trail.concerns(id);
  const recording = await getRecording(services, id);
  if (recording && caller.device && sendersOf(recording).includes(caller.device.id)) return recording;
  const patient = recording && (await getPatient(services, recording.patientId));
  if (patient && caller.teams.includes(patient.team)) return recording;
  throw new Problem(404, "No recording of yours has this id.");
}
