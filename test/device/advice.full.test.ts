import * as fc from "fast-check";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../cli/client.ts";
import { SYMPTOMS } from "../../shared/core/recording/recording.ts";
import { adviseOffline } from "../../shared/device/advice.ts";
import { readMeasurement } from "../../shared/device/bluetooth.ts";
import { ask } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { encodeMeasurement, sfloat } from "../support/bluetooth.ts";

// Advice is given before triage runs, so no queue need be worked.
let backend;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: "2031-03-07T17:00:00Z" });
});
afterAll(() => backend.stop());

const READINGS_A_POLICY = 60;

const rarely = (arbitrary) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 4 }, { arbitrary, weight: 1 });

/** Mostly an ordinary value, so that each danger is often the only one; else at a limit, beside it, or an error code. */
const around = (ordinary, limits) =>
  fc.oneof(
    { arbitrary: fc.constant(ordinary), weight: 4 },
    { arbitrary: fc.constantFrom(...limits.flatMap((limit) => [limit - 1, limit, limit + 1])), weight: 4 },
    { arbitrary: fc.constantFrom(0, 14, 29, 255, 351, 2047), weight: 1 },
  );

const CASES = fc.record({
  systolic: around(124, [80, 90, 140, 160, 180, 200]),
  diastolic: around(70, [50, 60, 90, 110, 120]),
  pulse: fc.option(around(70, [35, 40, 131]), { nil: undefined }),
  user: rarely(fc.constantFrom(1, 2)),
  status: rarely(fc.constantFrom(0x01, 0x02, 0x04, 0x20)),
  symptoms: fc.oneof(
    fc.constant(undefined),
    fc.subarray([...SYMPTOMS], { maxLength: 1 }),
    fc.constant(["dizziness"]),
    fc.constant(["headache"]),
  ),
  form: fc.constantFrom("numbers", "numbers", "bluetooth", "bluetooth", "kPa", "average"),
  hoursOld: rarely(fc.constantFrom(5, 23, 25, 72)),
});

function toBody({ form, status, ...values }) {
  const inKpa = (mmHg) => sfloat(Math.min(2045, Math.round(mmHg / 0.750062)), -1);
  const kPa = form === "kPa" && { kPa: true, systolic: inKpa(values.systolic), diastolic: inKpa(values.diastolic) };
  const bluetooth = encodeMeasurement({ ...values, status, ...kPa });
  const { reported } = readMeasurement(Buffer.from(bluetooth, "base64"));
  if (kPa || form === "bluetooth") return { body: { bluetooth }, reported };
  const numbers = { ...values, flags: reported.flags, average: form === "average" };
  return { body: { reported: numbers }, reported: numbers };
}

it.each([
  ["the defaults", {}],
  ["pregnancy", { preset: "pregnancy", advice: { emergencyNumber: "999", contact: "the midwife" } }],
  ["usual symptoms in pregnancy", { preset: "pregnancy", rules: { symptom: { usual: ["breathless", "headache"] } } }],
  [
    "a patient's own limits",
    {
      backlogHours: 4,
      ignoreFlags: ["body-movement"],
      rules: {
        severe: { systolicAbove: 200 },
        low: { systolicAtMost: 80 },
        pulse: { atMost: 35 },
        symptom: { usual: ["breathless", "dizziness"] },
      },
    },
  ],
  ["rules that are off", { countUnverified: false, rules: { pulse: { enabled: false }, symptom: { enabled: false } } }],
])("gives the backend's advice offline under %s", async (name, overrides) => {
  const { patient, device, clinician } = await backend.enrol();
  await callApi(backend.admin, "PATCH", `/v1/devices/${device.id}`, { user: 1 });
  await callApi(clinician, "PUT", `/v1/patients/${patient.id}/policy`, { overrides });
  const info = await callApi(device, "GET", "/v1/device");
  const [differences, codes] = [[], new Set()];
  for (const { symptoms, hoursOld = 0, ...values } of await fc.sample(CASES, {
    seed: name.length,
    numRuns: READINGS_A_POLICY,
  })) {
    // Far enough apart that no two are one sitting, which only the backend could know.
    backend.advance(5 * 24 * 3600);
    const { body, reported } = toBody(values);
    const recordedAt = new Date(backend.services.now() - 3_600_000 * hoursOld).toISOString();
    const { advice, adviceCode } = (await ask(device, "POST", "/v1/readings", { ...body, symptoms, recordedAt })).body;
    const offline = adviseOffline({ reported, symptoms, ageMs: 3_600_000 * hoursOld }, info);
    codes.add(adviceCode);
    if (offline.advice !== advice || offline.adviceCode !== adviceCode)
      differences.push(
        JSON.stringify({ ...values, symptoms, hoursOld, backend: adviceCode, offline: offline.adviceCode }),
      );
  }
  expect(differences).toEqual([]);
  expect(codes.size).toBeGreaterThanOrEqual(3);
});

it("reads offline the spellings and the English words that the backend reads", async () => {
  const { device } = await backend.enrol();
  const info = await callApi(device, "GET", "/v1/device");
  for (const [body, code] of [
    [{ reported: { sys: 210, dia: 100 } }, "high"],
    [{ reported: { systolic: "220 mmHg", diastolic: "110" } }, "high"],
    [{ reported: { systolic: 27, diastolic: 15, unit: "kpa" } }, "high"],
    [{ reported: { systolic: 120, diastolic: 80, heartRate: 32 } }, "pulse"],
    [{ reported: { systolic: 210, diastolic: 100, flags: "Movement" } }, "retake"],
    [{ symptoms: ["bad chest pain since lunch"] }, "symptom"],
    [{ symptoms: ["My chest hurts"] }, "symptom"],
    [{ symptoms: ["No chest pain but I can't breathe"] }, "symptom"],
    [{ symptoms: "fainting" }, "symptom"],
    [{ symptoms: ["feeling dizzy"], reported: { systolic: 100, diastolic: 55 } }, "symptom"],
    [{ symptoms: ["feeling dizzy"], reported: { systolic: 125, diastolic: 80 } }, undefined],
    [{ symptoms: ["No chest pain, dizziness or fainting"] }, undefined],
    [{ symptoms: ["I feel fine"] }, undefined],
  ]) {
    backend.advance(5 * 24 * 3600);
    const online = (await ask(device, "POST", "/v1/readings", body)).body;
    expect.soft([online.adviceCode, adviseOffline(body, info).adviceCode], JSON.stringify(body)).toEqual([code, code]);
  }
});
