import Papa from "papaparse";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { ask, collect, discardedFor, intercept, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

let backend;
let clinician;
let patient;
let spare;
const NAME = '=HYPERLINK("x"), Zoë';
const reportOf = ({ id }, query = "", who = clinician) => ask(who, "GET", `/v1/patients/${id}/quality-report?${query}`);
const PERIOD = "from=2026-03-30&to=2026-04-19";

beforeAll(async () => {
  backend = await startTestBackend({ manual: true });
  ({ patient, clinician } = await backend.enrol({ name: NAME, timeZone: "Australia/Sydney" }));
  spare = await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/devices`, { label: "+spare" });
  const at = (time, fields, stored) => storedRecording(patient.id, time, fields, stored);
  const reported = (systolic, diastolic, pulse) => ({ reported: { systolic, diastolic, pulse } });
  const overruled = (verdict) => ({
    overruled: { verdict, reason: "Looked", by: "nurse", at: "2026-04-20T00:00:00Z" },
  });
  const unsignalled = { verdict: "unverified", measurements: {}, beatCount: 0 };
  // Sydney's clocks go back on 5 April.
  await seedRecordings(backend.services, [
    at("2026-03-29T23:59:59.999+11:00", reported(250, 150)),
    at("2026-03-30T00:00:00+11:00", reported(150, 90, 80)),
    at("2026-03-30T07:00:00+11:00", reported(130, 84)),
    at("2026-03-30T19:00:00+11:00", discardedFor("motion", { ...reported(220, 130), artifactBeatCount: 30 })),
    at("2026-03-31T07:00:00+11:00", discardedFor("motion", { artifactBeatCount: 20 }), { deviceId: spare.id }),
    at("2026-04-01T07:00:00+11:00", reported(210, 120), overruled("unreliable")),
    at("2026-04-02T07:00:00+11:00", discardedFor("leak"), overruled("reliable")),
    at("2026-04-02T14:00:00+11:00", { ...unsignalled, ...reported(110, 70) }),
    at("2026-04-03T08:00:00+11:00", {}, { status: "rejected", summary: undefined }),
    at("2026-04-04T08:00:00+11:00", {}, { status: "pending", summary: undefined }),
    at("2026-04-13T08:00:00+10:00", { kind: "cardiac", measurements: { pulse: 140 } }),
    at("2026-04-14T08:00:00+10:00", reported(100, 60, 60), { clock: "implausible" }),
    at("2026-04-19T23:59:59.999+10:00", reported(140, 86, 70)),
    at("2026-04-20T00:00:00+10:00", reported(250, 150)),
  ]);
});
afterAll(() => backend.stop());

it("counts a period in the patient's own days, by the verdicts that stand", async () => {
  expect((await reportOf(patient, PERIOD)).body).toMatchObject({
    from: "2026-03-29T13:00:00.000Z",
    to: "2026-04-19T13:59:59.999Z",
    days: { first: "2026-03-30", last: "2026-04-19", inPeriod: 21, withData: 7, withUsableData: 5 },
    totals: { recordings: 10, reliable: 6, unverified: 1, unreliable: 3, overruled: 2, rejected: 1, usableShare: 0.7 },
    byKind: {
      "blood-pressure": { recordings: 9, beats: 320, artifactBeats: 50, artifactBeatShare: 0.1563 },
      cardiac: { recordings: 1, reliable: 1 },
    },
    causes: [
      { code: "motion", count: 2, advice: "Avoid motion." },
      { code: "unreadable-file", count: 1 },
      { code: "overruled", count: 1 },
    ],
    means: {
      all: { readings: 5, systolic: 130, diastolic: 82, pulse: 67.5 },
      morning: { readings: 2, systolic: 125, diastolic: 82, pulse: 60 },
      evening: { readings: 2, systolic: 145, diastolic: 88, pulse: 75 },
    },
    weeks: [
      { start: "2026-03-30", recordings: 7, days: { withData: 4, withUsableData: 2 }, means: { systolic: 127.5 } },
      { start: "2026-04-06", recordings: 0, usableShare: null, means: { systolic: null } },
      { start: "2026-04-13", recordings: 3 },
    ],
    devices: [{ recordings: 9 }, { deviceId: spare.id, label: "+spare", unreliable: 1, mainCause: { code: "motion" } }],
  });
});

it.each([
  ["from=2026-03-30T07:00:00+11:00&to=2026-03-30T08:00Z", 2],
  ["from=2026-03-30&to=2026-03-30", 3],
  ["to=2026-04-28", 11],
  ["from=2026-04-19", 2],
  ["from=0001-01-01&to=9999-12-31", 12],
  ["from=2001-01-01&to=2001-02-01", 0],
])("reads the period %s", async (query, recordings) => {
  expect((await reportOf(patient, query)).body.totals.recordings).toBe(recordings);
});

it.each([
  ["from=2026-02-30", /from: expected a date/],
  ["to=yesterday", /to: expected a date/],
  ["from=2026-03-30T07:00:00", /with its offset/],
  ["from=2026-04-02&to=2026-04-01", /is after/],
  ["format=xml", /format/],
])("refuses %s", async (query, detail) => {
  expect((await reportOf(patient, query)).body).toMatchObject({ status: 400, detail: expect.stringMatching(detail) });
});

it("gives the same figures as CSV, with text kept as text", async () => {
  const { type, text } = await reportOf(patient, `${PERIOD}&format=csv`);
  const { data, errors } = Papa.parse(text, { header: true, skipEmptyLines: true });
  const figures = Object.fromEntries(
    data.map(({ section, item, measure, value }) => [`${section}/${item}/${measure}`, value]),
  );
  expect([type, errors]).toEqual(["text/csv; charset=utf-8", []]);
  expect(figures).toMatchObject({
    "report//name": `'${NAME}`,
    "totals//unreliable": "3",
    "byKind/cardiac/recordings": "1",
    "causes/motion/advice": "Avoid motion.",
    "means/evening/systolic": "145",
    "weeks/2026-04-06/means.systolic": "",
    [`devices/${spare.id}/label`]: "'+spare",
  });
  const path = `/v1/patients/${patient.id}/quality-report?${PERIOD}`;
  expect((await ask(clinician, "GET", path, undefined, { accept: "text/csv" })).text).toBe(text);
});

