import { keepPossibleValues } from "../../../../core/recording/possible-values.ts";
import { hasStatement, type Statement } from "../../../../core/recording/statement.ts";
import { findDangers } from "../../../../core/triage/rules/dangers.ts";
import type { Services } from "../../../services.ts";
import type { Device } from "../../../store/items/devices.ts";
import { getPatient } from "../../../store/items/patients.ts";
import { getPolicyInForce } from "../../../store/items/policies.ts";
import { type Allowance, throttleDevice } from "../../auth/throttle.ts";

/** Gives a test of whether what a device states is a danger by the patient's own policy. */
export async function loadDangerTest(
  services: Services,
  { patientId }: Device,
): Promise<(stated: Statement) => boolean> {
  const patient = await getPatient(services, patientId);
  if (!patient) return () => false;
  const policy = await getPolicyInForce(services, patient);
  const reading = { id: "", revision: 0, kind: "blood-pressure", time: 0, day: 0, verdict: "unverified" } as const;
  return ({ reported, symptoms }) =>
    findDangers({ ...reading, ...keepPossibleValues(reported ?? {}), symptoms }, policy).length > 0;
}

/** Refuses a device that is past its allowance, unless what it states is a danger by the patient's own policy. */
export async function throttleUnlessDanger(
  services: Services,
  device: Device,
  allowance: Allowance,
  statement: Statement = {},
): Promise<void> {
  try {
    await throttleDevice(services, device, allowance);
  } catch (refusal) {
    if (!hasStatement(statement) || !(await loadDangerTest(services, device))(statement)) throw refusal;
  }
}
