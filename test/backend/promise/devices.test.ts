import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, uploadFile } from "../../../cli/client.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: "2031-03-07T08:00:00Z" });
});
afterAll(() => backend.stop());

const DAY = 1440;
const pressure = (systolic, diastolic, more) => ({ systolic, diastolic, pulse: 70, ...more });
const [NORMAL, SEVERE] = [pressure(122, 78), pressure(220, 130)];
const SPOILED = { ...SEVERE, flags: ["body-movement"] };

/** Runs a story for a new patient, and gives the alerts that the team was sent. */
async function tell(story) {
  const { patient, device, clinician, alerts } = await backend.enrol();
  const stamp = (minutes = 0) => new Date(backend.services.now().getTime() + 60_000 * minutes).toISOString();
  const send = (body) => callApi(device, "POST", "/v1/readings", body);
  async function resolve() {
    await backend.passMinutes(0);
    for (const { id } of await alerts()) await callApi(clinician, "POST", `/v1/alerts/${id}/resolve`);
  }
  await story({
    device,
    addDevice: async () => ({
      ...device,
      ...(await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/devices`)),
    }),
    stamp,
    send,
    resolve,
    post: (reported, clockAheadMinutes) => send({ reported, recordedAt: stamp(clockAheadMinutes) }),
    announce: (body) => callApi(device, "POST", "/v1/recordings", { sha256: "a".repeat(64), bytes: 9, ...body }),
    wait: backend.passMinutes,
  });
  await backend.passMinutes(65);
  const { items } = await callApi(clinician, "GET", `/v1/patients/${patient.id}/alerts?status=all`);
  await resolve();
  await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/discharge`);
  return items.flatMap(({ rule, severity, notifiedAt }) => (notifiedAt ? `${rule} ${severity}` : [])).reverse();
}

const UNCONFIRMED = ["unconfirmed-extreme warning"];

it.each([7, 60, 3 * DAY])("lets no earlier reading clear a danger, on a clock %i minutes fast", async (minutes) => {
  const story = async ({ post, wait }) => {
    await post(SPOILED, minutes + 8);
    await wait(1);
    await post(NORMAL, minutes - 1);
  };
  expect(await tell(story)).toEqual(UNCONFIRMED);
});

it("lets no reading from before a clock was set back clear a danger", async () => {
  const byAnHour = async ({ post, wait }) => {
    await post(NORMAL);
    await wait(30);
    await post(SPOILED, -60);
  };
  const byDays = async ({ post, wait }) => {
    await post(NORMAL);
    await wait(600);
    await post(SEVERE, -2 * DAY);
    await wait(5);
    await post(pressure(178, 115), -2 * DAY);
  };
  expect(await tell(byAnHour)).toEqual(UNCONFIRMED);
  expect(await tell(byDays)).toContain("severe urgent");
});

it("lets no earlier reading of another cuff clear a danger from one whose clock is two days slow", async () => {
  const story = async ({ post, wait, addDevice, stamp }) => {
    await post(NORMAL);
    await wait(120);
    await callApi(await addDevice(), "POST", "/v1/readings", { reported: SEVERE, recordedAt: stamp(-2 * DAY) });
  };
  expect(await tell(story)).toEqual(["severe urgent"]);
});

it("sends only a warning for an old danger in a backlog that goes on to normal readings", async () => {
  const story = async ({ post }) => {
    for (const [at, reported] of [NORMAL, SEVERE, NORMAL, NORMAL, NORMAL].entries())
      await post(reported, (at - 6) * DAY);
    await post(NORMAL);
  };
  expect(await tell(story)).toEqual(["severe warning"]);
});

it("warns of high readings on a slow clock, and not of silence", async () => {
  const story = async ({ post, wait }) => {
    for (let day = 0; day < 5; day++) await post(pressure(175, 115), -4 * DAY).then(() => wait(DAY));
  };
  expect(await tell(story)).toEqual(["high warning"]);
});

it("hears chest pain again after its alert was resolved", async () => {
  const story = async ({ send, resolve, wait }) => {
    await send({ symptoms: ["chest-pain"] });
    await resolve();
    await wait(20);
    await send({ symptoms: ["chest-pain"] });
  };
  expect(await tell(story)).toEqual(["symptom urgent", "symptom urgent"]);
});

it("hears a red flag in the patient's own words, and keeps them", async () => {
  const symptoms = ["Short of breath since lunch"];
  const story = async ({ send, device }) => {
    const { id, advice } = await send({ reported: NORMAL, symptoms });
    expect(advice).toMatch(/urgent care/);
    expect(await callApi(device, "GET", `/v1/recordings/${id}`)).toMatchObject({ symptoms });
  };
  expect(await tell(story)).toEqual(["symptom urgent"]);
});

it("advises the patient on the copy of a danger too, and tells the team once", async () => {
  const story = async ({ send, stamp }) => {
    const first = await send({ reported: SEVERE, recordedAt: stamp() });
    const copy = await send({ reported: SEVERE, recordedAt: stamp().replace("Z", "+00:00") });
    expect(copy).toMatchObject({ duplicateOf: first.id, advice: expect.stringContaining("very high") });
  };
  expect(await tell(story)).toEqual(["severe urgent"]);
});

it("takes mild symptoms alone for no failed measurement", async () => {
  const story = async ({ send, wait }) => {
    for (let count = 0; count < 4; count++) await send({ symptoms: ["dizziness"] }).then(() => wait(10));
  };
  expect(await tell(story)).toEqual([]);
});

it.each([
  ["clears no danger", [SPOILED], 20, pressure(150, 92), UNCONFIRMED],
  [
    "is followed up where the team was not told of its parts",
    [SPOILED, pressure(135, 85), pressure(134, 84)],
    1,
    pressure(183, 97),
    UNCONFIRMED,
  ],
  ["is followed up where its dangerous part never came", [pressure(135, 85)], 1, pressure(183, 97), UNCONFIRMED],
])("finds that a monitor's average %s", async (_, parts, minutes, average, expected) => {
  const story = async ({ post, wait }) => {
    for (const part of parts) await post(part).then(() => wait(minutes));
    await post({ ...average, average: true });
  };
  expect(await tell(story)).toEqual(expected);
});

it("loses no danger that stands in the wrong part of a request", async () => {
  expect(await tell(({ announce }) => announce({ symptoms: ["chest-pain"] }))).toEqual(["symptom urgent"]);
  expect(await tell(({ announce }) => announce({ reported: SEVERE }))).toEqual(UNCONFIRMED);
  const unwrapped = async ({ send }) =>
    expect(await send({ ...SEVERE, symptoms: ["dizziness"] })).toMatchObject({
      status: "rejected",
      cause: expect.stringContaining('inside "reported"'),
    });
  expect(await tell(unwrapped)).toEqual(UNCONFIRMED);
  const file = Buffer.from(JSON.stringify({ reported: NORMAL }));
  expect(await tell(({ device }) => uploadFile(device, file, { reported: SEVERE }))).toEqual(UNCONFIRMED);
  const story = async ({ send }) =>
    expect((await send({ reported: SEVERE, sentAt: 1930000000 })).note).toMatch(/sentAt/);
  expect(await tell(story)).toEqual(["severe urgent"]);
});

it("raises one alert for one measurement, whichever way it comes twice", async () => {
  const withNewText = async ({ send, stamp, resolve }) => {
    const body = { reported: SEVERE, recordedAt: stamp() };
    await send(body);
    await resolve();
    await send({ ...body, symptoms: ["felt fine"] });
  };
  const afterAnnouncing = async ({ send, stamp, announce }) => {
    const body = { reported: SEVERE, recordedAt: stamp() };
    await announce({ hints: body });
    await send(body);
  };
  expect([await tell(withNewText), await tell(afterAnnouncing)]).toEqual([["severe urgent"], ["severe urgent"]]);
});
