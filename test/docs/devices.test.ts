import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, it } from "vitest";
import { callApi } from "../../cli/client.ts";
import { useBackend } from "../support/backend/phone.ts";
import { codeBlocks } from "../support/docs.ts";

const backend = useBackend();

it("takes a phone app from the guide's Bluetooth bytes to the patient's advice", async () => {
  const { device, recordings, get } = await backend.admit();
  const source = new URL("../../shared/device/index.ts", import.meta.url);
  const code = codeBlocks("guides/devices.md", "js")[0].replace("steadybeat/device", source.href);
  const env = { URL: device.url, TOKEN: device.token };
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", code], {
    env,
    cwd: backend.directory,
  });
  const recording = await get((await recordings())[0].id);
  expect(recording.reported).toEqual({ systolic: 196, diastolic: 101, pulse: 80, flags: ["body-movement"] });
  expect(stdout).toBe(`${recording.advice}\n${recording.reasons[0].advice}\n`);
});

it("reads the reference's examples of a reading and of a team's settings in full", async () => {
  const { post, patient, clinician } = await backend.admit();
  const [reading, settings] = ["readings", "analysis-settings"].map((page) =>
    JSON.parse(codeBlocks(`reference/${page}.md`, "json")[0]),
  );
  expect(await callApi(clinician, "PUT", `/v1/teams/${patient.team}/analysis`, settings)).toEqual(settings);
  expect((await post(reading)).reasons.map(({ code }) => code)).toEqual(["body-movement", "no-signal"]);
});
