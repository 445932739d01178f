import Papa from "papaparse";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { HOUR_MS } from "../../../shared/core/time/local-time.ts";
import { ask, discardedFor, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

const TEAM = 'Cardio/Renal "Süd"';
const PATH = `/v1/teams/${encodeURIComponent(TEAM)}/quality-report`;

let backend;
let fidget;
beforeAll(async () => {
  backend = await startTestBackend({ clock: "2031-03-07T12:00:00Z" });
  const enrol = (name, team = TEAM) => backend.enrol({ name, team });
  fidget = await enrol("=Fidget");
  const [steady, other] = [await enrol("Steady"), await enrol("Other", "elsewhere")];
  await enrol("Silent");
  const now = () => backend.services.now();
  const ago = ({ patient, device }, hours, fields, stored) =>
    storedRecording(patient.id, now() - hours * HOUR_MS, fields, { deviceId: device.id, ...stored });
  await seedRecordings(backend.services, [
    ...[1, 2, 25].map((hours) => ago(fidget, hours, discardedFor("cuff-loose"))),
    ago(fidget, 26),
    ago(fidget, 50, discardedFor("motion"), { excluded: "other-user" }),
    ago(steady, 1, discardedFor("motion")),
    ago(other, 1, discardedFor("leak")),
  ]);
  for (const { send } of [fidget, steady]) await send(reading(200, 125, now().toISOString()));
  backend.advance(12 * 60);
  await callApi(fidget.clinician, "POST", `/v1/alerts/${(await fidget.alerts())[0].id}/acknowledge`);
});
afterAll(() => backend.stop());

it("says what was discarded and why, who needs coaching, who is silent, and how soon alerts were answered", async () => {
  expect(await callApi(fidget.clinician, "GET", PATH)).toMatchObject({
    team: TEAM,
    days: { first: "2031-02-06", last: "2031-03-07", inPeriod: 30 },
    totals: { recordings: 7, unreliable: 4, excluded: 1, discardedShare: 0.5714 },
    causes: [
      { code: "cuff-loose", count: 3 },
      { code: "motion", count: 1 },
    ],
    devices: [
      { deviceId: fidget.device.id, name: "=Fidget", discardedShare: 0.6, causes: [{ code: "cuff-loose", count: 3 }] },
      { name: "Steady", discardedShare: 0.5 },
    ],
    coaching: [{ name: "=Fidget", mainCause: { advice: "Avoid cuff-loose." } }],
    patients: [
      { name: "=Fidget", days: { withData: 2 } },
      { name: "Silent", days: { withData: 0 }, alerts: 0 },
      { name: "Steady", days: { withData: 1 } },
    ],
    alerts: { byRule: { severe: { opened: 2, acknowledged: 1, waiting: 1, minutesToAcknowledge: { median: 12 } } } },
  });
  expect(await callApi(fidget.clinician, "GET", `${PATH}?to=2031-03-06`)).toMatchObject({
    totals: { recordings: 2 },
    alerts: { opened: 0, minutesToAcknowledge: { median: null } },
  });
});

it("gives the same as CSV, with text kept as text, and audits each patient in it", async () => {
  const reader = await backend.staff({ subject: "csv-reader", teams: [TEAM] });
  const { data, errors } = Papa.parse((await ask(reader, "GET", `${PATH}?format=csv`)).text, { skipEmptyLines: true });
  expect(errors).toEqual([]);
  expect(data).toEqual(
    expect.arrayContaining([
      ["coaching", fidget.patient.id, "name", "'=Fidget"],
      ["devices", fidget.device.id, "causes.cuff-loose", "3"],
      ["alerts.bySeverity", "urgent", "minutesToAcknowledge.median", "12"],
    ]),
  );
  const { items } = await callApi(backend.admin, "GET", "/v1/audit?actor=csv-reader");
  expect(items[0].patientIds).toHaveLength(3);
});
