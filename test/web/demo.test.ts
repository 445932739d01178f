import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { visitTime } from "../../cli/demo/schedule.ts";
import { localTimeOf } from "../../shared/core/time/local-time.ts";
import { ask } from "../support/backend/api.ts";
import { CLI } from "../support/cli.ts";

let directory, first;

/** Runs `serve` until its output matches, then `whileUp`, and gives both. */
async function serve(args, ready, whileUp = () => {}) {
  const options = { stdio: ["ignore", "pipe", "inherit"], env: { ...process.env, TZ: "Australia/Sydney" } };
  const child = spawn(process.execPath, [CLI, "serve", "--port", "0", "--data", directory, ...args], options);
  const exited = once(child, "exit");
  try {
    let output = "";
    for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
      output += chunk;
      if (ready.test(output)) return { output, found: await whileUp(output) };
    }
    throw new Error(`serve ended early: ${output}`);
  } finally {
    child.kill();
    await exited;
  }
}

describe("the demo", () => {
  const of = (type, name) => first.filter((line) => line.type === type && line.patient === `Demo: ${name}`);

  beforeAll(async () => {
    directory = await mkdtemp(join(tmpdir(), "steadybeat-demo-test-"));
    const { output } = await serve(["--demo", "--json"], /adminToken.*\n/);
    first = output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }, 300_000);
  afterAll(() => rm(directory, { recursive: true }));

  it("raises the alerts that it promises, none of them late, and no other", () => {
    const alerts = first.filter(({ type }) => type === "alert");
    expect(alerts.map(({ patient, rule, severity, quiet }) => [patient, rule, severity, quiet])).toEqual([
      ["Demo: severe reading", "severe", "urgent", undefined],
      ["Demo: lasting rise", "baseline-change", "warning", undefined],
      ["Demo: atrial fibrillation", "irregular-rhythm", "warning", undefined],
      ["Demo: dangerous rhythm", "dangerous-rhythm", "urgent", undefined],
      ["Demo: chest pain", "symptom", "urgent", undefined],
    ]);
  });

  it("discards the readings that movement made high, and no other pressure", () => {
    const discarded = first.filter(({ kind, verdict }) => kind === "blood-pressure" && verdict === "unreliable");
    const moved = [...of("recording", "moving arm"), ...of("recording", "flagged reading")];
    expect(discarded).toEqual(moved.filter(({ reading }) => reading.systolic > 150));
    expect(discarded.map(({ reasons }) => reasons[0].code)).toEqual(["motion", "motion", "motion", "body-movement"]);
  });

  it("shows the email for each urgent alert", () => {
    const sent = first.filter(({ type }) => type === "message").flatMap(({ alerts }) => alerts.map(({ id }) => id));
    const urgent = first.filter(({ type, severity }) => type === "alert" && severity === "urgent");
    expect(sent).toEqual(expect.arrayContaining(urgent.map(({ id }) => id)));
  });

  it("finds the irregular rhythm, and times the heart sounds around the coughs", () => {
    const irregular = first.filter(({ rhythm }) => rhythm === "irregular");
    expect(irregular).toEqual(of("recording", "atrial fibrillation").slice(-2));
    const { kind, artifactBeatCount, measurements } = of("recording", "chest patch").at(-1);
    expect([kind, artifactBeatCount > 5, measurements.rToS1Ms > 0]).toEqual(["cardiac", true, true]);
  });

  it("adds nothing when run again, prints narrow tables, and links to the page", async () => {
    const { output, found } = await serve(["--demo"], /#token=.*\n/, (text) => {
      const [, url, token] = /(http\S+)\/#token=(\S+)/.exec(text);
      return ask({ url, token }, "GET", "/v1/worklist");
    });
    expect(found.body.items).toHaveLength(9);
    expect(output).toContain(
      `9 simulated patients sent ${first.filter(({ type }) => type === "recording").length} recordings`,
    );
    expect(output).toMatch(/Demo: moving arm +9 +3 +unreliable +172\/109/);
    expect(output).toMatch(/Demo: severe reading +urgent +severe/);
    const tables = output
      .slice(0, output.indexOf("Admin token"))
      .split("\n")
      .filter((line) => !line.includes("http"));
    expect(Math.max(...tables.map(({ length }) => length))).toBeLessThanOrEqual(100);
  });

  it("tells each story on the page, and adds nothing after a patient has been edited", async () => {
    const signedIn = (text) => {
      const [, url, token] = /(http:[^/]*\/\/[^/]+)\/#token=(\S+)/.exec(text);
      return (...request) => ask({ url, token }, ...request);
    };
    const path = `/v1/patients/${of("recording", "steady")[0].patientId}`;
    const ready = /care team's page.*\n\n.*\n/;
    const edits = { name: "Renamed", recordNumber: "R-1", timeZone: "America/Lima" };
    await serve(["--demo"], ready, (text) => signedIn(text)("PATCH", path, edits));
    const { found } = await serve(["--demo"], ready, (text) =>
      Promise.all(["/v1/patients", `${path}/recordings`, `${path}/timeline`].map((one) => signedIn(text)("GET", one))),
    );
    const [patients, recordings, timeline] = found.map(({ body }) => body.items);
    expect([patients.length, recordings.length]).toEqual([9, of("recording", "steady").length]);
    expect(timeline.filter(({ type }) => type === "note")).toMatchObject([
      { text: expect.stringContaining("raise nothing") },
    ]);
  });

  it("leaves serve --json one line without --demo", async () => {
    const { output } = await serve(["--json"], /\n/);
    expect(Object.keys(JSON.parse(output))).toEqual(["url", "adminToken"]);
  });
});

describe("the demo's schedule", () => {
  it.each(["UTC", "Australia/Sydney", "America/St_Johns"])(
    "ends recently, a visit a day, at any hour in %s",
    (timeZone) => {
      // Sydney's clocks change within these two days.
      for (let hours = 0; hours < 48; hours++) {
        const now = Date.parse("2026-04-04T00:10:00Z") + hours * 3_600_000;
        const patient = { enrolledAt: new Date(now).toISOString(), timeZone };
        const times = [0, 1, 2].map((daysAgo) => Date.parse(visitTime(patient, daysAgo)));
        expect((now - times[0]) / 3_600_000).toSatisfy((age) => age >= 0 && age < 16);
        expect(new Set(times.map((time) => localTimeOf(time, timeZone).date)).size).toBe(3);
      }
    },
  );
});
