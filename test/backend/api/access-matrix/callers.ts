/**
 * What each kind of caller gets. "sees" is a success that shows the patient's data, or changes it. "ok" is a success
 * that shows nothing of the patient. A caller who is not named gets 403, or 401 without a valid token.
 */
export const ADMINS = { admin: "sees", adminInTeam: "sees", adminInOtherTeam: "sees" };
export const TEAM = { clinician: "sees", adminInTeam: "sees", otherClinician: 404, adminInOtherTeam: 404 };
export const TEAM_LIST = { ...TEAM, otherClinician: "ok", adminInOtherTeam: "ok" };
export const TEAM_AND_ADMINS = { ...TEAM, ...ADMINS };
export const TEAM_AND_DEVICE = { ...TEAM, device: "sees", samePatientsDevice: 404, otherPatientsDevice: 404 };
export const EXPORT = { adminInTeam: "sees" };
export const FHIR = { ...TEAM, integration: "sees", otherIntegration: 404 };
export const FHIR_LIST = { ...TEAM_LIST, integration: "sees", otherIntegration: "ok" };
export const CLINICIANS = { clinician: "ok", otherClinician: "ok", adminInTeam: "ok", adminInOtherTeam: "ok" };
export const OPERATORS = { admin: "ok", adminInTeam: "ok", adminInOtherTeam: "ok" };
export const TEAM_SETTINGS = { ...OPERATORS, clinician: "ok", otherClinician: 404 };
export const STAFF = { ...OPERATORS, ...CLINICIANS };
export const SIGNED_IN = {
  ...OPERATORS,
  clinician: "ok",
  otherClinician: "ok",
  staffWithoutRole: 403,
  device: "sees",
  samePatientsDevice: "sees",
  otherPatientsDevice: "ok",
};
export const EVERYONE = {
  ...SIGNED_IN,
  device: "ok",
  samePatientsDevice: "ok",
  staffWithoutRole: "ok",
  revokedDevice: "ok",
  integration: "ok",
  otherIntegration: "ok",
  revokedIntegration: "ok",
  watcher: "ok",
  nobody: "ok",
};
