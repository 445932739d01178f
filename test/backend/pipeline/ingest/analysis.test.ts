import { expect, it } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { rejudgeUpload } from "../../../../shared/backend/pipeline/ingest/judge.ts";
import { analyzeRecording } from "../../../../shared/core/quality/analyze.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { ask } from "../../../support/backend/api.ts";
import { useBackend } from "../../../support/backend/phone.ts";

const backend = useBackend();

/** A still patient's cuff, from a monitor that reads this much above its own waveform. */
function measure(seed, offsetMmHg = 0) {
  const recording = { ...simulateCuff({ seed, rateHz: 50 }).recording, reported: undefined };
  const { systolic, diastolic } = analyzeRecording(recording).measurements;
  const reported = { systolic: Math.round(systolic + offsetMmHg), diastolic: Math.round(diastolic) };
  return { ...recording, reported, recordedAt: backend.minutesAgo(1000 - 20 * seed) };
}

it("learns a device's offset, reports its drift, and reprocesses each reading with the offset that it first had", async () => {
  const { send, get, patient, clinician } = await backend.admit();
  const showDevice = async () => (await callApi(clinician, "GET", `/v1/patients/${patient.id}/devices`)).items[0];
  const judged = [];
  for (let seed = 1; seed <= 5; seed++) judged.push(await send(measure(seed, 4)));
  expect(judged.map(({ cuff }) => cuff.usualOffset?.readings)).toEqual([undefined, undefined, undefined, 3, 4]);
  expect((await showDevice()).usualOffsetMmHg.systolic).toBeCloseTo(4, 0);
  expect((await showDevice()).driftMmHg).toBeUndefined();
  for (let seed = 6; seed <= 10; seed++) await send(measure(seed, 13));
  expect((await showDevice()).driftMmHg.systolic).toBeGreaterThan(8);
  for (const before of [judged[0], judged[4]]) {
    await rejudgeUpload(backend.services, before.id);
    expect(await get(before.id)).toEqual(before);
  }
});

it("learns nothing from another user or from a copy", async () => {
  const { send } = await backend.admit({ slot: 1 });
  for (const seed of [1, 2, 3]) await send(measure(seed));
  await send({ ...measure(3), recordedAt: backend.minutesAgo(1) });
  const other = measure(4);
  await send({ ...other, reported: { ...other.reported, user: 2 } });
  expect((await send(measure(5))).cuff.usualOffset.readings).toBe(3);
});

it("judges by the team's chosen method, names it on each result, and records each change once", async () => {
  const { send, get, patient, clinician } = await backend.admit();
  const path = `/v1/teams/${patient.team}/analysis`;
  const before = await send(measure(1));
  expect([before.judgedBy, await callApi(clinician, "GET", path)]).toEqual([{ version: 0 }, {}]);

  const options = { cuff: { method: "havlik-sd" }, chest: {} };
  for (const _twice of [1, 2]) expect(await callApi(clinician, "PUT", path, options)).toEqual(options);
  expect(await callApi(backend.admin, "GET", path)).toEqual(options);
  const named = { cuff: { method: "havlik-sd" }, judgedBy: { version: 1, ...options } };
  expect(await send(measure(2))).toMatchObject(named);
  expect((await get(before.id)).cuff.method).toBe("fused");
  await rejudgeUpload(backend.services, before.id);
  expect(await get(before.id)).toMatchObject(named);
  expect((await (await backend.admit()).send(measure(2))).cuff.method).toBe("fused");

  await callApi(clinician, "PUT", path, {});
  expect((await callApi(clinician, "GET", `${path}/history`)).items).toEqual([
    { version: 2, options: {}, by: "tester", at: backend.minutesAgo(0) },
    { version: 1, options, by: "tester", at: backend.minutesAgo(0) },
  ]);
});

const weights = { deviationX: 0, deviationY: 0, rangeX: 0, rangeY: 0 };
const blindModel = { format: 1, trainedOn: "site", sessions: { still: 9, moving: 9 }, seed: 1, weights, bias: -1 };

it.each([
  [{ cuff: { method: "guess" } }, /cuff\.method/],
  [{ chest: { percentile: 70 } }, /percentile/],
  [{ cuff: { usualOffset: {} } }, /usualOffset/],
  [{ cuff: { posture: { touchModel: blindModel } } }, /touch model.*train it again/],
])("refuses the settings %j", async (body, detail) => {
  const answer = await ask(backend.admin, "PUT", "/v1/teams/ward/analysis", body);
  expect(answer).toMatchObject({ status: 400, body: { detail: expect.stringMatching(detail) } });
});
