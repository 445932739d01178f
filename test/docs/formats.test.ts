import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readRecording } from "../../shared/core/formats/read.ts";
import { CLI, steadybeat } from "../support/cli.ts";
import { DATA } from "../support/data.ts";
import { codeBlocks, runScript } from "../support/docs.ts";
import { describeWithData } from "../support/with-data.ts";

describe("the pages on file formats and test data", () => {
  it("shows files that can be read", async () => {
    const { channels } = await readRecording(Buffer.from(codeBlocks("reference/formats.md", "json")[0]));
    expect([...channels[1].samples]).toEqual([1, expect.closeTo(1.001), NaN]);
  });

  it("shows what replay says of a log", async ({ onTestFinished }) => {
    const [[log], [command], [report]] = ["csv", "sh", "text"].map((kind) => codeBlocks("reference/logs.md", kind));
    const directory = mkdtempSync(join(tmpdir(), "steadybeat-logs-"));
    onTestFinished(() => rmSync(directory, { recursive: true }));
    writeFileSync(join(directory, "log.csv"), log);
    const [, ...words] = command.trim().split(" ");
    const { status, stderr, lines } = await steadybeat(...words.with(1, join(directory, words[1])));
    expect([status, stderr]).toEqual([0, report]);
    expect(lines()).toContainEqual(expect.objectContaining({ rule: "severe", time: "2026-05-21T18:30:00.000Z" }));
  });

  describeWithData("has a command that analyses each public set", () => {
    it.each(codeBlocks("accuracy/data.md", "sh")[0].trim().split("\n"))("%s", async (command) => {
      const script = `steadybeat() { "$NODE" "$CLI" --json "$@"; }\n${command}`;
      const results = await runScript(script, { env: { NODE: process.execPath, CLI, DATA } });
      expect(results).toHaveLength(command.split("$DATA").length - 1);
      for (const { file, kind, verdict, beats } of results) {
        expect(kind).toBe(file.includes("/cuff/") ? "blood-pressure" : "cardiac");
        expect(verdict).toMatch(/reliable$/);
        // The phone's recordings have no ECG to find beats by.
        if (!file.includes("phone-scg")) expect(beats.length, file).toBeGreaterThan(3);
      }
    });
  });
});
