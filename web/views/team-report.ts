import { download, get, teamPath } from "../api.ts";
import { periodChooser, readPeriod } from "../patient/period.ts";
import { alertCards, controlCards, qualityCards } from "../report/cards.ts";
import type { Caller, TeamReport } from "../types.ts";
import { type Choice, filterMenu, readAddress } from "../ui/controls.ts";
import { button, h } from "../ui/dom.ts";
import { formatDate } from "../ui/format.ts";
import { heading, workButton } from "../ui/parts.ts";
import type { Screen, Visit } from "./view.ts";

function readChoice({ teams }: Caller, query: URLSearchParams) {
  const period = readPeriod(query, "UTC");
  const { from, to, days } = period;
  // A period that ends today is counted back from each patient's own today.
  return {
    path: `${teamPath(query.get("team") ?? teams[0])}/quality-report`,
    period,
    dates: days ? { days } : { from, to },
  };
}

export async function teamReportView({ caller, query }: Visit): Promise<Screen> {
  const { path, period, dates } = readChoice(caller, query);
  const report = await get<TeamReport>(path, dates);
  const { team, days } = report;
  const problems = h("div");
  const teams = caller.teams.map((name): Choice => [name, name]);
  const downloadButton = (label: string, layout: string): HTMLElement =>
    workButton(label, problems, () => {
      const chosen = readChoice(caller, readAddress());
      return download(chosen.path, { ...chosen.dates, format: "csv", layout });
    });
  return {
    title: "Team's report",
    content: [
      heading("Team's report", `Team ${team}`, [
        teams.length > 1 && filterMenu("Team", "team", teams, query),
        downloadButton("Download by patient", "patients"),
        downloadButton("Download CSV", "figures"),
        button("Print", () => print()),
      ]),
      problems,
      h(
        "div",
        { class: "heading period" },
        h("h2", {}, `${formatDate(days.first)} to ${formatDate(days.last)}`),
        periodChooser({ ...period, from: days.first, to: days.last }),
      ),
      controlCards(report),
      alertCards(report),
      qualityCards(report),
    ],
  };
}
