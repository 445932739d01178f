import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, it } from "vitest";
import { useBackend } from "../support/backend/phone.ts";
import { steadybeat } from "../support/cli.ts";

const backend = useBackend();
const DAY_MINUTES = 1440;

/** The wall clock in Brisbane, some days ago. */
const brisbane = (days) =>
  backend
    .minutesAgo(days * DAY_MINUTES - 600)
    .slice(0, 16)
    .replace("T", " ");

async function runImport({ device }, lines, ...flags) {
  const path = join(backend.directory, "log.csv");
  await writeFile(path, lines.join("\n"));
  return steadybeat("import", path, "--url", device.url, "--token", device.token, ...flags);
}

it("loads a log quietly, in the patient's zone and however old, and adds nothing the second time", async () => {
  const patient = await backend.admit({ timeZone: "Australia/Brisbane" });
  const heard = await backend.listen(patient.patient.team);
  const usual = Array.from({ length: 24 }, (_, at) => `${brisbane(1 + at)},${120 + (at % 5)},78,66,`);
  const log = [
    "time,systolic,diastolic,pulse,verdict",
    ...usual,
    `${brisbane(30)},210,125,80,`,
    `${brisbane(800)},131,84,70,bad`,
  ];
  expect((await runImport(patient, log, "--json")).lines()).toMatchObject([
    { readings: 26, added: 26, alreadyThere: 0 },
  ]);
  expect((await runImport(patient, log)).stdout).toContain("Added: 0. Already there: 26.");
  const recordings = await patient.counted();
  expect(recordings).toHaveLength(26);
  expect(recordings[0]).toMatchObject({ imported: true, time: backend.minutesAgo(DAY_MINUTES), verdict: "unverified" });
  expect(recordings[25]).toMatchObject({ time: backend.minutesAgo(800 * DAY_MINUTES), verdict: "unreliable" });
  expect([await patient.rulesAfter(90), heard()]).toEqual([[], []]);
});

it("takes only the chosen patient of several, and follows up a danger of the last week", async () => {
  const patient = await backend.admit({ timeZone: "Australia/Brisbane" });
  const log = ["patient,time,systolic,diastolic", `ann,${brisbane(3)},215,128`, `bob,${brisbane(2)},120,80`];
  expect(await runImport(patient, log)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/"ann", "bob".*--patient/),
  });
  expect((await runImport(patient, log, "--patient", "bob", "--dry-run")).stdout).toContain("Nothing was loaded.");
  await runImport(patient, log, "--patient", "ann");
  expect(await patient.counted()).toMatchObject([{ reading: { systolic: 215 } }]);
  expect(await patient.rulesAfter(31)).toHaveLength(1);
});
