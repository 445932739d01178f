import { PublishCommand } from "@aws-sdk/client-sns";
import type { Services } from "../../services.ts";

/** The word for each event in a subject line. */
export const EVENT_WORDS = {
  opened: "new",
  worsened: "worsened",
  recurred: "recurring",
  escalated: "unacknowledged",
  moved: "transferred",
  reopened: "unresolved",
} as const;

export type NotificationEvent = keyof typeof EVENT_WORDS;

export interface Notification {
  alertId: string;
  team: string;
  severity: string;
  /** "opened" if absent. */
  event?: NotificationEvent;
  /** The alert is urgent, and the team has left it unanswered. */
  unanswered?: boolean;
}

/** What a person reads. */
export interface PlainMessage {
  subject: string;
  text: string;
}

export const pageLink = ({ settings }: Services, alertId?: string): string =>
  `${settings.PUBLIC_URL}/${alertId ? `#/alerts/${alertId}` : ""}`;

async function publish(
  { sns, settings }: Services,
  { subject, text }: PlainMessage,
  attributes: Record<string, string>,
): Promise<void> {
  const MessageAttributes = Object.fromEntries(
    Object.entries(attributes).map(([name, StringValue]) => [name, { DataType: "String", StringValue }]),
  );
  await sns.send(
    new PublishCommand({ TopicArn: settings.TOPIC_ARN, Subject: subject, Message: text, MessageAttributes }),
  );
}

/**
 * For queues and HTTPS endpoints. It holds a link and a severity, and nothing about the patient.
 * The attributes decide who gets it, so they hold `reach` where a danger must go beyond those who take its severity.
 */
export function publishAlert(
  services: Services,
  { alertId, team, severity, event = "opened", unanswered = false }: Notification,
  reach = { severity, unanswered },
): Promise<void> {
  const subject = `Steadybeat: ${EVENT_WORDS[event]} ${severity} alert`;
  const text = JSON.stringify({ alertId, severity, link: pageLink(services, alertId) });
  const attributes = { team, severity: reach.severity, event, unanswered: String(reach.unanswered), paced: "true" };
  return publish(services, { subject, text }, attributes);
}

/** In the form of an alert, with attributes that pass every filter of the team's. */
export function publishTest(services: Services, team: string): Promise<void> {
  const text = JSON.stringify({ alertId: "test", severity: "urgent", link: pageLink(services), test: true });
  const attributes = { team, severity: "urgent", event: "test", unanswered: "true", paced: "true" };
  return publish(services, { subject: "Steadybeat: test message", text }, attributes);
}

/** For one email address or phone. `dispatch` comes back with the message if SNS cannot deliver it. */
export function publishToPerson(
  services: Services,
  recipient: string,
  dispatch: string,
  message: PlainMessage,
): Promise<void> {
  return publish(services, message, { recipient, dispatch });
}

export function publishProbe(services: Services): Promise<void> {
  return publish(services, { subject: "Steadybeat: probe", text: JSON.stringify({ probe: true }) }, { probe: "true" });
}
