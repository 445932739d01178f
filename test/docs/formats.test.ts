import { describe, expect, it } from "vitest";
import { readReadingsCsv } from "../../shared/core/formats/logs/csv.ts";
import { readRecording } from "../../shared/core/formats/read.ts";
import { CLI } from "../support/cli.ts";
import { DATA } from "../support/data.ts";
import { codeBlocks, runScript } from "../support/docs.ts";
import { describeWithData } from "../support/with-data.ts";

describe("the pages on file formats and test data", () => {
  it("shows files that can be read", async () => {
    const [[json], [csv]] = ["json", "csv"].map((language) =>
      codeBlocks("reference/formats.md", language).map((code) => Buffer.from(code)),
    );
    const { channels } = await readRecording(json);
    expect([...channels[1].samples]).toEqual([1, expect.closeTo(1.001), NaN]);
    expect(await readReadingsCsv(csv)).toMatchObject([{ patient: "p1", time: 1_796_076_300_000 }]);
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
