import type { Services } from "../../services.ts";
import { isDerivedId } from "../../store/ids.ts";
import { updateAlert } from "../../store/items/alerts.ts";

/** Notes on an alert that one of its messages did not reach a subscriber. An unknown alert is left alone. */
export async function markUndelivered(services: Services, alertId: string): Promise<void> {
  if (!isDerivedId(alertId)) return;
  const at = services.now().toISOString();
  await updateAlert(
    services,
    alertId,
    (current) => current && { ...current, undelivered: { at, count: (current.undelivered?.count ?? 0) + 1 } },
  );
}

/** Notes on an alert whether a notice that lost its address has found another. */
export async function markUnheard(services: Services, alertId: string, unheard: true | undefined): Promise<void> {
  await updateAlert(services, alertId, (alert) =>
    alert && alert.unheard !== unheard ? { ...alert, unheard } : undefined,
  );
}
