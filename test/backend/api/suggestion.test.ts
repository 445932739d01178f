import { afterAll, expect, it } from "vitest";
import { startTriageBackend } from "../../support/backend/triage.ts";

const backend = await startTriageBackend();
afterAll(() => backend.stop());

it("suggests a steady patient's limits, applies nothing, and has nothing more to suggest once they are taken", async () => {
  const patient = await backend.admit();
  const path = `/v1/patients/${patient.patient.id}/policy`;
  const suggest = () => patient.call("GET", `${path}/suggestion`);
  await patient.call("PUT", path, { overrides: { backlogHours: 12 } });
  expect(await suggest()).toMatchObject({ overrides: null, reviewOn: null });
  for (const pulse of [42, 44, 41]) {
    await patient.wait(24 * 60);
    await patient.take({ systolic: 120, diastolic: 76, pulse });
  }
  const { overrides, reasons } = await suggest();
  expect(overrides).toEqual({ backlogHours: 12, rules: { pulse: { atMost: 35 } } });
  expect(reasons).toEqual([expect.stringContaining("about 42 a minute on 3 days")]);
  expect((await patient.call("GET", path)).inForce.rules.pulse.atMost).toBe(40);
  await patient.call("PUT", path, { overrides });
  expect((await suggest()).overrides).toBeNull();
});
