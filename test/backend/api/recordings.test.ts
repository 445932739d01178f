import { DeleteObjectCommand } from "@aws-sdk/client-s3";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { MOST_OVERRULINGS, overruleVerdict } from "../../../shared/backend/pipeline/ingest/overrule.ts";
import { uploadKey } from "../../../shared/backend/store/s3/uploads.ts";
import { simulateCuff } from "../../../shared/simulate/cuff/cuff.ts";
import { ask, collect } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

describe("a judged recording", () => {
  const { recording } = simulateCuff({ seed: 1 });
  let clinician;
  let judged;
  const get = (tail) => ask(clinician, "GET", `/v1/recordings/${judged.id}/${tail}`);
  beforeAll(async () => {
    const enrolled = await backend.enrol();
    clinician = enrolled.clinician;
    judged = await enrolled.send(recording);
  });

  it("gives its beats page by page", async () => {
    expect(judged.beats.length).toBeGreaterThan(14);
    expect(await collect(listAll(clinician, `/v1/recordings/${judged.id}/beats?limit=7`))).toEqual(judged.beats);
  });

  it("gives its waveform with the peak kept, and a window of it in full", async () => {
    const channel = recording.channels.findIndex(({ type }) => type === "cuff");
    const { samples, rateHz } = recording.channels[channel];
    const { traces } = (await get(`waveform?points=100&channels=${channel}`)).body;
    expect(traces.map(({ type, values }) => [type, values.length])).toEqual([
      ["cuff", 100],
      ["cuff-pulses", 100],
    ]);
    expect(Math.max(...traces[0].values)).toBeCloseTo(Math.max(...samples), 2);
    const [zoomed] = (await get(`waveform?start=10&end=12&channels=${channel}`)).body.traces;
    expect([zoomed.times[0], zoomed.times.length, zoomed.downsampled]).toEqual([10, 2 * rateHz + 1, false]);
  });

  it.each(["start=5&end=5", "start=soon", "points=1", "channels=99", "channels=cuff"])(
    "refuses the waveform for %s",
    async (query) => {
      expect((await get(`waveform?${query}`)).status).toBe(400);
    },
  );

  it("says so when its file is gone", async () => {
    const { s3, settings } = backend.services;
    await s3.send(new DeleteObjectCommand({ Bucket: settings.BUCKET_NAME, Key: uploadKey(judged.id) }));
    expect([(await get("waveform")).status, (await get("beats")).status]).toEqual([410, 200]);
  });
});

it("has no beats, waveform or verdict to overrule for a rejected file", async () => {
  const { clinician, send } = await backend.enrol();
  const path = `/v1/recordings/${(await send(Buffer.from("{}"))).id}`;
  for (const tail of ["beats", "waveform"]) expect((await ask(clinician, "GET", `${path}/${tail}`)).status).toBe(409);
  expect((await ask(clinician, "POST", `${path}/overrule`, { verdict: "reliable", reason: "Fine" })).status).toBe(409);
});

describe("overruling", () => {
  const flat = [{ type: "cuff", unit: "mmHg", rateHz: 100, samples: new Float64Array(4000).fill(150) }];

  it("makes the rules use the new verdict, and keeps every earlier one", async () => {
    const { patient, device, clinician, send, alerts } = await backend.enrol();
    const { id, verdict, retake } = await send({ ...reading(200, 125), channels: flat });
    const path = `/v1/recordings/${id}`;
    const rules = async () => (await alerts()).map(({ rule }) => rule);
    expect([verdict, retake.message]).toEqual(["unreliable", expect.stringMatching(/measure again/)]);
    expect(await rules()).not.toContain("severe");

    const trusted = { verdict: "reliable", reason: "Matches a reading taken in clinic" };
    for (const _ of ["once", "again"]) await callApi(clinician, "POST", `${path}/overrule`, trusted);
    await backend.settled();
    expect(await rules()).toContain("severe");
    expect((await callApi(clinician, "GET", `/v1/patients/${patient.id}/quality-report`)).means.all.systolic).toBe(200);

    const colleague = await backend.staff({ subject: "colleague", teams: [patient.team] });
    await callApi(colleague, "POST", `${path}/overrule`, { verdict: "unverified", reason: "Another day's reading" });
    expect(await callApi(clinician, "GET", path)).toMatchObject({
      verdict: "unverified",
      analysisVerdict: "unreliable",
      overruled: { by: "colleague" },
      overrulings: [
        { ...trusted, by: "tester", replaced: "unreliable" },
        { verdict: "unverified", by: "colleague", replaced: "reliable" },
      ],
    });
    const seenByDevice = await ask(device, "GET", path);
    expect(seenByDevice.body.verdict).toBe("unverified");
    expect(seenByDevice.text).not.toMatch(/clinic|colleague/);
  });

  it("needs a reason, loses none of several made at once, and stops at its limit", async () => {
    const { clinician, send } = await backend.enrol();
    const { id } = await send(reading(120, 80));
    const overrule = (reason) =>
      ask(clinician, "POST", `/v1/recordings/${id}/overrule`, { verdict: "unreliable", reason });
    for (const reason of [undefined, "  ", "x".repeat(1001)]) expect((await overrule(reason)).status).toBe(400);
    await Promise.all(["a", "b", "c"].map(overrule));
    const { overrulings } = await callApi(clinician, "GET", `/v1/recordings/${id}`);
    expect(overrulings.map(({ reason }) => reason).sort()).toEqual(["a", "b", "c"]);
    for (let made = 3; made < MOST_OVERRULINGS; made++)
      await overruleVerdict(backend.services, id, { verdict: "unreliable", reason: String(made), by: "tester" });
    expect((await overrule("one more")).status).toBe(409);
  });
});
