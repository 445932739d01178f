import { Refusal } from "./api.ts";
import { loadCaller } from "./session/caller.ts";
import { leaveToSignOut } from "./session/cognito.ts";
import { IDLE_MINUTES, whenIdle } from "./session/idle.ts";
import { acceptCredentials, loadConfig, SignedOut } from "./session/session.ts";
import { keep, recall, take } from "./session/storage.ts";
import { mountShell, showBar, showContent, staleWarning } from "./shell.ts";
import type { Caller } from "./types.ts";
import { openDialog } from "./ui/dialog.ts";
import { describeError, errorState, heading, loadingState } from "./ui/parts.ts";
import { watchUrgentAlerts } from "./urgent/watch.ts";
import { findRoute } from "./views/routes.ts";
import { signInScreen } from "./views/sign-in.ts";
import type { Screen } from "./views/view.ts";

const LIVE_EVERY_MS = 30_000;

let caller: Caller | undefined;
let shown: { path: string; live?: Screen["live"]; leaving: AbortController } | undefined;
/** Counts the loads begun, so that a slow one cannot cover a later one. */
let loads = 0;

const checkUrgentAlerts = watchUrgentAlerts({ caller: () => caller, onNewAlert: refreshLiveView });

function clearView(): void {
  shown?.leaving.abort();
  shown = undefined;
  openDialog()?.close();
}

async function showSignIn(problem?: string): Promise<void> {
  loads++;
  caller = undefined;
  clearView();
  showBar();
  take("search");
  checkUrgentAlerts();
  const idle = recall("idle") && `You were signed out after ${IDLE_MINUTES} minutes without activity.`;
  if (location.hash.startsWith("#/")) keep("destination", location.hash);
  try {
    showContent("Sign in", signInScreen(await loadConfig(), problem ?? idle, start));
  } catch (error) {
    showContent("Sign in", [heading("Sign in"), errorState(describeError(error), start)]);
  }
}

async function endSession(): Promise<void> {
  const tokens = take("tokens");
  await showSignIn();
  const config = await loadConfig();
  if (config.signInUrl) await leaveToSignOut(config, tokens?.refresh);
}

function signOut(): void {
  take("destination");
  take("watch");
  history.replaceState(null, "", "/");
  endSession();
}

/** Keeps the view to come back to, and the token that counts urgent alerts. */
function signOutIdleUser(): void {
  if (!recall("tokens")) return;
  keep("idle", true);
  endSession();
}

function showFailure(error: unknown, inPlace: boolean): void {
  const gone = error instanceof Refusal && error.status === 404;
  if (error instanceof SignedOut) {
    showSignIn(take("tokens") && error.message);
  } else if (inPlace && !gone) {
    staleWarning.replaceChildren(errorState(`What you see is not up to date. ${describeError(error)}`, showView));
  } else {
    clearView();
    const title = gone ? "Not found" : "This did not load";
    showContent(title, [heading(title), errorState(describeError(error), gone ? undefined : showView)]);
  }
}

async function showView(): Promise<void> {
  if (!recall("tokens")) return showSignIn();
  const load = ++loads;
  const { path, viewFor, id, query } = findRoute(location.hash);
  const inPlace = shown?.path === path;
  if (!inPlace) {
    clearView();
    showBar({ path, caller, signOut });
    showContent("Loading", loadingState());
  }
  const leaving = new AbortController();
  try {
    if (!caller) {
      const signedIn = await loadCaller();
      if (load !== loads) return;
      caller = signedIn;
      showBar({ path, caller, signOut });
      checkUrgentAlerts();
    }
    const visit = { caller, id, query, signal: leaving.signal, reload: showView };
    const { title, content, live } = await viewFor(caller)(visit);
    // A dialog opened meanwhile belongs to the copy on the screen.
    if (load !== loads || openDialog()) return leaving.abort();
    shown?.leaving.abort();
    shown = { path, live, leaving };
    showContent(title, content, inPlace);
  } catch (error) {
    leaving.abort();
    if (load === loads) showFailure(error, inPlace);
  }
}

async function start(): Promise<void> {
  openDialog()?.close();
  const before = recall("tokens")?.access;
  try {
    await acceptCredentials();
  } catch (error) {
    if (!before) return showSignIn(describeError(error));
  }
  if (recall("tokens")?.access !== before) {
    caller = undefined;
    clearView();
  }
  await showView();
}

function refreshLiveView(): void {
  const view = shown;
  if (!view?.live || openDialog()) return;
  if (view.live === true) return void showView();
  view.live().then(
    () => view === shown && staleWarning.replaceChildren(),
    (error) => view === shown && showFailure(error, true),
  );
}

mountShell();
addEventListener("hashchange", start);
// The browser's Back button can bring a page out of its cache whose session has ended since.
addEventListener("pageshow", ({ persisted }) => persisted && start());
document.addEventListener("visibilitychange", () => document.hidden || refreshLiveView());
setInterval(() => document.hidden || refreshLiveView(), LIVE_EVERY_MS);
whenIdle(signOutIdleUser);
start();
