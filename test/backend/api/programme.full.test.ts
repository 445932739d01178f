import Papa from "papaparse";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { DAY_MS } from "../../../shared/core/time/local-time.ts";
import { ask, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ clock: "2031-01-01T20:00:00Z", manual: true });
});
afterAll(() => backend.stop());

const passDays = (days) => backend.advance((days * DAY_MS) / 1000);
const post = ({ clinician, patient }, route, body) =>
  callApi(clinician, "POST", `/v1/patients/${patient.id}/${route}`, body);
const reportOf = ({ clinician, patient }, query = "") =>
  callApi(clinician, "GET", `/v1/teams/${patient.team}/quality-report?${query}`);

/** One reading a day, from so many days ago until so many. */
function measureDaily({ patient }, [first, last], systolic, diastolic = 78, stored = {}) {
  const timeOf = (_, at) => backend.services.now() - (first - at) * DAY_MS - 60_000;
  const times = Array.from({ length: first - last + 1 }, timeOf);
  return seedRecordings(
    backend.services,
    times.map((time) => storedRecording(patient.id, time, { reported: { systolic, diastolic } }, stored)),
  );
}

it("says who is at their own target, how that has changed, and who has stayed above it untreated", async () => {
  const people = {};
  for (const name of ["Better", "Diastolic", "Gone", "Own", "Seldom", "Treated", "=Stuck"])
    people[name] = await backend.enrol({ name, team: "control" });
  passDays(45);
  await post(people.Treated, "treatment-changes", { text: "Dose doubled" });
  passDays(15);
  const levels = { Better: [150, 125], Gone: [160, 160], Own: [145, 145], Treated: [160, 150], "=Stuck": [150, 155] };
  for (const [name, [before, after]] of Object.entries(levels)) {
    await measureDaily(people[name], [59, 30], before);
    await measureDaily(people[name], [29, 0], after);
  }
  await measureDaily(people.Diastolic, [29, 0], 120, 85);
  await measureDaily(people.Seldom, [10, 0], 170);
  const { clinician, patient } = people.Own;
  const overrides = { rules: { "sustained-high": { systolicAtLeast: 150 } } };
  await callApi(clinician, "PUT", `/v1/patients/${patient.id}/policy`, { overrides });
  const hushed = { overrides: { rules: { "sustained-high": { systolicAtLeast: 170 } } }, reviewOn: "2031-06-01" };
  await callApi(clinician, "PUT", `/v1/patients/${people["=Stuck"].patient.id}/policy`, hushed);
  await callApi(backend.admin, "POST", `/v1/patients/${people.Gone.patient.id}/discharge`);

  expect((await reportOf(people.Own)).control).toMatchObject({
    atTarget: 2,
    aboveTarget: 3,
    tooFewReadings: 1,
    previous: { atTarget: 1, aboveTarget: 3, tooFewReadings: 2 },
    change: { atTarget: 1, aboveTarget: 0, tooFewReadings: -1 },
    stayedAbove: [{ name: "=Stuck", means: { systolic: 155 }, control: { change: { systolic: 5 } } }],
  });
  const { text } = await ask(clinician, "GET", "/v1/teams/control/quality-report?format=csv&layout=patients");
  const { data } = Papa.parse(text, { header: true, skipEmptyLines: true });
  expect(data).toHaveLength(7);
  expect(data[0]).toMatchObject({ name: "Better", meanSystolic: "125", control: "at-target", systolicChange: "-25" });
  expect(data[5]).toMatchObject({ name: "'=Stuck", stayedAbove: "true" });
});

it("gives the mean before and after each change of treatment, and puts it on the timeline", async () => {
  const person = await backend.enrol({ name: "Zoë Example" });
  await post(person, "treatment-changes", { text: "Started one drug" });
  await post(person, "treatment-changes", { text: "And another" });
  passDays(10);
  await post(person, "treatment-changes", { text: "Dose doubled" });
  passDays(5);
  await measureDaily(person, [60, 43], 200);
  await measureDaily(person, [42, 15], 160);
  await measureDaily(person, [14, 5], 145);
  await measureDaily(person, [4, 0], 130);
  const path = `/v1/patients/${person.patient.id}`;
  const { treatmentChanges } = await callApi(person.clinician, "GET", `${path}/quality-report`);
  expect(treatmentChanges.map(({ text, before, after }) => [text, before.systolic, after.systolic])).toEqual([
    ["Started one drug", 160, 145],
    ["And another", 160, 145],
    ["Dose doubled", 145, 130],
  ]);
  const { items } = await callApi(person.clinician, "GET", `${path}/timeline`);
  expect(items[0]).toMatchObject({ type: "treatment-change", text: "Dose doubled", by: "tester" });
  expect((await ask(person.clinician, "POST", `${path}/treatment-changes`, { text: " " })).status).toBe(400);

  await callApi(backend.admin, "PATCH", path, { recordNumber: "MRN/7", birthDate: "1950-02-03" });
  const file = await fetch(`${backend.url}${path}/quality-report?format=csv`, {
    headers: { authorization: `Bearer ${person.clinician.token}` },
  });
  expect(file.headers.get("content-disposition")).toContain("quality-report-mrn-7-zoe-example-2031");
  expect(await file.text()).toMatch(/recordNumber,MRN\/7\s+report,,birthDate,1950-02-03/);
});

it("counts each patient's own days, less those before enrolment, paused or discharged", async () => {
  const enrol = (name, timeZone = "Europe/London") => backend.enrol({ name, team: "days", timeZone });
  const [away, back, resumed, sydney] = [
    await enrol("Away"),
    await enrol("Back"),
    await enrol("Resumed"),
    await enrol("Sydney", "Australia/Sydney"),
  ];
  passDays(10);
  await post(away, "pause", { until: new Date(+backend.services.now() + 3 * DAY_MS).toISOString() });
  await post(resumed, "pause");
  await callApi(backend.admin, "POST", `/v1/patients/${back.patient.id}/discharge`);
  passDays(4);
  await post(resumed, "resume");
  await enrol("New");
  passDays(1);
  await callApi(backend.admin, "POST", `/v1/patients/${back.patient.id}/readmit`);
  await measureDaily(sydney, [9, 0], 120);
  const { days, patients } = await reportOf(away, "days=7");
  expect(days.inPeriod).toBe(7);
  expect(Object.fromEntries(patients.map(({ name, days }) => [name, days.monitored]))).toEqual({
    Away: 5,
    Back: 3,
    New: 2,
    Resumed: 4,
    Sydney: 7,
  });
  expect(patients.at(-1).days).toMatchObject({ inPeriod: 7, withData: 7 });
});

it("counts files that could not be read, and names the patient to coach", async () => {
  const person = await backend.enrol({ name: "Garbled" });
  await measureDaily(person, [4, 0], 120);
  await measureDaily(person, [5, 0], 120, 78, {
    status: "rejected",
    summary: undefined,
    rejection: { cause: "Not JSON" },
  });
  expect(await reportOf(person)).toMatchObject({
    totals: { recordings: 5, rejected: 6, failed: 6, failedShare: 0.5455 },
    coaching: [{ name: "Garbled", mainCause: { code: "unreadable-file", count: 6 } }],
  });
});
