import { expect, it } from "vitest";
import { callApi } from "../../cli/client.ts";
import { issueDemoPatientLink } from "../../cli/demo/patient-link.ts";
import { DEMO_TEAM } from "../../cli/demo/populate.ts";
import { useBackend } from "../support/backend/phone.ts";

const backend = useBackend();

it("links to a demo patient's page, with the same device at each start, and never to anyone else's", async () => {
  await backend.enrol({ team: DEMO_TEAM, name: "Enrolled by hand" });
  expect(await issueDemoPatientLink(backend)).toBeUndefined();
  const enrolment = { name: "Demo", team: DEMO_TEAM, timeZone: "UTC", recordNumber: "DEMO-1" };
  const patient = await callApi(backend.admin, "POST", "/v1/patients", enrolment);
  async function start() {
    const { link } = await issueDemoPatientLink(backend);
    return callApi({ url: backend.url, token: new URL(link).hash.slice(1) }, "GET", "/v1/device");
  }
  const first = await start();
  expect(await start()).toMatchObject({ id: first.id, patientId: patient.id });
});
