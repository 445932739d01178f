import type { Backend } from "../../infra/local/backend.ts";
import type { DeviceView, IssuedDevice } from "../../shared/backend/api/routes/device/devices.ts";
import type { Patient } from "../../shared/backend/store/items/patients.ts";
import { callApi } from "../client.ts";
import { collect, DEMO_TEAM } from "./populate.ts";

const LABEL = "The patient's page";

/** A link to the page of the first demo patient who is still in the team. It replaces that of an earlier run. */
export async function issueDemoPatientLink(backend: Backend): Promise<{ name: string; link: string } | undefined> {
  const admin = { url: backend.url, token: await backend.signToken({ subject: "demo", admin: true }) };
  const [patient] = (await collect<Patient>(admin, "/v1/patients"))
    .filter(
      ({ team, status, recordNumber }) =>
        team === DEMO_TEAM && status === "active" && recordNumber?.startsWith("DEMO-"),
    )
    .sort((one, other) => String(one.recordNumber).localeCompare(String(other.recordNumber)));
  if (!patient) return undefined;
  const devices = `/v1/patients/${patient.id}/devices`;
  const known = (await collect<DeviceView>(admin, devices)).find(({ label }) => label === LABEL);
  const { link } = await (known
    ? callApi<IssuedDevice>(admin, "POST", `/v1/devices/${known.id}/token`)
    : callApi<IssuedDevice>(admin, "POST", devices, { label: LABEL }));
  return { name: patient.name, link };
}
