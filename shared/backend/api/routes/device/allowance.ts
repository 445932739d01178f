import { keepPossibleValues } from "../../../../core/recording/possible-values.ts";
import { hasStatement, type Statement } from "../../../../core/recording/statement.ts";
import { type Danger, findDangers } from "../../../../core/triage/rules/dangers.ts";
import type { Services } from "../../../services.ts";
import type { Device } from "../../../store/items/devices.ts";
import { getPatient } from "../../../store/items/patients.ts";
import { getPolicyInForce } from "../../../store/items/policies.ts";
import { type Allowance, throttleDevice } from "../../auth/throttle.ts";

/** Gives a function that finds the dangers in what a device states, by the patient's own policy. */
export async function loadDangerFinder(
  services: Services,
  { patientId }: Device,
): Promise<(stated: Statement) => Danger[]> {
  const patient = await getPatient(services, patientId);
  if (!patient) return () => [];
  const policy = await getPolicyInForce(services, patient);
  const reading = { id: "", revision: 0, kind: "blood-pressure", time: 0, day: 0, verdict: "unverified" } as const;
  return ({ reported, symptoms }) =>
    findDangers({ ...reading, ...keepPossibleValues(reported ?? {}), symptoms }, policy);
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
    if (!hasStatement(statement) || (await loadDangerFinder(services, device))(statement).length === 0) throw refusal;
  }
}
