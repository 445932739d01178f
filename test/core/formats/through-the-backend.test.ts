import { mkdtemp, rm, truncate, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { loadInput } from "../../../cli/input.ts";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { LIMITS } from "../../../shared/core/recording/limits.ts";
import { simulateChest } from "../../../shared/simulate/chest/chest.ts";
import { simulateCuff } from "../../../shared/simulate/cuff/cuff.ts";
import { startTestBackend } from "../../support/backend/backend.ts";
import { steadybeat } from "../../support/cli.ts";
import { codeBlocks, runScript } from "../../support/docs.ts";
import { toWfdb } from "../../support/forms.ts";

const { recording } = simulateCuff({ seed: 3 });
const cuff = recording.channels.find(({ type }) => type === "cuff");
const counts = Array.from(cuff.samples, (mmHg) => Math.round(100 * mmHg) - 465).join("\n");
const profile = { rateHz: cuff.rateHz, unit: "mmHg", zero: -465, scale: 0.01 };

let backend;
let folder;
const path = (name) => join(folder, name);

beforeAll(async () => {
  [backend, folder] = await Promise.all([startTestBackend(), mkdtemp(join(tmpdir(), "steadybeat-files-"))]);
  const files = {
    ...toWfdb([cuff]),
    "counts.txt": counts,
    "whole.json": writeRecording(recording),
    "bad.csv": "a,b\n1,2\n",
    huge: "",
  };
  for (const [name, content] of Object.entries(files)) await writeFile(path(name), content);
  await truncate(path("huge"), LIMITS.storedBytes + 1);
});

afterAll(async () => {
  await backend.stop();
  await rm(folder, { recursive: true });
});

describe("the command line", () => {
  it("judges a batch alike in analyze and upload, goes on past bad files, and shows them in its status", async () => {
    const { device } = await backend.enrol();
    const files = ["bad.csv", "r.hea", "absent", "counts.txt", "huge", "whole.json"].map(path);
    const flags = [
      "--json",
      "--rate",
      `${cuff.rateHz}`,
      "--unit",
      "cuff=mmhg",
      "--zero",
      "-465",
      "--scale",
      "0.01",
      "--reported",
      "121/79/68",
    ];
    const analysed = await steadybeat("analyze", ...files, ...flags);
    const uploaded = await steadybeat(
      "upload",
      ...files,
      ...flags,
      "--wait",
      "--url",
      device.url,
      "--token",
      device.token,
    );
    const outcomes = (run) =>
      run
        .lines()
        .map(
          ({ verdict, measurements, reported, error, cause }) => error ?? cause ?? { verdict, measurements, reported },
        );
    const judged = expect.objectContaining({
      verdict: "reliable",
      reported: { systolic: 121, diastolic: 79, pulse: 68 },
    });
    const refused = (pattern) => expect.stringMatching(pattern);
    expect(outcomes(analysed)).toEqual([
      refused(/--channels/),
      judged,
      refused(/no such file/),
      judged,
      refused(/limit of 64 MiB/),
      judged,
    ]);
    expect(outcomes(uploaded)).toEqual(outcomes(analysed));
    expect([analysed.status, uploaded.status]).toEqual([1, 1]);
  });

  it("names a flag whose value is wrong", async () => {
    const { status, stderr } = await steadybeat("analyze", path("counts.txt"), "--channels", "time,cuf");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/--channels "time,cuf".*korotkoff/)]);
  });

  it("gathers a WFDB record into the same bytes whenever it was written", async () => {
    const first = await loadInput(path("r.hea"));
    await writeFile(path("r0.dat"), toWfdb([cuff])["r0.dat"]);
    expect(Buffer.compare(await loadInput(path("r.hea")), first)).toBe(0);
  });
});

describe("the backend", () => {
  it("reads a rejected file once its device has a profile", async () => {
    const { device, send } = await backend.enrol();
    expect(await send(Buffer.from(counts))).toMatchObject({
      status: "rejected",
      cause: expect.stringMatching(/--rate/),
    });
    await callApi(backend.admin, "PUT", `/v1/devices/${device.id}/profile`, profile);
    expect(await send(Buffer.from(counts))).toMatchObject({ verdict: "reliable" });
  });

  it("judges two minutes of 48 microphones", async () => {
    const { recording: chest, truth } = simulateChest({ seed: 1, microphones: 48, durationSeconds: 120 });
    const { send } = await backend.enrol();
    const result = await send(Buffer.from(writeRecording(chest, { encoding: "int16" })));
    expect(result).toMatchObject({ status: "judged", verdict: "reliable" });
    expect(Math.abs(result.beats.length - truth.beats.length)).toBeLessThanOrEqual(2);
  });

  it.each([
    [undefined, "unverified"],
    ["whole.json", "reliable"],
  ])("answers the curl commands for device makers: %s is %s", async (FILE, verdict) => {
    const env = { URL: backend.url, ADMIN_TOKEN: backend.admin.token, FILE };
    const results = await runScript(codeBlocks("guides/devices.md", "sh").join(""), { env, cwd: folder });
    expect(results).toMatchObject([{ status: "judged", verdict, recordedAt: expect.any(String) }]);
  });
});
