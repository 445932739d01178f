import { get, post, write } from "../api.ts";
import type { Caller } from "../types.ts";
import { DAY_MS } from "../ui/format.ts";
import { setOwnId } from "./staff.ts";
import { keep, recall, take } from "./storage.ts";

async function renewWatchToken({ id, teams }: Caller): Promise<void> {
  const kept = recall("watch");
  if (kept?.callerId === id && Date.now() - kept.takenAtMs < DAY_MS && teams.length > 0) return;
  take("watch");
  if (teams.length === 0) return;
  const { token } = await post<{ token: string }>("/v1/watch-tokens");
  // The user may have signed out meanwhile.
  if (recall("tokens")) keep("watch", { token, callerId: id, takenAtMs: Date.now() });
}

/** So that timelines show a name, even for someone who has never opened their settings. */
async function giveDefaultName(): Promise<void> {
  const name = recall("tokens")?.name;
  if (name && !(await get<{ name?: string }>("/v1/me/name")).name) await write("PUT", "/v1/me/name", { name });
}

/** Asks who has signed in, and prepares the rest of their session without holding up the first view. */
export async function loadCaller(): Promise<Caller> {
  const caller = await get<Caller>("/v1/me");
  setOwnId(caller.id);
  take("idle");
  Promise.allSettled([renewWatchToken(caller), giveDefaultName()]);
  return caller;
}
