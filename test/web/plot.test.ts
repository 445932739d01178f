import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { packPlot } from "../../cli/plot/pack.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { CLI, steadybeat } from "../support/cli.ts";
import { describeWithBrowser, paintedColumns, press, see, shownSpan } from "./with-browser.ts";

const HOSTILE = "</script><!--<script>alert(1)";
let folder;
const at = (name) => join(folder, name);

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "steadybeat-plot-"));
  await writeFile(at("cuff.json"), writeRecording(simulateCuff({ seed: 2, task: "move-arm" }).recording));
  const { recording } = simulateChest({ seed: 1, durationSeconds: 20 });
  recording.channels[0].name = HOSTILE;
  await writeFile(at("chest.json"), writeRecording(recording));
});
afterAll(() => rm(folder, { recursive: true }));

describe("analyze --plot", () => {
  it("takes no value, and leaves the JSON as it is without it", () => {
    const run = (...args) =>
      execFileSync(process.execPath, [CLI, "analyze", "--json", ...args], {
        cwd: folder,
        stdio: "pipe",
        encoding: "utf8",
      });
    const plain = run("cuff.json");
    expect(existsSync(at("steadybeat-plot.html"))).toBe(false);
    expect(run("--plot", "cuff.json")).toBe(plain);
    expect(existsSync(at("steadybeat-plot.html"))).toBe(true);
  });

  it("never writes over a recording, and says what went wrong", async () => {
    const before = await readFile(at("cuff.json"));
    const slip = await steadybeat("analyze", "--plot-to", at("cuff.json"), at("chest.json"));
    expect(slip).toMatchObject({ status: 1, stderr: expect.stringContaining("ends in .html") });
    expect((await readFile(at("cuff.json"))).equals(before)).toBe(true);
    const nowhere = await steadybeat("analyze", "--plot-to", at("absent/plot.html"), at("cuff.json"));
    expect(nowhere).toMatchObject({ status: 1, stderr: expect.stringContaining("Cannot write the plot") });
    const mistaken = await steadybeat("analyze", "--plot", at("out.html"));
    expect(mistaken.stdout).toContain("use --plot-to");
    expect(mistaken.stderr).toContain("No plot was written");
  });

  it("keeps every sample around an event, in a trace that is too long to hold whole", () => {
    const samples = Float64Array.from({ length: 2_000_000 }, (_, index) => index);
    const recording = { kind: "cardiac", channels: [{ type: "ecg", unit: "raw", rateHz: 100, samples }] };
    const { packed } = packPlot("long", recording, { events: [{ kind: "pause", start: 9000, end: 9004 }] });
    const [{ times }] = JSON.parse(gunzipSync(Buffer.from(packed, "base64"))).waveform.traces;
    expect(times.length).toBeLessThan(800_000);
    expect(times.filter((time) => time >= 8996 && time < 9008)).toHaveLength(1200);
  });

  it("holds each sample of a long trace once, and thins only the spare microphones", () => {
    const channel = (type) => ({
      type,
      unit: "raw",
      rateHz: 1000,
      offsetSeconds: 1.5,
      samples: Float64Array.from({ length: 130_000 }, (_, index) => index),
    });
    const recording = { kind: "cardiac", channels: [channel("pcg"), channel("pcg")] };
    const { packed } = packPlot("long", recording, { chest: { microphone: { index: 1 } } });
    const [spare, judged] = JSON.parse(gunzipSync(Buffer.from(packed, "base64"))).waveform.traces;
    expect([spare.downsampled, judged.downsampled, judged.values.length]).toEqual([true, false, 130_000]);
    expect(judged.values.every((value, index) => value === index)).toBe(true);
  });
});

describeWithBrowser("the file that analyze --plot writes", (open) => {
  it("opens from disk with no network, and shows each file in turn", async () => {
    const files = ["cuff.json", "chest.json", HOSTILE].map(at);
    const { status, lines } = await steadybeat("analyze", "--json", "--plot-to", at("all.html"), ...files);
    expect([status, lines().length]).toEqual([1, 3]);
    const page = await open({ offline: true });
    const requested = [];
    page.on("request", (request) => requested.push(request.url()));
    await page.goto(pathToFileURL(at("all.html")).href);
    await see(page, lines()[0].reasons[0].message);
    const { trace, shade, artifact } = await paintedColumns(page);
    expect(Math.min(trace.length, shade.length, artifact.length)).toBeGreaterThan(20);

    await page.getByLabel("Recording").selectOption({ index: 1 });
    await see(page.locator("figcaption"), HOSTILE);
    await press(page, "Zoom in");
    expect(await shownSpan(page)).toMatchObject({ start: 5, end: 15 });
    await page.getByLabel("Recording").selectOption({ index: 2 });
    await see(page, lines()[2].error);
    expect(requested).toEqual([page.url()]);
  });
});
