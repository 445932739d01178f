import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { steadybeat } from "../support/cli.ts";

it("chooses a method and a correction by name, and lists the names after a wrong one", async () => {
  const folder = mkdtempSync(join(tmpdir(), "steadybeat-cuff-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "ride.json");
  writeFileSync(path, writeRecording(simulateCuff({ seed: 1, task: "vehicle", sensors: ["accelerometer"] }).recording));
  const chosen = await steadybeat(
    "analyze",
    path,
    "--json",
    "--cuff-method",
    "havlik-sd",
    "--motion-correction",
    "paper",
  );
  expect(chosen.lines()).toMatchObject([{ cuff: { method: "havlik-sd", correction: { fitted: false } } }]);
  expect(await steadybeat("analyze", path, "--cuff-method", "guess")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("tamura"),
  });
});
