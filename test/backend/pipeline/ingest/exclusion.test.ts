import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { callApi, uploadFile } from "../../../../cli/client.ts";
import { decideExclusion } from "../../../../shared/backend/pipeline/ingest/exclusion.ts";
import { rejudgeUpload } from "../../../../shared/backend/pipeline/ingest/judge.ts";
import { deriveId, newPatientId } from "../../../../shared/backend/store/ids.ts";
import { writeRecording } from "../../../../shared/core/formats/write.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";
import { toBytes } from "../../../support/backend/backend.ts";
import { NORMAL, SEVERE, useBackend } from "../../../support/backend/phone.ts";
import { encodeMeasurement } from "../../../support/bluetooth.ts";

const backend = useBackend();
const cuff = { ...simulateCuff({ seed: 1, rateHz: 100 }).recording, reported: undefined };

it("counts one measurement once, however it is sent again, and after reprocessing", async () => {
  const { post, send, counted } = await backend.admit();
  const recordedAt = backend.minutesAgo(30);
  const body = { reported: NORMAL, recordedAt };
  const { id } = await post(body);
  const copies = [
    await post({ ...body, syncedAt: backend.minutesAgo(0) }),
    await post({ ...body, recordedAt: backend.minutesAgo(-30).replace(".000Z", "+01:00") }),
    await post({ ...body, reported: { systolic: 16.5, diastolic: 10.5, unit: "kPa" } }),
    await post({ bluetooth: encodeMeasurement({ ...NORMAL, time: recordedAt.split(/\D/, 6).map(Number) }) }),
    await send(gzipSync(JSON.stringify(body))),
    await send(Buffer.from(JSON.stringify({ reported: NORMAL })), { recordedAt }),
    await send({ ...cuff, recordedAt }),
  ];
  expect(copies.map(({ duplicateOf }) => duplicateOf)).toEqual(copies.map(() => id));
  for (const recording of [...copies, { id }]) await rejudgeUpload(backend.services, recording.id);
  expect((await counted()).map((recording) => recording.id)).toEqual([id]);
});

it("knows a waveform under a new time, and in another encoding", async () => {
  const { send } = await backend.admit();
  const first = { ...cuff, recordedAt: backend.minutesAgo(90) };
  const { id } = await send(first);
  const later = writeRecording({ ...cuff, recordedAt: backend.minutesAgo(5) }, { encoding: "float32" });
  for (const text of [later, writeRecording(first, { encoding: "int32" })])
    expect((await send(Buffer.from(text))).duplicateOf).toBe(id);
});

it("counts equal readings at two times, unequal ones at one time, and a dead sensor each time", async () => {
  const { post, send, counted } = await backend.admit();
  const dead = [{ ...cuff.channels[0], samples: new Float64Array(3000) }];
  for (const minutes of [30, 29.5, 29]) await post({ reported: NORMAL, recordedAt: backend.minutesAgo(minutes) });
  await post({ reported: { ...NORMAL, pulse: 67 }, recordedAt: backend.minutesAgo(30) });
  for (const minutes of [9, 8]) await send({ ...cuff, channels: dead, recordedAt: backend.minutesAgo(minutes) });
  expect(await counted()).toHaveLength(6);
});

it("takes an undated reading for a retry only while it follows closely on its like", async () => {
  const { post } = await backend.admit();
  const ids = [];
  for (const minutes of [0, 40, 40, 720, 1]) {
    await backend.passMinutes(minutes);
    ids.push((await post({ reported: NORMAL })).id);
  }
  expect(ids.map((id) => ids.indexOf(id))).toEqual([0, 0, 2, 3, 3]);
});

it("leaves exactly one of many concurrent copies counted, by any route", async () => {
  const { post, device, counted, recordings } = await backend.admit();
  const body = { reported: NORMAL, recordedAt: backend.minutesAgo(3) };
  await Promise.all(
    [1, 2, 3].flatMap((sync) => [
      post({ ...body, sync }),
      uploadFile(device, gzipSync(toBytes({ ...cuff, ...body, sync }))),
    ]),
  );
  expect([(await counted()).length, (await recordings()).length]).toEqual([1, 6]);
});