it("counts the readings that the rules count: no error code, and the unverified only by policy", async () => {
  const { patient, clinician } = await backend.enrol();
  const at = (systolic, pulse, verdict, stored) =>
    storedRecording(
      patient.id,
      Date.now() - 1000,
      { verdict, measurements: {}, reported: { systolic, diastolic: 80, pulse } },
      stored,
    );
  const overruled = { verdict: "reliable", reason: "Looked", by: "nurse", at: new Date().toISOString() };
  await seedRecordings(backend.services, [
    at(120, 60, "reliable"),
    at(140, 0, "unverified"),
    at(2047, 90, "unreliable", { overruled }),
  ]);
  const get = (path) => callApi(clinician, "GET", path);
  const expectMeans = async (means, usableShare) => {
    expect((await reportOf(patient, "", clinician)).body).toMatchObject({
      means: { all: means },
      totals: { usableShare },
    });
    expect((await get(`/v1/patients/${patient.id}`)).attention.lastWeek).toMatchObject({ means, usableShare });
  };
  await expectMeans({ readings: 2, systolic: 130, pulse: 60 }, 0.6667);
  const { entry } = await get(`/fhir/Observation?patient=${patient.id}`);
  const values = entry.map(({ resource }) => (resource.component?.[0] ?? resource).valueQuantity.value);
  // The error code spoils its own pressure, and not the pulse that a clinician has passed.
  expect(values.sort((left, right) => left - right)).toEqual([60, 90, 120, 140]);
  await callApi(clinician, "PUT", `/v1/patients/${patient.id}/policy`, { overrides: { countUnverified: false } });
  await expectMeans({ readings: 1, systolic: 120 }, 0.3333);
});

it("covers the last 30 days by default, and reads nothing older", async () => {
  const other = await backend.enrol();
  const daysAgo = (days) => storedRecording(other.patient.id, Date.now() - days * 86_400_000);
  await seedRecordings(
    backend.services,
    Array.from({ length: 200 }, (_, days) => daysAgo(days)),
  );
  let itemsRead = 0;
  const restore = intercept(backend.services.dynamo, async (_name, _input, send) => {
    const answer = await send();
    itemsRead += answer.ScannedCount ?? 0;
    return answer;
  });
  const { body } = await reportOf(other.patient, "", other.clinician);
  restore();
  expect(body).toMatchObject({ days: { inPeriod: 30, withData: 30 }, totals: { recordings: 30 } });
  expect(itemsRead).toBe(30 + 1);
});

it("loses no recording where they fill several of DynamoDB's pages", async () => {
  const other = await backend.enrol();
  const hints = { padding: "x".repeat(30_000) };
  const recordings = Array.from({ length: 90 }, (_, at) =>
    storedRecording(other.patient.id, Date.now() - 1000 * at, {}, { hints }),
  );
  await seedRecordings(backend.services, recordings);
  expect((await reportOf(other.patient, "", other.clinician)).body.totals.recordings).toBe(90);
  const listed = await collect(listAll(other.clinician, `/v1/patients/${other.patient.id}/recordings?limit=1000`));
  expect(listed.map(({ id }) => id)).toEqual(recordings.map(({ id }) => id));
});

it("lists the recordings of the same period, page by page", async () => {
  const listed = await collect(listAll(clinician, `/v1/patients/${patient.id}/recordings?${PERIOD}&limit=5`));
  expect(listed).toHaveLength(12);
  expect(listed[0].reading).toMatchObject({ systolic: 140, diastolic: 86, pulse: 70, source: "reported" });
});

it("takes each measure by its own trust, each sitting once, and the monitor's flags as causes", async () => {
  const { patient, clinician, device } = await backend.enrol();
  const ago = (minutes, systolic, pulse, fields, stored) =>
    storedRecording(
      patient.id,
      Date.now() - minutes * 60_000,
      { reported: { systolic, diastolic: 80, pulse }, ...fields },
      stored,
    );
  await seedRecordings(backend.services, [
    ago(300, 150, 60),
    ago(298, 130, 60),
    ago(200, 120, 140, { trust: { pressure: "reliable", pulse: "unreliable" } }),
    ago(100, 170, 90, {}, { excluded: "other-user" }),
  ]);
  await callApi(device, "POST", "/v1/readings", {
    format: 1,
    kind: "blood-pressure",
    reported: { systolic: 160, diastolic: 90, flags: ["cuff-loose"] },
  });
  await backend.passMinutes(0);
  expect((await reportOf(patient, "", clinician)).body).toMatchObject({
    totals: { recordings: 4, unreliable: 1, excluded: 1 },
    causes: [{ code: "cuff-loose", count: 1 }],
    means: { all: { readings: 3, systolic: 130, pulse: 60 } },
  });
});
