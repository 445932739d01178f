import { mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { replay } from "../../shared/core/triage/replay.ts";
import { simulateCohortPatient } from "../../shared/simulate/cohort.ts";
import { steadybeat } from "../support/cli.ts";
import { toCsv } from "../support/cohort.ts";

const directory = mkdtempSync(join(tmpdir(), "steadybeat-replay-"));
afterAll(() => rmSync(directory, { recursive: true }));

function file(name, text) {
  writeFileSync(join(directory, name), text);
  return join(directory, name);
}

const cohort = [1, 2].flatMap((seed) => simulateCohortPatient({ seed, days: 90, stepMmHg: 20 }));
const outline = (alerts) => alerts.map(({ patient, time, rule }) => `${time} ${patient} ${rule}`).sort();
const small = file(
  "small.csv",
  "patient,time,systolic,diastolic,pulse,verdict\nann,2026-01-01T08:00:00+10:00,170,95,70,reliable\n",
);

it("prints the same alerts, in order of time, for a file that is reversed and doubled", async () => {
  const alerts = (
    await steadybeat("replay", file("cohort.csv", toCsv([...cohort, ...cohort].reverse())), "--json")
  ).lines();
  expect(alerts.map(({ time, patient, rule }) => `${time} ${patient} ${rule}`)).toEqual(outline(replay(cohort)));
  expect(alerts.filter(({ rule }) => rule === "baseline-change")).toMatchObject([
    { severity: "warning" },
    { severity: "warning" },
  ]);
});

it("judges each moment by the data up to that moment", () => {
  const own = cohort.filter(({ patient }) => patient === cohort[0].patient);
  const whole = replay(own);
  expect(whole.length).toBeGreaterThan(2);
  for (let count = 1; count < own.length; count += 7) {
    expect(replay(own.slice(0, count))).toEqual(whole.filter(({ time }) => Date.parse(time) <= own[count - 1].time));
  }
});

it("flags a row from a clock that was never set, and still judges it", () => {
  const rows = cohort.slice(0, 6).map((row) => ({ ...row, verdict: "reliable" }));
  const alerts = replay(rows.toSpliced(3, 0, { ...rows[0], time: 0, systolic: 200 }));
  expect(alerts).toMatchObject([
    { rule: "severe", time: expect.stringMatching(/^2025-01/), readings: [{ clock: "implausible" }] },
  ]);
});

it("tries a policy, up to a given time, in a table", async () => {
  const policy = file("policy.json", JSON.stringify({ rules: { severe: { systolicAbove: 160 } } }));
  const { stdout } = await steadybeat("replay", small, "--policy", policy, "--until", "2026-02-01T00:00:00Z");
  expect(stdout).toMatch(/ann +2025-12-31 22:00 +severe +urgent .*160\/120[\s\S]*missed-readings[\s\S]*Alerts: 2\./);
});

it("reads a policy that Windows saved as UTF-16", async () => {
  const policy = file("wide.json", Buffer.from('\ufeff{"rules": {"severe": {"systolicAbove": 160}}}', "utf16le"));
  expect((await steadybeat("replay", small, "--policy", policy, "--json")).lines()).toMatchObject([{ rule: "severe" }]);
});

it("maps headings that hold commas, and names a field that does not exist", async () => {
  const log = file("mapped.csv", 'Date;"Foo, left";Bar\n21 May;25;13\n');
  const flags = [
    "--columns",
    "Foo, left=systolic",
    "--columns",
    "3=diastolic",
    "--year",
    "2026",
    "--pressure-unit",
    "kPa",
  ];
  expect((await steadybeat("replay", log, ...flags, "--json")).lines()).toMatchObject([{ rule: "severe" }]);
  expect((await steadybeat("replay", log, "--columns", "2=top")).stderr).toMatch(/"top" is not a field/);
});

it("refuses an oversize file by its size", async () => {
  const large = file("large.csv", "");
  truncateSync(large, 65 * 2 ** 20);
  expect(await steadybeat("replay", large)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("large.csv is 65 MiB, over the limit of 64 MiB"),
  });
});

it.each([
  [["--policy", file("empty.json", "")], /empty\.json.*is empty/],
  [["--policy", join(directory, "absent.json")], /absent\.json\. There is no such file/],
  [
    ["--policy", file("typo.json", '{"rules": {"severe": {"systolic": 160}}}')],
    /typo\.json.*rules\.severe.*"systolic"/,
  ],
  [["--time-zone", "Mars/Olympus"], /Mars\/Olympus/],
])("refuses %o, and names the fault", async (flags, message) => {
  expect(await steadybeat("replay", small, ...flags, "--json")).toMatchObject({
    status: 1,
    stdout: "",
    stderr: expect.stringMatching(message),
  });
});
