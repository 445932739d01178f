import { post, write } from "../api.ts";
import type { Subscription, Team } from "../types.ts";
import { checkbox, select } from "../ui/controls.ts";
import { ask, field } from "../ui/dialog.ts";
import { h } from "../ui/dom.ts";
import { describeNewTeam, warnOnce } from "./patient-form.ts";

const KINDS = {
  all: { text: "Every alert", fields: {} },
  urgent: { text: "Urgent alerts only", fields: { severity: "urgent" } },
  backup: { text: "Only urgent alerts that nobody has answered", fields: { tier: 2 } },
};

export function describeKind({ severity, tier }: Subscription): string {
  return KINDS[tier === 2 ? "backup" : (severity ?? "all")].text;
}

export function askToSubscribe(teams: readonly Team[]): Promise<boolean> {
  const boxes = teams.map(({ team }, at) => checkbox(team, { name: `team-${at}` }));
  const warn = warnOnce();
  return ask({
    title: "Subscribe an address",
    explanation: "An email address or a URL gets nothing until it has been confirmed.",
    fields: [
      field(
        "Email address, phone number with +, https URL or queue ARN",
        h("input", { name: "address", required: true, autocomplete: "off" }),
      ),
      teams.length > 0 && h("fieldset", {}, h("legend", {}, "Teams"), boxes),
      field(teams.length > 0 ? "Another team (optional)" : "Team", h("input", { name: "other", autocomplete: "off" })),
      field(
        "It gets",
        select(
          { name: "kind" },
          Object.entries(KINDS).map(([value, { text }]) => [value, text]),
        ),
      ),
    ],
    confirm: "Subscribe",
    async submit(answer) {
      const other = answer("other").trim();
      const chosen = [
        ...teams.filter((_, at) => answer(`team-${at}`)).map(({ team }) => team),
        ...(other ? [other] : []),
      ];
      if (chosen.length === 0) throw new Error("Choose at least one team.");
      warn(other && describeNewTeam(other, teams));
      const { fields } = KINDS[answer("kind") as keyof typeof KINDS];
      await post("/v1/subscriptions", { address: answer("address").trim(), teams: [...new Set(chosen)], ...fields });
    },
  });
}

export function askToConfirm({ id }: Subscription): Promise<boolean> {
  return ask({
    title: "Confirm this address",
    explanation:
      "Copy the link from the confirmation email without opening it. Confirmed here, the address cannot be unsubscribed by a stray click.",
    fields: field("Link", h("input", { name: "link", type: "url", required: true, autocomplete: "off" })),
    confirm: "Confirm",
    submit: (answer) => post(`/v1/subscriptions/${id}/confirm`, { link: answer("link") }),
  });
}

export function askToRemove(removed: Subscription, all: readonly Subscription[]): Promise<boolean> {
  const hearsFirst = ({ id, status, tier }: Subscription): boolean =>
    id !== removed.id && status === "active" && tier !== 2;
  const left = removed.teams.filter((team) => !all.some((other) => hearsFirst(other) && other.teams.includes(team)));
  const warning = left.length > 0 && h("strong", {}, ` Nobody else is told of the new alerts of ${left.join(", ")}.`);
  return ask({
    title: "Remove this subscription",
    explanation: [h("bdi", {}, removed.address), " gets no more messages.", warning],
    fields: [],
    confirm: "Remove",
    submit: () => write("DELETE", `/v1/subscriptions/${removed.id}`),
  });
}
