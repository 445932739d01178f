import { type Services, secondsFromNow } from "../../services.ts";
import { Problem } from "../http/problem.ts";
import { openValue, sealValue } from "../http/sealed.ts";

/** A page that has signed out keeps one of these. It opens nothing but the count of urgent alerts. */

export const WATCH_TOKEN_PREFIX = "sbw_";

/** Outlasts a long weekend. */
const VALID_SECONDS = 4 * 24 * 3600;
const SCOPE = "watch-token";

interface Watcher {
  id: string;
  teams: string[];
}

export async function issueWatchToken(
  services: Services,
  { id, teams }: Watcher,
): Promise<{ token: string; expiresAt: string }> {
  const expiresAt = secondsFromNow(services, VALID_SECONDS).toISOString();
  return { token: `${WATCH_TOKEN_PREFIX}${await sealValue(services, SCOPE, { id, teams, expiresAt })}`, expiresAt };
}

export async function openWatchToken(services: Services, token: string): Promise<Watcher> {
  const held = await openValue<Watcher & { expiresAt: string }>(
    services,
    SCOPE,
    token.slice(WATCH_TOKEN_PREFIX.length),
  );
  if (!held) throw new Problem(401, "The watch token is not valid.");
  if (held.expiresAt <= services.now().toISOString()) throw new Problem(401, "The watch token has expired.");
  return { id: held.id, teams: held.teams };
}
