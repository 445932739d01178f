import type { Services } from "../../services.ts";
import type { Notice } from "../../store/messaging/notices.ts";
import { EVENT_WORDS, type PlainMessage, pageLink } from "../../store/messaging/topic.ts";

/** SNS refuses a subject that is longer, or that holds anything but printable ASCII. */
const SUBJECT = /^[ -~]{1,99}$/;

/** Beyond these, a merged message counts the rest. A text is cut at 1,600 characters and charged by the 140. */
const MOST_TEAMS_NAMED = 5;
const MOST_LINKS_IN_EMAIL = 10;

const NEWS = {
  opened: "A new alert needs review.",
  worsened: "An alert has worsened.",
  recurred: "An alert has come back.",
  escalated: "Nobody has acknowledged this alert.",
  moved: "A patient with an open alert has moved to this team.",
  reopened: "This alert was acknowledged and is still unresolved.",
} as const;

/** Such as "2 urgent alerts and 1 warning alert". */
function countAlerts(notices: Notice[]): string {
  const severities = [...new Set(notices.map(({ severity }) => severity))].sort();
  return severities
    .map((severity) => {
      const count = notices.filter((notice) => notice.severity === severity).length;
      return `${count} ${severity} alert${count === 1 ? "" : "s"}`;
    })
    .join(" and ");
}

function nameTeams(notices: Notice[]): string {
  const teams = [...new Set(notices.map(({ team }) => team))].sort();
  const others = teams.length - MOST_TEAMS_NAMED;
  return `${teams.slice(0, MOST_TEAMS_NAMED).join(", ")}${others > 0 ? ` and ${others} more` : ""}`;
}

function describe(
  services: Services,
  notices: Notice[],
  protocol: string,
): { what: string; news: string; links: string[] } {
  const [{ kind, alertId, severity, event = "opened" }] = notices;
  const inbox = pageLink(services);
  if (kind === "test")
    return { what: "test message", news: "Alerts reach this address. There is nothing to do.", links: [inbox] };
  if (notices.length === 1)
    return { what: `${EVENT_WORDS[event]} ${severity} alert`, news: NEWS[event], links: [pageLink(services, alertId)] };
  const linked = protocol === "email" && notices.length <= MOST_LINKS_IN_EMAIL;
  const links = linked ? notices.map((notice) => pageLink(services, notice.alertId)) : [inbox];
  return {
    what: countAlerts(notices),
    news: kind === "reminder" ? "They are still open." : "They need review.",
    links,
  };
}

/**
 * One message for these notices, each of a different alert: how urgent, which team and where to look. It holds no
 * name and no reading. A link has a line to itself, since mail clients take punctuation beside one as part of it.
 */
export function composeMessage(services: Services, notices: Notice[], protocol: string): PlainMessage {
  const { what, news, links } = describe(services, notices, protocol);
  const headline = `Steadybeat: ${what} for ${nameTeams(notices)}`;
  return {
    subject: SUBJECT.test(headline) ? headline : `Steadybeat: ${what}`,
    text: [`${headline}. ${news}`, ...links].join(protocol === "email" ? "\n\n" : "\n"),
  };
}
