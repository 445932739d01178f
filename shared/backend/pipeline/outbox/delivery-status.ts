import type { Services } from "../../services.ts";
import { isDerivedId } from "../../store/ids.ts";
import { type StoredAlert, updateAlert } from "../../store/items/alerts.ts";

/** Shows on an alert what became of its message. That makes no action on it stale. An unknown alert is left alone. */
async function noteDelivery(
  services: Services,
  alertId: string,
  note: (alert: StoredAlert) => Pick<StoredAlert, "undelivered" | "unheard"> | undefined,
): Promise<void> {
  if (!isDerivedId(alertId)) return;
  await updateAlert(services, alertId, (alert) => {
    const noted = alert && note(alert);
    const version = alert?.version ?? 0;
    return (
      alert && noted && { ...alert, ...noted, version: version + 1, actionableFrom: alert.actionableFrom ?? version }
    );
  });
}

export function markUndelivered(services: Services, alertId: string): Promise<void> {
  const at = services.now().toISOString();
  return noteDelivery(services, alertId, ({ undelivered }) => ({
    undelivered: { at, count: (undelivered?.count ?? 0) + 1 },
  }));
}

/** Notes on an alert whether a notice that lost its address has found another. */
export function markUnheard(services: Services, alertId: string, unheard: true | undefined): Promise<void> {
  return noteDelivery(services, alertId, (alert) => (alert.unheard === unheard ? undefined : { unheard }));
}
