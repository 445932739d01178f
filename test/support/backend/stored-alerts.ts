import { putRecords } from "../../../shared/backend/store/dynamodb/batch.ts";
import { patientKey } from "../../../shared/backend/store/dynamodb/keys.ts";
import { deriveId } from "../../../shared/backend/store/ids.ts";
import { indexAlert } from "../../../shared/backend/store/items/alert-lists.ts";

/** An alert as it is stored. */
export function storedAlert({ id: patientId, team }, openedMs, severity, resolvedMs) {
  const openedAt = new Date(openedMs).toISOString();
  const resolved = resolvedMs && { status: "resolved", resolved: { at: new Date(resolvedMs).toISOString() } };
  const explanation = {
    severity,
    summary: "",
    limits: {},
    figures: {},
    readings: [],
    discarded: [],
    unverified: false,
  };
  const rule = severity === "urgent" ? "severe" : "high";
  const id = deriveId(patientId, openedAt, severity);
  const life = { status: "open", openedAt, lastSeenAt: openedAt, events: [], version: 1, ...resolved };
  return { id, patientId, team, rule, ...explanation, ...life };
}

/** Stores alerts directly: as today, or with `earlier` as they were listed before each severity had its own stretch. */
export function seedAlerts(services, alerts, { earlier } = {}) {
  return putRecords(
    services,
    alerts.map((data) => ({
      ...patientKey(data.patientId, "ALERT", data.id),
      ...indexAlert(data),
      ...(earlier && { listOrder: `${data.openedAt}#${data.id}` }),
      data,
    })),
  );
}
