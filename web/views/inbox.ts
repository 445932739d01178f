import { deliveryBanners } from "../alert/explanation.ts";
import { alertRow } from "../alert/row.ts";
import { getAll } from "../api.ts";
import { loadPaged } from "../live/paged.ts";
import type { Caller, ListedAlert, Team } from "../types.ts";
import { hrefWith } from "../ui/controls.ts";
import { type Child, h } from "../ui/dom.ts";
import { count } from "../ui/format.ts";
import { emptyState, heading, tabs } from "../ui/parts.ts";
import { filterMenus, readFilters } from "./filters.ts";
import type { Screen, Visit } from "./view.ts";

const TEAMS_KEPT_MS = 10 * 60_000;

const keptTeams = new WeakMap<Caller, { readAt: number; teams: Team[] }>();

/** Listing teams reads all their patients, so a list in which all is well is kept. The alerts must show even if it fails. */
async function loadTeams(caller: Caller): Promise<Team[]> {
  const kept = keptTeams.get(caller);
  if (kept && Date.now() - kept.readAt < TEAMS_KEPT_MS) return kept.teams;
  const teams = await getAll<Team>("/v1/teams").catch(() => undefined);
  if (teams?.every(({ subscribed }) => subscribed)) keptTeams.set(caller, { readAt: Date.now(), teams });
  return teams ?? [];
}

const toRow = (alert: ListedAlert): HTMLElement => alertRow(alert, { patient: alert.patient });

function inboxHeading({ caller, query, keep }: Visit, resolved: boolean, subtitle: string): Child {
  const choices = [
    { text: "Unresolved", href: hrefWith({ status: "" }), chosen: !resolved },
    { text: "Resolved", href: hrefWith({ status: "resolved" }), chosen: resolved },
  ];
  const tools = (): HTMLElement =>
    h("div", { class: "actions filters" }, tabs("Which alerts", choices), filterMenus(caller, query));
  return [heading("Alerts", subtitle), keep(`tools ${query}`, tools)];
}

/** They pile up for years, so they come a page at a time. */
async function resolvedView(visit: Visit): Promise<Screen> {
  const asked = { ...readFilters(visit.query), status: "resolved" };
  const { items, more } = await loadPaged<ListedAlert>("/v1/alerts", asked, {
    label: "Show older alerts",
    reload: visit.reload,
  });
  return {
    title: "Resolved alerts",
    content: [
      inboxHeading(
        visit,
        true,
        `${more ? "The latest " : ""}${count(items.length, "resolved alert")}. Newest first, by when each was resolved.`,
      ),
      items.length > 0 ? h("div", { class: "rows" }, items.map(toRow)) : emptyState("No resolved alerts"),
      more,
    ],
    live: true,
  };
}

export async function inboxView(visit: Visit): Promise<Screen> {
  const filters = readFilters(visit.query);
  if (visit.query.get("status") === "resolved") return resolvedView(visit);
  const [alerts, teams] = await Promise.all([
    getAll<ListedAlert>("/v1/alerts", { ...filters, sort: "danger" }),
    loadTeams(visit.caller),
  ]);
  const waiting = alerts.filter(({ status, withdrawn }) => status === "open" && !withdrawn).length;
  const empty =
    filters.team || filters.rule
      ? emptyState("No unresolved alert matches", "Other teams or rules may have some.")
      : emptyState("No unresolved alerts", "Nobody in your teams needs attention now.");
  return {
    title: waiting > 0 ? `(${waiting}) Alerts` : "Alerts",
    content: [
      inboxHeading(
        visit,
        false,
        `${count(alerts.length, "alert")}. Most dangerous first. This list keeps itself up to date.`,
      ),
      deliveryBanners(
        alerts,
        teams.filter(({ team }) => visit.caller.teams.includes(team)),
      ),
      alerts.length > 0 ? h("div", { class: "rows" }, alerts.map(toRow)) : empty,
    ],
    live: true,
  };
}
