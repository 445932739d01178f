import { adminHeading } from "../../admin/heading.ts";
import { askToConfirm, askToRemove, askToSubscribe, describeKind } from "../../admin/subscription-forms.ts";
import { getAll, post, teamPath } from "../../api.ts";
import type { Subscription, Team } from "../../types.ts";
import { button, type Child, h } from "../../ui/dom.ts";
import { ago, count } from "../../ui/format.ts";
import { card, detailLine, warningBanner, workButton } from "../../ui/parts.ts";
import { type Column, numberColumn, table } from "../../ui/table.ts";
import type { Screen, Visit } from "../view.ts";

const STATUSES = { active: "Active", pending: "Not confirmed yet", lapsed: "Lapsed: remove it and subscribe it again" };

function statusCell({ status, failedAt, notes = [] }: Subscription): Child {
  return [STATUSES[status], detailLine(failedAt && `A message failed ${ago(failedAt)}.`), notes.map(detailLine)];
}

function testCell({ team }: Team): Child {
  const outcome = h("div", { role: "status", class: "small" });
  const send = async (): Promise<void> => {
    const { recipients } = await post<{ recipients: number }>(`${teamPath(team)}/test-message`);
    outcome.append(
      recipients > 0
        ? `Sent to ${count(recipients, "subscriber")}. Ask whether it arrived.`
        : "There is nobody to send it to.",
    );
  };
  return [workButton("Send a test message", outcome, send), outcome];
}

export async function subscriptionsView({ reload }: Visit): Promise<Screen> {
  const [teams, subscriptions] = await Promise.all([
    getAll<Team>("/v1/teams"),
    getAll<Subscription>("/v1/subscriptions"),
  ]);
  const action = (label: string, work: () => Promise<boolean>): HTMLElement =>
    button(label, async () => (await work()) && reload());
  const unheard = teams.filter(({ patients, subscribed }) => patients > 0 && !subscribed).map(({ team }) => team);
  const teamColumns: Column<Team>[] = [
    { title: "Team", cell: ({ team }) => team },
    numberColumn("Patients", ({ patients }) => patients),
    {
      title: "Urgent alerts reach",
      cell: ({ subscribed }) => (subscribed ? "A subscriber" : h("strong", {}, "Nobody")),
    },
    { title: "Test", cell: testCell },
  ];
  const columns: Column<Subscription>[] = [
    { title: "Address", cell: ({ address }) => h("bdi", {}, address) },
    { title: "Teams", cell: (one) => one.teams.join(", ") },
    { title: "Gets", cell: describeKind },
    { title: "Status", cell: statusCell },
    {
      title: "Actions",
      cell: (one) =>
        h(
          "div",
          { class: "actions" },
          one.status === "pending" && one.protocol === "email" && action("Confirm", () => askToConfirm(one)),
          action("Remove", () => askToRemove(one, subscriptions)),
        ),
    },
  ];
  return {
    title: "Notifications",
    content: [
      adminHeading("Notifications", "Where each team's alerts are sent"),
      unheard.length > 0 &&
        warningBanner(
          `Nobody is told of the alerts of ${unheard.join(", ")}.`,
          "Subscribe an address, and confirm it.",
        ),
      card(
        "Subscriptions",
        subscriptions.length > 0
          ? table("Subscriptions", columns, subscriptions)
          : h("p", { class: "muted" }, "There are none yet."),
        h(
          "div",
          { class: "actions" },
          action("Subscribe an address", () => askToSubscribe(teams)),
        ),
      ),
      teams.length > 0 && card("Teams", table("Teams", teamColumns, teams)),
    ],
  };
}
