import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { analyzeRecording } from "../../../shared/core/quality/analyze.ts";
import { simulateCuff } from "../../../shared/simulate/cuff/cuff.ts";
import { reading, startTestBackend, subscribe } from "../../support/backend/backend.ts";
import { startDeployedBackend } from "../../support/backend/deployed.ts";
import { PRODUCTION, synthesize } from "../../support/backend/stack.ts";
import { loadCuffSet } from "../../support/data.ts";
import { describeWithData } from "../../support/with-data.ts";

const reported = { systolic: 196, diastolic: 124, pulse: 68 };

describe.each(["source", "synthesised bundles"])("the %s", (handlers) => {
  let backend;
  let synthesized;
  beforeAll(async () => {
    synthesized = handlers === "source" ? undefined : synthesize(PRODUCTION);
    backend = await (synthesized ? startDeployedBackend(synthesized) : startTestBackend());
  });
  afterAll(async () => {
    await backend.stop();
    synthesized?.remove();
  });

  describeWithData("real cuff recordings, from upload to verdict", () => {
    it.each(["msc-20-ref", "tonometer-deflation"])(
      "keeps at least 85 in 100 of %s, and stores every beat's label",
      async (folder) => {
        const { send } = await backend.enrol();
        const set = loadCuffSet(folder);
        let reliable = 0;
        for (const { recording } of set) {
          const judged = await send(recording);
          expect(judged.beats).toEqual(analyzeRecording(recording).beats);
          if (judged.verdict !== "reliable") continue;
          expect(judged.beats.length).toBeGreaterThan(7);
          reliable++;
        }
        expect(reliable / set.length).toBeGreaterThanOrEqual(0.85);
      },
    );

    it("discards a cuff that never deflates", async () => {
      const { recording } = loadCuffSet("glasgow-obp").find(({ name }) => name === "sample_07_01");
      expect((await (await backend.enrol()).send(recording)).verdict).toBe("unreliable");
    });
  });

  it("raises no severe alert on a flat signal", async () => {
    const { send, alerts } = await backend.enrol();
    const channels = [{ type: "cuff", unit: "mmHg", rateHz: 100, samples: new Float64Array(4000).fill(150) }];
    expect((await send({ ...reading(200, 125), channels })).verdict).toBe("unreliable");
    expect(await alerts()).toEqual([]);
  });

  it.each([
    ["reliable", () => ({ ...reading(196, 124), ...simulateCuff({ seed: 1, ...reported }).recording, reported })],
    ["unverified", () => reading(196, 124)],
  ])("raises one severe alert on a %s 196/124, however often it is sent", async (verdict, make) => {
    const { patient, clinician, send, alerts } = await backend.enrol();
    const received = await subscribe(backend.services);
    const recording = make();
    expect((await send(recording)).verdict).toBe(verdict);
    await send(recording);
    const raised = await alerts();
    expect(raised).toMatchObject([{ rule: "severe", severity: "urgent" }]);
    expect(await received()).toMatchObject([{ alertId: raised[0].id, severity: "urgent", team: patient.team }]);
    expect((await callApi(clinician, "GET", `/v1/patients/${patient.id}/recordings`)).items).toMatchObject([
      { verdict },
    ]);
  });

  it("raises severe, and no pulse alert, when the monitor sends an error code for the pulse", async () => {
    const { send, alerts } = await backend.enrol();
    await send(reading(196, 124, undefined, 255));
    expect(await alerts()).toMatchObject([{ rule: "severe" }]);
  });

  it("rejects a file that is not a recording, and goes on to the next", async () => {
    const { send } = await backend.enrol();
    expect(await send(Buffer.from('{"hello": 1}'))).toMatchObject({
      status: "rejected",
      cause: expect.stringMatching(/format/),
    });
    expect((await send(reading(120, 80))).status).toBe("judged");
  });

  it("takes an upload of more than the local engine's own 11 MiB", async () => {
    const { send } = await backend.enrol();
    const padded = Buffer.from(JSON.stringify({ format: 1, ...reading(120, 80) }).padEnd(20 * 2 ** 20));
    expect((await send(padded)).verdict).toBe("unverified");
  });
});
