import type { Caller } from "../types.ts";
import { type Choice, filterMenu } from "../ui/controls.ts";
import type { Child } from "../ui/dom.ts";
import { RULE_TITLES } from "../ui/words.ts";

/** The team and the rule that a list is narrowed to, as the API takes them. */
export function readFilters(query: URLSearchParams): { team?: string; rule?: string } {
  return { team: query.get("team") ?? undefined, rule: query.get("rule") ?? undefined };
}

export function filterMenus({ teams }: Caller, query: URLSearchParams): Child {
  const teamChoices: Choice[] = [["", "All teams"], ...teams.map((team): Choice => [team, team])];
  return [
    teams.length > 1 && filterMenu("Team", "team", teamChoices, query),
    filterMenu("Rule", "rule", [["", "All rules"], ...Object.entries(RULE_TITLES)], query),
  ];
}
