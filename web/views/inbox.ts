import { deliveryBanners } from "../alert/explanation.ts";
import { alertRow } from "../alert/row.ts";
import { get, getAll } from "../api.ts";
import type { Caller, List, ListedAlert, Team } from "../types.ts";
import { hrefWith } from "../ui/controls.ts";
import { type Child, h } from "../ui/dom.ts";
import { emptyState, heading, tabs, workButton } from "../ui/parts.ts";
import { filterMenus, readFilters } from "./filters.ts";
import type { Screen, Visit } from "./view.ts";

const RESOLVED_A_PAGE = 50;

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

function inboxHeading({ caller, query }: Visit, resolved: boolean, subtitle: string): HTMLElement {
  const choices = [
    { text: "Unresolved", href: hrefWith({ status: "" }), chosen: !resolved },
    { text: "Resolved", href: hrefWith({ status: "resolved" }), chosen: resolved },
  ];
  return heading("Alerts", subtitle, [filterMenus(caller, query), tabs("Which alerts", choices)]);
}

/** They pile up for years, so they come a page at a time. */
async function resolvedAlerts(filters: ReturnType<typeof readFilters>): Promise<Child> {
  const list = h("div", { class: "rows" });
  const problems = h("div");
  const more = workButton("Show older alerts", problems, async () => (await addPage()).at(0)?.focus());
  let cursor: string | undefined;

  async function addPage(): Promise<HTMLElement[]> {
    const page = await get<List<ListedAlert>>("/v1/alerts", {
      ...filters,
      status: "resolved",
      limit: RESOLVED_A_PAGE,
      cursor,
    });
    const rows = page.items.map(toRow);
    cursor = page.next ?? undefined;
    list.append(...rows);
    more.hidden = !cursor;
    return rows.length === 0 && cursor ? addPage() : rows;
  }

  const rows = await addPage();
  return rows.length > 0 ? [list, problems, h("p", { class: "more" }, more)] : emptyState("No resolved alerts");
}

export async function inboxView(visit: Visit): Promise<Screen> {
  const filters = readFilters(visit.query);
  if (visit.query.get("status") === "resolved") {
    const content = [inboxHeading(visit, true, "Newest first, team by team"), await resolvedAlerts(filters)];
    return { title: "Resolved alerts", content };
  }
  const [alerts, teams] = await Promise.all([
    getAll<ListedAlert>("/v1/alerts", { ...filters, sort: "danger" }),
    loadTeams(visit.caller),
  ]);
  const unsubscribed = teams.filter(({ team, subscribed }) => !subscribed && visit.caller.teams.includes(team));
  const waiting = alerts.filter(({ status }) => status === "open").length;
  const empty =
    filters.team || filters.rule
      ? emptyState("No unresolved alert matches", "Other teams or rules may have some.")
      : emptyState("No unresolved alerts", "Nobody in your teams needs attention now.");
  return {
    title: waiting > 0 ? `(${waiting}) Alerts` : "Alerts",
    content: [
      inboxHeading(visit, false, "Most dangerous first. This list keeps itself up to date."),
      deliveryBanners(
        alerts,
        unsubscribed.map(({ team }) => team),
      ),
      alerts.length > 0 ? h("div", { class: "rows" }, alerts.map(toRow)) : empty,
    ],
    live: true,
  };
}
