import { adminHeading } from "../../admin/heading.ts";
import {
  askToConfirm,
  askToEdit,
  askToRemove,
  askToSubscribe,
  describeKind,
  listAddresses,
  loadAudience,
} from "../../admin/subscription-forms.ts";
import { getAll, post, teamPath } from "../../api.ts";
import type { Audience, Subscription, Team } from "../../types.ts";
import { type Child, h } from "../../ui/dom.ts";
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
  const audiences = await Promise.all(teams.map(async (team) => ({ ...team, ...(await loadAudience(team.team)) })));
  const problems = h("div");
  const action = (label: string, work: () => Promise<boolean>): HTMLElement =>
    workButton(label, problems, () => work().then(reload));
  const unheard = teams.filter(({ patients, subscribed }) => patients > 0 && !subscribed).map(({ team }) => team);
  const teamColumns: Column<Team & Audience>[] = [
    {
      title: "Team",
      cell: ({ team }) => [
        team,
        detailLine(h("a", { href: `#/settings/team?${new URLSearchParams({ name: team })}` }, "Hours and limits")),
      ],
    },
    numberColumn("Patients", ({ patients }) => patients),
    { title: "Urgent alerts reach", cell: ({ urgent }) => listAddresses(urgent) },
    { title: "Warnings reach", cell: ({ warning }) => listAddresses(warning) },
    { title: "Test", cell: testCell },
  ];
  const columns: Column<Subscription>[] = [
    { title: "Address", cell: ({ address }) => h("bdi", { class: "address" }, address) },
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
          one.status !== "lapsed" && action("Edit", () => askToEdit(one, teams)),
          action("Remove", () => askToRemove(one)),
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
          ? table("Subscriptions", columns, subscriptions, { rowId: ({ id }) => id })
          : h("p", { class: "muted" }, "There are none yet."),
        problems,
        h(
          "div",
          { class: "actions" },
          action("Subscribe an address", () => askToSubscribe(teams)),
        ),
      ),
      teams.length > 0 && card("Teams", table("Teams", teamColumns, audiences, { rowId: ({ team }) => team })),
    ],
    live: true,
  };
}
