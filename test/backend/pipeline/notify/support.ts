import { randomUUID } from "node:crypto";
import { callApi } from "../../../../cli/client.ts";
import { sendNotification } from "../../../../shared/backend/pipeline/notify/notify.ts";
import { deriveId, newPatientId } from "../../../../shared/backend/store/ids.ts";

export const START = "2031-03-07T17:00:00.000Z";

export const newTeam = () => `team-${randomUUID().slice(0, 8)}`;

/** Subscribes a new email address, or `fields.address`. */
export const subscribeTo = ({ admin }, teams, fields = {}) =>
  callApi(admin, "POST", "/v1/subscriptions", { teams, address: `${randomUUID()}@example.com`, ...fields });

export const listed = async ({ admin }, address) =>
  (await callApi(admin, "GET", "/v1/subscriptions?limit=1000")).items.find((one) => one.address === address);

/** Hands over a made-up alert as triage would. */
export async function notify({ services }, team, severity, fields = {}) {
  const notification = {
    alertId: deriveId(newPatientId()),
    danger: severity === "urgent",
    unanswered: false,
    ...fields,
  };
  const { unheard } = await sendNotification(services, { team, severity, ...notification });
  return { id: notification.alertId, severity, ...(unheard && { unheard }) };
}

export const notifyMany = (backend, count, team, severity) =>
  Promise.all(Array.from({ length: count }, () => notify(backend, team, severity)));

export const idsIn = (messages) => messages.flatMap(({ alerts }) => alerts.map(({ id }) => id)).sort();
export const idsOf = (alerts) => alerts.map(({ id }) => id).sort();
