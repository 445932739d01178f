import { PublishCommand } from "@aws-sdk/client-sns";
import type { Services } from "../../services.ts";

const SUBJECTS = {
  opened: "new",
  worsened: "worsened",
  recurred: "recurring",
  escalated: "unacknowledged",
  moved: "transferred",
  reopened: "unresolved",
} as const;

export type NotificationEvent = keyof typeof SUBJECTS;

export interface Notification {
  alertId: string;
  team: string;
  severity: string;
  /** "opened" if absent. */
  event?: NotificationEvent;
}

/** Holds a link and a severity, and nothing about the patient. Subscriptions filter on the `team` attribute. */
export async function notifyTeam(
  { sns, settings }: Services,
  { alertId, team, severity, event = "opened" }: Notification,
): Promise<void> {
  await sns.send(
    new PublishCommand({
      TopicArn: settings.TOPIC_ARN,
      Subject: `Steadybeat: ${SUBJECTS[event]} ${severity} alert`,
      Message: JSON.stringify({ alertId, severity, link: `${settings.PUBLIC_URL}/#/alerts/${alertId}` }),
      MessageAttributes: {
        team: { DataType: "String", StringValue: team },
        severity: { DataType: "String", StringValue: severity },
        event: { DataType: "String", StringValue: event },
      },
    }),
  );
}
