import { type Services, secondsFromNow } from "../../services.ts";
import { queryAll } from "../../store/dynamodb/table.ts";
import { teamAlertsQuery } from "../../store/items/alert-lists.ts";
import type { StoredAlert } from "../../store/items/alerts.ts";
import { chooseAudience } from "../../store/messaging/audience.ts";
import { type Notice, putNotice } from "../../store/messaging/notices.ts";
import { sendToDelivery, sendToTriage } from "../../store/messaging/queues.ts";
import { isPerson, listTeamSubscriptions, subscriptionIdOf } from "../../store/messaging/subscriptions.ts";
import { publishAlert } from "../../store/messaging/topic.ts";
import { UNHEARD_MESSAGE } from "../../wiring.ts";
import { markUnheard } from "../outbox/delivery-status.ts";
import { leaveNotices } from "./notify.ts";

/** A new address wakes them at once. This only makes up for a lost message. */
const UNHEARD_RETRY_SECONDS = 900;

/** Where a team's dangers wait that lost their address. No subscription has this id. */
const holdingIdOf = (team: string): string => subscriptionIdOf({ protocol: "team", address: team });

/** Takes a notice whose address no longer hears it to those who do, unless one of them had it too. */
export async function readdressNotice(services: Services, fromId: string, notice: Notice): Promise<void> {
  const { alertId, team, kind, unanswered = false } = notice;
  const others = (await listTeamSubscriptions(services, team)).filter(({ id }) => id !== fromId);
  if (others.some(({ id, status }) => status === "active" && notice.audience?.includes(id))) return;
  const audience = chooseAudience(others, { ...notice, unanswered, danger: kind !== "routine" });
  const unheard = audience.active.length === 0 || undefined;
  if (!unheard) {
    if (!audience.listeners.every(isPerson)) await publishAlert(services, notice, audience.reach);
    await leaveNotices(services, audience, { ...notice, failed: undefined, dueAt: services.now().toISOString() });
  } else if (kind !== "routine") {
    const dueAt = secondsFromNow(services, UNHEARD_RETRY_SECONDS).toISOString();
    await putNotice(services, holdingIdOf(team), { ...notice, audience: undefined, failed: undefined, dueAt });
  }
  if (unheard) services.logger.info(UNHEARD_MESSAGE, { alertId });
  await markUnheard(services, alertId, unheard);
}

/** For when an address begins to hear these teams: has what reached nobody sent again at once. */
export async function retryUnheard(services: Services, teams: string[]): Promise<void> {
  for (const team of teams) {
    await sendToDelivery(services, { subscriptionId: holdingIdOf(team) });
    const unheard = (await queryAll<StoredAlert>(services, teamAlertsQuery(team))).filter((alert) => alert.unheard);
    for (const patientId of new Set(unheard.map((alert) => alert.patientId)))
      await sendToTriage(services, { patientId }, "timers");
  }
}
