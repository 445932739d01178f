import { ADMINS, EVERYONE, TEAM, TEAM_AND_ADMINS, TEAM_AND_DEVICE, TEAM_SETTINGS } from "./callers.ts";

const DEVICES = { device: "sees", samePatientsDevice: "sees", otherPatientsDevice: "ok" };
const READING = { reported: { systolic: 121, diastolic: 79 }, recordedAt: "2026-01-05T08:00:00Z" };

export const DEVICE_ROWS = {
  "POST /v1/patients/{id}/devices": { who: ADMINS },
  "GET /v1/patients/{id}/devices": { who: TEAM_AND_ADMINS },
  "PUT /v1/devices/{id}/profile": { who: ADMINS, body: { kind: "cardiac" } },
  "POST /v1/devices/{id}/token": { who: ADMINS, ownScene: true },
  "DELETE /v1/devices/{id}/token": { who: ADMINS, ownScene: true },
  "POST /v1/recordings": {
    who: DEVICES,
    body: { sha256: "0".repeat(64), bytes: 1 },
  },
  "POST /v1/readings": { who: DEVICES, body: READING },
  "POST /v1/imports": { who: DEVICES, body: { readings: [READING] } },
  "GET /v1/device": { who: DEVICES },
  "GET /v1/device/recordings": { who: { ...DEVICES, samePatientsDevice: "ok" }, ownScene: true },
  "POST /v1/device/token": { who: DEVICES },
  "PATCH /v1/devices/{id}": { who: ADMINS, body: { label: "Kitchen cuff" } },
  "GET /v1/patients/{id}/reminders": { who: TEAM_AND_ADMINS },
  "PUT /v1/patients/{id}/reminders": { who: TEAM_AND_ADMINS, body: { address: "patient@example.com", agreed: true } },
  "DELETE /v1/patients/{id}/reminders": { who: TEAM_AND_ADMINS },
  "POST /v1/reminders/stop": { who: EVERYONE, body: { code: "nobody's" }, audited: false },
  "GET /v1/teams/{team}/analysis": { who: TEAM_SETTINGS },
  "PUT /v1/teams/{team}/analysis": { who: TEAM_SETTINGS, body: { cuff: { method: "fused" } } },
  "GET /v1/teams/{team}/analysis/history": { who: TEAM_SETTINGS },
  "GET /v1/recordings/{id}": { who: TEAM_AND_DEVICE },
  "GET /v1/recordings/{id}/beats": { who: TEAM_AND_DEVICE },
  "GET /v1/recordings/{id}/waveform": { who: TEAM_AND_DEVICE },
  "POST /v1/recordings/{id}/overrule": {
    who: TEAM,
    ownScene: true,
    body: { verdict: "unreliable", reason: "Talking" },
  },
  "GET /v1/patients/{id}/recordings": { who: TEAM },
  "POST /v1/patients/{id}/readings": { who: TEAM, ownScene: true, body: READING },
};
