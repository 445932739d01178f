import { expect, it } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { ask } from "../../../support/backend/api.ts";
import { NORMAL, SEVERE, useBackend } from "../../../support/backend/phone.ts";
import { encodeMeasurement } from "../../../support/bluetooth.ts";

const backend = useBackend();
const now = () => backend.minutesAgo(0);
const fromCuff = (reported, stamp) => encodeMeasurement({ ...reported, time: stamp.split(/\D/, 6).map(Number) });
const HOURS_LATER = 3 * 3600;

/** Sends what `makeBodies` gives on three occasions, twice each time, and gives how many recordings count. */
async function countAfterThreeTimes(makeBodies, first = async () => {}) {
  const patient = await backend.admit();
  const stamp = now();
  await first(patient, stamp);
  for (let occasion = 0; occasion < 3; occasion++) {
    const bodies = makeBodies(stamp, occasion);
    for (const body of [...bodies, ...bodies]) await ask(patient.device, "POST", "/v1/readings", body);
    backend.advance(HOURS_LATER);
  }
  const counted = await patient.counted();
  await callApi(backend.admin, "POST", `/v1/patients/${patient.patient.id}/discharge`);
  return counted.length;
}

it.each([
  ["chest pain", (stamp) => ({ symptoms: ["chest-pain"], recordedAt: stamp })],
  [
    "chest pain in a changing body",
    (stamp, sync) => ({ reported: NORMAL, symptoms: "chest pain", recordedAt: stamp, sync }),
  ],
  ["chest pain in a refused request", (stamp) => ({ symptoms: ["chest-pain"], recordedAt: stamp, channels: [1] })],
  ["a reading whose sentAt stands still too", (stamp) => ({ reported: NORMAL, recordedAt: stamp, sentAt: stamp })],
  ["a danger from a clock that restarts", () => ({ bluetooth: fromCuff(SEVERE, "2016-01-01T00:02:00") })],
  ["a reading that the phone dates", () => ({ bluetooth: fromCuff(NORMAL, "2016-01-01T00:02:00"), recordedAt: now() })],
])("takes %s for new each time, though its stamp is the same", async (_case, makeBody) => {
  expect(await countAfterThreeTimes((...given) => [makeBody(...given)])).toBe(3);
});

it("takes a danger for new each time from a clock that other readings show to have stopped", async () => {
  const first = ({ post }, stamp) =>
    post({ reported: NORMAL, recordedAt: stamp }).then(() => backend.advance(HOURS_LATER));
  expect(await countAfterThreeTimes((stamp) => [{ reported: SEVERE, recordedAt: stamp }], first)).toBe(4);
});

const before = (stamp, minutes) => new Date(Date.parse(stamp) - 60_000 * minutes).toISOString();

it.each([
  ["a danger", (stamp) => [{ reported: SEVERE, recordedAt: stamp }]],
  ["a danger that the phone dates as it syncs", (stamp) => [{ bluetooth: fromCuff(SEVERE, stamp), recordedAt: now() }]],
  ["chest pain with a true sentAt", (stamp) => [{ symptoms: ["chest-pain"], recordedAt: stamp, sentAt: now() }]],
  ["a diary", (stamp) => [600, 0].map((minutes) => ({ symptoms: ["breathless"], recordedAt: before(stamp, minutes) }))],
  [
    "a harmless reading from a clock that was never set",
    () => [{ bluetooth: fromCuff(NORMAL, "2016-03-05T10:22:13") }],
  ],
  [
    "the memory of a cuff whose clock restarts",
    () =>
      [SEVERE, NORMAL].map((reported) => ({ bluetooth: fromCuff(reported, "2016-01-01T00:02:00"), recordedAt: now() })),
  ],
])("counts %s once, however often it is synced", async (_case, makeBodies) => {
  expect(await countAfterThreeTimes(makeBodies)).toBe(makeBodies(now()).length);
});

it("tells of chest pain from a stopped clock as present, after the last was resolved", async () => {
  const { post, get, alerts, clinician, rulesAfter } = await backend.admit();
  const body = { symptoms: ["chest-pain"], recordedAt: now() };
  await post(body);
  await backend.passMinutes(0);
  for (const { id } of await alerts()) await callApi(clinician, "POST", `/v1/alerts/${id}/resolve`);
  backend.advance(2 * 86_400);
  expect((await get((await post(body)).id)).time).toBe(now());
  await rulesAfter(0);
  expect((await alerts()).filter(({ status }) => status === "open")).toMatchObject([
    { rule: "symptom", severity: "urgent" },
  ]);
});

it.each(["2016-01-01T00:02:00", "2031-01-01T00:00:40", "2099-06-01T08:00:00"])(
  "goes by the phone's time where the cuff says %s",
  async (stamp) => {
    const { post, get } = await backend.admit();
    const recordedAt = backend.minutesAgo(20);
    const recording = await get((await post({ bluetooth: fromCuff(NORMAL, stamp), recordedAt })).id);
    expect([recording.time, recording.clock]).toEqual([recordedAt, undefined]);
  },
);

it("goes by the phone's time once a cuff has given two readings one stamp, hours apart", async () => {
  const { post, get } = await backend.admit({ timeZone: "UTC" });
  const stamp = backend.minutesAgo(9000);
  const timeOf = async (reported) =>
    (await get((await post({ bluetooth: fromCuff(reported, stamp), recordedAt: now() })).id)).time;
  expect(await timeOf(NORMAL)).toBe(stamp);
  backend.advance(HOURS_LATER);
  expect(await timeOf({ ...NORMAL, systolic: 131 })).toBe(now());
});
