import { afterAll, beforeAll, expect, it } from "vitest";
import { analyzeRecording } from "../../../shared/core/quality/analyze.ts";
import { simulateChest } from "../../../shared/simulate/chest/chest.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

it.each([
  ["protocol", "reliable"],
  ["restless", "unreliable"],
])("stores every beat and interval of an uploaded %s chest recording, judged %s", async (task, verdict) => {
  const recordedAt = new Date().toISOString();
  const { recording } = simulateChest({ seed: 61, task, durationSeconds: 60, clockOffsetSeconds: 1.25, recordedAt });
  const judged = await (await backend.enrol()).send(recording);
  const { beats, measurements, chest, reasons, artifacts } = analyzeRecording(recording);
  expect(judged).toMatchObject({
    status: "judged",
    kind: "cardiac",
    verdict,
    beats,
    measurements,
    chest,
    reasons,
    artifacts,
  });
  expect(new Set(judged.beats.map(({ label }) => label))).toEqual(new Set(["clean", "artifact"]));
});
