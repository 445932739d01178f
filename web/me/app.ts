import { patientIdOfToken } from "steadybeat/device";
import { countWaiting, listTokens, openClient, rememberToken } from "./links.ts";
import { installWorker, sendInBackground } from "./offline.ts";
import { homeScreen, retakeScreen } from "./screens/home.ts";
import { noLinkScreen, otherPersonScreen } from "./screens/link.ts";
import { resumeRest } from "./screens/rest.ts";
import { stopScreen } from "./screens/stop.ts";
import type { Session } from "./session.ts";
import { goBack, refreshScreen, show, showEmergencyLine } from "./shell.ts";

/** A page left open on a tablet learns of new limits, and of a retake, this often. */
const SYNC_EVERY_MS = 5 * 60_000;

/** An iPhone's home screen shares no storage with its browser. It keeps the address, unless a manifest names another. */
const IS_IOS = "standalone" in navigator;

/** The link's token, unless the patient would lose a better one by it. */
async function chooseToken(offered: string, known: string | undefined): Promise<string | undefined> {
  if (!patientIdOfToken(offered)) return known;
  if (!known || offered === known) return offered;
  if (patientIdOfToken(offered) !== patientIdOfToken(known))
    return new Promise((resolve) => show(otherPersonScreen((switches) => resolve(switches ? offered : known))));
  // An old message still holds the link that was replaced.
  const trial = openClient(offered);
  trial.close();
  await trial.sync();
  return trial.connection === "online" ? offered : known;
}

async function startSession(token: string): Promise<void> {
  let updated = Promise.resolve();
  const update = async (): Promise<void> => {
    [session.info, session.outcomes] = [await client.info(), await client.outcomes()];
    showEmergencyLine(session.info);
    refreshScreen();
    if (client.connection === "offline" && (await countWaiting(client)) > 0) sendInBackground();
  };
  // One after another, so that an older state is never drawn over a newer.
  const client = openClient(token, () => {
    updated = updated.then(update, update);
  });
  const session: Session = {
    client,
    outcomes: [],
    goHome() {
      session.draft?.abandon();
      show(homeScreen(session));
    },
    goMeasureAgain: () => show(retakeScreen(session)),
  };
  await update();
  session.goHome();
  resumeRest(session);
  const sync = (): Promise<void> => client.sync();
  addEventListener("online", sync);
  addEventListener("popstate", () => goBack(session.goHome));
  document.addEventListener("visibilitychange", () => {
    if (!document.hidden) return void sync();
    session.draft?.abandon();
    if (session.outcomes.some(({ delivery }) => delivery === "waiting")) sendInBackground();
  });
  setInterval(() => document.hidden || sync(), SYNC_EVERY_MS);
  await sync();
  // The list is kept, for a day with no network.
  await client.recordings();
}

async function start(): Promise<void> {
  const fragment = location.hash.slice(1);
  if (fragment.startsWith("stop=")) return show(stopScreen(fragment.slice("stop=".length)));
  const token = await chooseToken(fragment, (await listTokens())[0]);
  if (!token) return show(noLinkScreen());
  const staysInAddress = !(await rememberToken(token)) || IS_IOS;
  history.replaceState(null, "", staysInAddress ? `#${token}` : location.pathname);
  if (IS_IOS) document.querySelector("link[rel=manifest]")?.remove();
  for (const earlier of (await listTokens()).slice(1)) openClient(earlier).flush();
  await startSession(token);
}

addEventListener("hashchange", () => location.reload());
start();
installWorker();
