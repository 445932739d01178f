import * as z from "zod";

const TEAM_GROUP_PREFIX = "team:";

/** Cognito's limit on a group's name, which may hold only letters, marks, symbols, numbers and punctuation. */
const GROUP_NAME_LENGTH = 128;
const ESCAPED_IN_GROUP = /[^\p{L}\p{M}\p{S}\p{N}\p{P}\p{Cs}]|%/gu;

/** Names that look the same are the same team. */
function tidy(team: string): string {
  return team.normalize().replace(/\s+/g, " ").trim();
}

/** The Cognito group of a team's clinicians: "Ward 3" is `team:Ward%203`. */
export function teamGroup(team: string): string {
  return `${TEAM_GROUP_PREFIX}${tidy(team).replace(ESCAPED_IN_GROUP, encodeURIComponent)}`;
}

/** The team that a group stands for, if it stands for one. */
export function teamOfGroup(group: string): string | undefined {
  if (!group.startsWith(TEAM_GROUP_PREFIX)) return undefined;
  const unescaped = group
    .slice(TEAM_GROUP_PREFIX.length)
    .replace(/(%[0-9A-F]{2})+/gi, (escapes) => Buffer.from(escapes.replaceAll("%", ""), "hex").toString());
  return tidy(unescaped) || undefined;
}

export const teamSchema = z
  .string()
  .overwrite(tidy)
  .max(64)
  .refine((team) => /[\p{L}\p{N}]/u.test(team), "expected a name with a letter or a digit in it")
  .refine((team) => !/[\p{Cc}\p{Cs}]/u.test(team), "expected no control characters")
  .refine((team) => teamGroup(team).length <= GROUP_NAME_LENGTH, "too long for a Cognito group: use a shorter name");

export const ADMIN_GROUP = "admin";

/** The Cognito groups that give someone these roles. */
export function staffGroups({ admin, teams = [] }: { admin?: boolean; teams?: readonly string[] }): string[] {
  return [...(admin ? [ADMIN_GROUP] : []), ...teams.map(teamGroup)];
}
