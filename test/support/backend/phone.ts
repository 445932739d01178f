import { afterAll, beforeAll } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { sha256Hex } from "../../../shared/backend/store/ids.ts";
import { startTestBackend } from "./backend.ts";

export const NORMAL = { systolic: 124, diastolic: 79, pulse: 66 };
export const SEVERE = { systolic: 220, diastolic: 130, pulse: 88 };

/** A backend for one test file, with a standing clock. Its fields are there once the tests begin. */
export function useBackend() {
  const backend = {};
  beforeAll(async () => void Object.assign(backend, await startTestBackend({ clock: "2031-03-07T17:00:00Z" })));
  afterAll(() => backend.stop());
  backend.minutesAgo = (minutes) => new Date(backend.services.now() - 60_000 * minutes).toISOString();
  /** A patient, with shorthands for what their phone and their clinician do. `slot` is the patient's user slot. */
  backend.admit = async ({ slot, ...enrolment } = {}) => {
    const enrolled = await backend.enrol(enrolment);
    const { patient, device, clinician } = enrolled;
    if (slot)
      Object.assign(device, await callApi(backend.admin, "POST", `/v1/patients/${patient.id}/devices`, { user: slot }));
    const recordings = async () => (await callApi(clinician, "GET", `/v1/patients/${patient.id}/recordings`)).items;
    return {
      ...enrolled,
      post: (body) => callApi(device, "POST", "/v1/readings", body),
      announce: (file, fields) =>
        callApi(device, "POST", "/v1/recordings", { sha256: sha256Hex(file), bytes: file.length, ...fields }),
      get: (id) => callApi(device, "GET", `/v1/recordings/${id}`),
      recordings,
      async counted() {
        await backend.settled();
        return (await recordings()).filter(({ excluded }) => !excluded);
      },
      async rulesAfter(minutes) {
        await backend.passMinutes(minutes);
        return (await enrolled.alerts()).map(({ rule }) => rule).sort();
      },
    };
  };
  return backend;
}