it("leaves exactly one counted when copies race for both the waveform and the minute", async () => {
  const recording = { ...cuff, reported: NORMAL, recordedAt: backend.minutesAgo(3) };
  for (let round = 0; round < 3; round++) {
    const patientId = newPatientId();
    const copies = ["a", "b", "c", "a"].map((name) => ({ id: deriveId(patientId, name), patientId }));
    const decided = await Promise.all(copies.map((stored) => decideExclusion(backend.services, stored, recording, {})));
    expect(decided[3]).toEqual(decided[0]);
    expect(decided.slice(0, 3).filter(({ excluded }) => !excluded)).toHaveLength(1);
  }
});

it("does not take the copy of a doubted danger for a second one, even while its file is awaited", async () => {
  const { post, announce, rulesAfter } = await backend.admit();
  const body = { reported: { ...SEVERE, flags: ["body-movement"] }, recordedAt: backend.minutesAgo(1) };
  const { id } = await post(body);
  await post({ ...body, sync: 2 });
  expect((await announce(Buffer.from("later"), { hints: body })).duplicateOf).toBe(id);
  expect(await rulesAfter(5)).toEqual([]);
  expect(await rulesAfter(60)).toEqual(["unconfirmed-extreme"]);
});

it.each([
  ["a symptom", { reported: NORMAL }, { reported: NORMAL, symptoms: ["chest-pain"] }, "symptom"],
  ["a pulse", { reported: { ...NORMAL, pulse: undefined } }, { reported: { ...NORMAL, pulse: 33 } }, "pulse"],
  [
    "a waveform",
    { reported: NORMAL },
    { ...simulateCuff({ seed: 2, systolic: 215, diastolic: 128 }).recording, reported: undefined },
    "severe",
  ],
])("alerts on the danger in a copy that brings %s, and still counts one", async (_case, first, copy, rule) => {
  const { post, send, counted, rulesAfter } = await backend.admit();
  const recordedAt = backend.minutesAgo(2);
  const { id } = await post({ ...first, recordedAt });
  expect((await send({ kind: "blood-pressure", channels: [], ...copy, recordedAt })).duplicateOf).toBe(id);
  expect(await rulesAfter(1)).toEqual([rule]);
  expect(await counted()).toHaveLength(1);
});

it.each([
  ["after its parts", (sends) => sends.reduce((last, send) => last.then(send), Promise.resolve())],
  ["before its parts", (sends) => sends.reduceRight((last, send) => last.then(send), Promise.resolve())],
  ["at once with its parts", (sends) => Promise.all(sends.map((send) => send()))],
])("leaves out an average that is sent %s", async (_case, sendAll) => {
  const { post, counted } = await backend.admit();
  const sitting = [{ systolic: 141 }, { systolic: 135 }, { systolic: 138, average: true }];
  await sendAll(
    sitting.map(
      (fields, at) => () => post({ reported: { ...NORMAL, ...fields }, recordedAt: backend.minutesAgo(9 - at) }),
    ),
  );
  expect((await counted()).map(({ reading }) => reading.systolic)).toEqual([135, 141]);
});

it("counts an average whose parts never come", async () => {
  const { post, counted } = await backend.admit();
  await post({ reported: NORMAL, recordedAt: backend.minutesAgo(120) });
  await post({ reported: { ...NORMAL, average: true }, recordedAt: backend.minutesAgo(1) });
  expect(await counted()).toHaveLength(2);
});

it("matches a log's row, kept to the minute, with the reading that the phone sent", async () => {
  const { post, device } = await backend.admit();
  const { id } = await post({ reported: NORMAL, recordedAt: backend.minutesAgo(59.5) });
  const readings = [{ reported: NORMAL, recordedAt: backend.minutesAgo(60) }];
  expect((await callApi(device, "POST", "/v1/imports", { readings })).items).toMatchObject([
    { duplicateOf: id, added: false },
  ]);
});
