import type { Action } from "../../../core/triage/alerts/alert.ts";
import { reopenAlert } from "../../../core/triage/alerts/lifecycle.ts";
import type { Services } from "../../services.ts";
import { type StoredAlert, updateAlert } from "../../store/items/alerts.ts";
import type { Patient } from "../../store/items/patients.ts";
import { getPolicyInForce } from "../../store/items/policies.ts";
import { requestReconciliation, updateTriageRecord } from "../../store/items/triage-record.ts";
import { restartReminders } from "./schedule.ts";

/** Opens an acknowledged or resolved alert again for a clinician, and has triage take up its reminders. Safe to repeat. */
export async function reopenStoredAlert(
  services: Services,
  patient: Patient,
  id: string,
  action: Action,
): Promise<StoredAlert | undefined> {
  const policy = await getPolicyInForce(services, patient);
  const alert = await updateAlert(services, id, (current) =>
    current && current.status !== "open"
      ? restartReminders(reopenAlert(current, action), Date.parse(action.at), policy)
      : undefined,
  );
  // This leaves the patient due for the sweep. If it fails, so does the request, and a repeat comes here again.
  await updateTriageRecord(services, patient, requestReconciliation);
  return alert;
}
