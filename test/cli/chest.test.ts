import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { loadChestLabels } from "../../cli/chest-labels.ts";
import { chestOptionsFrom } from "../../cli/options/chest.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { steadybeat } from "../support/cli.ts";

const directory = mkdtempSync(join(tmpdir(), "steadybeat-chest-"));
afterAll(() => rmSync(directory, { recursive: true }));

function save(name, text) {
  writeFileSync(join(directory, name), text);
  return join(directory, name);
}

const { recording, truth } = simulateChest({ seed: 71, task: "head-rotation", durationSeconds: 60, rateHz: 500 });
const file = save("one.json", writeRecording(recording));

it("tunes a template detector on labelled beats, and analyses with the percentile found", async () => {
  const rows = truth.tasks.map(({ start, end }) => `one.json,${start},${end}`);
  const tuned = (
    await steadybeat("tune-chest", save("labels.csv", ["file,start,end", ...rows].join("\n")), "--json")
  ).lines();
  expect(tuned.map(({ detector }) => detector)).toEqual(["template-correlation", "template-rmse", "adaptive"]);
  const { detector, percentile, balancedAccuracy, curve } = tuned[1];
  expect(balancedAccuracy).toBeGreaterThan(0.86);
  expect(curve).toHaveLength(101);
  const flags = ["--chest-detector", detector, "--chest-percentile", String(percentile)];
  const [result] = (await steadybeat("analyze", file, "--json", ...flags)).lines();
  expect(result.chest).toMatchObject({ detector, threshold: { percentile } });
});

it("refuses to tune with no beat labelled artifact", async () => {
  const { status, stderr } = await steadybeat("tune-chest", save("clean.csv", "file,start,end\none.json,,"));
  expect(status).toBe(1);
  expect(stderr).toContain("No beat is labelled artifact");
});

it("refuses a label that lies after the recording's end", async () => {
  const { status, stderr } = await steadybeat(
    "tune-chest",
    save("late.csv", "file,start,end\none.json,2,9\none.json,20000,26500"),
  );
  expect(status).toBe(1);
  expect(stderr).toMatch(/one\.json: a label starts after the recording ends, at 60\.0 s/);
});

it("reads labels as a spreadsheet saves them", async () => {
  const labels = await loadChestLabels(
    save("sheet.csv", "sep=;\nWard labels;;\n\nFile;Start (s);End (s)\na.json;2,00E+01;1.003,25\n"),
  );
  expect([...labels.values()]).toEqual([[{ start: 20, end: 1003.25 }]]);
});

it("reads spans, single beats and clean files, with any delimiter", async () => {
  const labels = await loadChestLabels(
    save("mixed.csv", "End;File;Start\r\n4,5;a.json;2\r\n;a.json;10\r\n;b.json;\r\n"),
  );
  expect([...labels]).toEqual([
    [
      join(directory, "a.json"),
      [
        { start: 2, end: 4.5 },
        { start: 9.85, end: 10.15 },
      ],
    ],
    [join(directory, "b.json"), []],
  ]);
});

it.each([
  ["name,from,to\na,1,2", /must name the columns file, start, end/],
  ['file,start,end\na,2.5,4\na,"1,003","1,010"', /"," seems to mark thousands/],
  ["", /is empty/],
  ["file,start,end\na,2,5,6,5", /line 2: it has 5 cells, and the header 3/],
  ["file,start,end,start\na,1,2,3", /two columns are named start/],
  ["file,start (ms),end (ms)\na,1,2", /"start \(ms\)" must be in seconds/],
  ["file,start,end\na,-1,2", /line 2: "-1" is not a time/],
  ["file,start,end\n", /names no recording/],
  ["file,start,end\na,1,2\na,soon,2", /line 3: "soon" is not a time/],
  ["file,start,end\na,3,2", /line 2: the end, 2, must be later/],
  ["file,start,end\n,1,2", /line 2: the file's name is missing/],
])("names the fault in the labels %j", async (text, message) => {
  await expect(loadChestLabels(save("bad.csv", text))).rejects.toThrow(message);
});

it.each([
  [{ chestPercentile: "20" }, /--chest-percentile: applies only to/],
  [{ chestDetector: "template-rmse", chestPercentile: "101" }, /--chest-percentile: .*100/],
  [{ chestDetector: "template-rmse", chestPercentile: "" }, /--chest-percentile: .*number/],
])("names the flag at fault in %o", (options, message) => {
  expect(() => chestOptionsFrom(options)).toThrow(message);
});
