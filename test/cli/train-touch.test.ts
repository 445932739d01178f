import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { postureOptionsFrom } from "../../cli/options/posture.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { SIMULATED_TOUCH_MODEL } from "../../shared/core/quality/posture/analyze.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { ARM_MOVEMENTS, simulatePosture } from "../../shared/simulate/posture/posture.ts";
import { steadybeat } from "../support/cli.ts";

const folder = mkdtempSync(join(tmpdir(), "steadybeat-touch-"));
const at = (...parts) => join(folder, ...parts);
const SITE = ["--still", at("still"), "--moving", at("moving")];

beforeAll(() => {
  for (const name of ["still", "moving", "empty"]) mkdirSync(at(name));
  const session = (seed, movement) => {
    const { touch } = simulatePosture({ seed, subject: 1, movement, distanceMm: 20, durationSeconds: 12 }).recording;
    return writeRecording({ kind: "blood-pressure", channels: [], touch });
  };
  ARM_MOVEMENTS.forEach((movement, seed) => {
    writeFileSync(at("still", `${seed}.json`), session(seed, "still"));
    writeFileSync(at("moving", `${seed}.json.gz`), gzipSync(session(seed + 10, movement)));
  });
  writeFileSync(at("still", "notes.txt"), "left arm");
  const reported = { systolic: 120, diastolic: 80 };
  writeFileSync(at("no-touch.json"), writeRecording({ kind: "blood-pressure", channels: [], reported }));
});
afterAll(() => rmSync(folder, { recursive: true }));

describe("train-touch", () => {
  it("rebuilds the shipped model byte for byte", async () => {
    const { status, stdout } = await steadybeat("train-touch", "--simulate", "--out", at("rebuilt.json"));
    const shipped = new URL("../../shared/core/quality/posture/model/simulated-model.json", import.meta.url);
    expect(status).toBe(0);
    expect(stdout).toMatch(/simulated sessions[\s\S]*cross-validation, 10 times/);
    expect(readFileSync(at("rebuilt.json"), "utf8")).toBe(readFileSync(shipped, "utf8"));
  });

  it("trains on a site's folders, and writes a model that analysis takes", async () => {
    const { lines } = await steadybeat("train-touch", ...SITE, "--out", at("site.json"), "--json");
    const [{ model, crossValidation }] = lines();
    expect(model).toMatchObject({ trainedOn: "site", sessions: { still: 5, moving: 5 } });
    expect(crossValidation.trials).toBe(10);
    expect(crossValidation.accuracy).toBeGreaterThan(0.8);
    expect(postureOptionsFrom({ touchModel: at("site.json") })).toEqual({ touchModel: model });
  });

  it.each([
    ["one label", ["--still", at("still")], /both --still and --moving/],
    ["an empty folder", [...SITE, at("empty")], /empty holds no/],
    ["a session with no touch", [...SITE, at("no-touch.json")], /1 of 11 .*no-touch.json: it has no "touch"/],
    ["a session under both labels", [...SITE, at("still", "0.json")], /repeats the still session/],
    ["swapped labels", ["--still", at("moving"), "--moving", at("still")], /swapped/],
    ["writing over a session", [...SITE, "--out", at("still", "0.json")], /overwrite/],
    ["a span that runs backwards", [...SITE, "--from", "5", "--to", "2"], /later than --from/],
  ])("refuses %s", async (_, args, cause) => {
    expect(await steadybeat("train-touch", ...args)).toMatchObject({ status: 1, stderr: expect.stringMatching(cause) });
  });
});

describe("analyze", () => {
  const analyze = async (task, ...flags) => {
    writeFileSync(at("reading.json"), writeRecording(simulateCuff({ seed: 3, task, sensors: ["tablet"] }).recording));
    return (await steadybeat("analyze", at("reading.json"), "--json", ...flags)).lines()[0];
  };

  it("keeps a still arm's reading and discards a sliding one's", async () => {
    const posture = { arm: { state: "still", modelTrainedOn: "simulation" }, tablet: { state: "supported" } };
    expect(await analyze("still")).toMatchObject({ verdict: "reliable", cuff: { posture } });
    const { verdict, reasons } = await analyze("slide-x");
    expect(verdict).toBe("unreliable");
    expect(reasons.map(({ code }) => code)).toContain("arm-moved");
  });

  it("uses a site's model and the paper's limits when asked", async () => {
    writeFileSync(at("strict.json"), JSON.stringify({ ...SIMULATED_TOUCH_MODEL, trainedOn: "site", bias: -0.01 }));
    const { cuff } = await analyze("still", "--touch-model", at("strict.json"), "--tablet-support", "murthy");
    expect(cuff.posture).toMatchObject({
      arm: { state: "moving", modelTrainedOn: "site" },
      tablet: { state: "unsupported", method: "murthy" },
    });
  });
});

describe("--touch-model", () => {
  const load = (content) => {
    writeFileSync(at("model.json"), content);
    return postureOptionsFrom({ touchModel: at("model.json") }).touchModel;
  };

  it.each(["utf8", "utf16le"])("reads %s with a byte-order mark", (encoding) => {
    expect(load(Buffer.from(`\ufeff${JSON.stringify(SIMULATED_TOUCH_MODEL)}`, encoding))).toEqual(
      SIMULATED_TOUCH_MODEL,
    );
  });

  it.each([
    ["a truncated file", "{", /model.json cannot be read/],
    ["other JSON", '{"format":1}', /not a model from train-touch: trainedOn/],
    ["a model that passes any slide", JSON.stringify({ ...SIMULATED_TOUCH_MODEL, bias: -99 }), /along x still/],
  ])("refuses %s", (_, content, cause) => {
    expect(() => load(content)).toThrow(cause);
  });
});
