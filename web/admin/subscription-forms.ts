import { get, post, teamPath, write } from "../api.ts";
import type { Audience, Subscription, Team } from "../types.ts";
import { checkbox, select } from "../ui/controls.ts";
import { type Answer, ask, field, warnOnce } from "../ui/dialog.ts";
import { type Child, h } from "../ui/dom.ts";
import { bullets } from "../ui/parts.ts";
import { fieldFault } from "../ui/problems.ts";
import { describeNewTeam } from "./patient-form.ts";

const KINDS = {
  all: { text: "Every alert", fields: {} },
  urgent: { text: "Urgent alerts only", fields: { severity: "urgent" } },
  backup: { text: "Only urgent alerts that nobody has answered", fields: { tier: 2 } },
};

const kindOf = ({ severity, tier }: Subscription): keyof typeof KINDS => (tier === 2 ? "backup" : (severity ?? "all"));

export const describeKind = (subscription: Subscription): string => KINDS[kindOf(subscription)].text;

export function loadAudience(team: string, without?: string): Promise<Audience> {
  return get(`${teamPath(team)}/audience`, { without });
}

export function listAddresses(addresses: Audience["urgent"]): Child {
  if (addresses.length === 0) return h("strong", {}, "Nobody");
  return addresses.map(({ address }, at) => [at > 0 && ", ", h("bdi", { class: "address" }, address)]);
}

function settingFields(teams: readonly Team[], present?: Subscription): Child {
  const boxes = teams.map(({ team }, at) =>
    checkbox(team, { name: `team-${at}`, checked: present?.teams.includes(team) }),
  );
  const kinds = Object.entries(KINDS).map(([value, { text }]): [string, string] => [value, text]);
  return [
    teams.length > 0 && h("fieldset", { name: "teams" }, h("legend", {}, "Teams"), boxes),
    field(teams.length > 0 ? "Another team (optional)" : "Team", h("input", { name: "other", autocomplete: "off" })),
    field("It gets", select({ name: "kind" }, kinds, present && kindOf(present))),
  ];
}

function readSettings(
  answer: Answer,
  teams: readonly Team[],
): { chosen: string[]; kind: keyof typeof KINDS; newTeam?: string } {
  const other = answer("other").trim();
  const ticked = teams.filter((_, at) => answer(`team-${at}`)).map(({ team }) => team);
  const chosen = [...new Set([...ticked, ...(other ? [other] : [])])];
  if (chosen.length === 0) throw fieldFault(teams.length > 0 ? "teams" : "other", "Choose at least one team.");
  return { chosen, kind: answer("kind") as keyof typeof KINDS, newTeam: other && describeNewTeam(other, teams) };
}

export function askToSubscribe(teams: readonly Team[]): Promise<boolean> {
  const warn = warnOnce();
  return ask({
    title: "Subscribe an address",
    explanation: "An email address or a URL gets nothing until it has been confirmed.",
    fields: [
      field(
        "Email address, phone number with +, https URL or queue ARN",
        h("input", { name: "address", required: true, autocomplete: "off" }),
      ),
      settingFields(teams),
    ],
    confirm: "Subscribe",
    async submit(answer) {
      const { chosen, kind, newTeam } = readSettings(answer, teams);
      warn(newTeam);
      await post("/v1/subscriptions", { address: answer("address").trim(), teams: chosen, ...KINDS[kind].fields });
    },
  });
}

/** What a team would no longer be told, if one of its addresses took less, or with no `kind` took nothing. */
async function findLoss({ id }: Subscription, team: string, kind?: keyof typeof KINDS): Promise<string[]> {
  const [present, others] = await Promise.all([loadAudience(team), loadAudience(team, id)]);
  const loses = (what: "urgent" | "warning"): boolean => present[what].length > 0 && others[what].length === 0;
  if (!kind && loses("urgent")) return [`Nobody would be told of the alerts of ${team}.`];
  return kind !== "all" && loses("warning") ? [`Nobody would be told of the warnings of ${team}.`] : [];
}

export function askToEdit(subscription: Subscription, teams: readonly Team[]): Promise<boolean> {
  const warn = warnOnce();
  return ask({
    title: "Change this subscription",
    subject: h("bdi", { class: "strong" }, subscription.address),
    explanation: "It needs no new confirmation.",
    fields: settingFields(teams, subscription),
    confirm: "Save",
    async submit(answer) {
      const { chosen, kind, newTeam } = readSettings(answer, teams);
      const losses = await Promise.all(
        subscription.teams.map((team) => findLoss(subscription, team, chosen.includes(team) ? kind : undefined)),
      );
      warn([newTeam, ...losses.flat()].filter(Boolean).join(" "));
      const changes = {
        ...(chosen.toSorted().join() !== subscription.teams.toSorted().join() && { teams: chosen }),
        ...(kind !== kindOf(subscription) && { severity: null, tier: 1, ...KINDS[kind].fields }),
      };
      if (Object.keys(changes).length > 0) await write("PATCH", `/v1/subscriptions/${subscription.id}`, changes);
    },
  });
}

export function askToConfirm({ id, address }: Subscription): Promise<boolean> {
  return ask({
    title: "Confirm this address",
    subject: h("bdi", { class: "strong" }, address),
    explanation:
      "Copy the link from the confirmation email without opening it. Confirmed here, the address cannot be unsubscribed by a stray click.",
    fields: field("Link", h("input", { name: "link", type: "url", required: true, autocomplete: "off" })),
    confirm: "Confirm",
    submit: (answer) => post(`/v1/subscriptions/${id}/confirm`, { link: answer("link") }),
  });
}

export async function askToRemove({ id, address, teams }: Subscription): Promise<boolean> {
  const outcomes = await Promise.all(
    teams.map(async (team) => {
      const { urgent, warning } = await loadAudience(team, id);
      return [
        h("h3", {}, `Team ${team}`),
        bullets([
          ["Urgent alerts: ", listAddresses(urgent)],
          ["Warnings: ", listAddresses(warning)],
        ]),
      ];
    }),
  );
  return ask({
    title: "Remove this subscription",
    subject: h("bdi", { class: "strong" }, address),
    explanation: "It gets no more messages. This is who will then be told.",
    fields: outcomes,
    confirm: "Remove",
    submit: () => write("DELETE", `/v1/subscriptions/${id}`),
  });
}
