import { ADMINS, TEAM, TEAM_AND_ADMINS, TEAM_AND_DEVICE } from "./callers.ts";

export const DEVICE_ROWS = {
  "POST /v1/patients/{id}/devices": { who: ADMINS },
  "GET /v1/patients/{id}/devices": { who: TEAM_AND_ADMINS },
  "PUT /v1/devices/{id}/profile": { who: ADMINS, body: { kind: "cardiac" } },
  "POST /v1/devices/{id}/token": { who: ADMINS, ownScene: true },
  "DELETE /v1/devices/{id}/token": { who: ADMINS, ownScene: true },
  "POST /v1/recordings": {
    who: { device: "sees", samePatientsDevice: "sees", otherPatientsDevice: "ok" },
    body: { sha256: "0".repeat(64), bytes: 1 },
  },
  "GET /v1/recordings/{id}": { who: TEAM_AND_DEVICE },
  "GET /v1/recordings/{id}/beats": { who: TEAM_AND_DEVICE },
  "GET /v1/recordings/{id}/waveform": { who: TEAM_AND_DEVICE },
  "POST /v1/recordings/{id}/overrule": {
    who: TEAM,
    ownScene: true,
    body: { verdict: "unreliable", reason: "Talking" },
  },
  "GET /v1/patients/{id}/recordings": { who: TEAM },
};
