import { changes, Refusal } from "./api.ts";
import { findControlUnderHand, holdStill, isPressing, watchHand } from "./live/hand.ts";
import { createKeeper } from "./live/kept.ts";
import { enterPlace, forgetPlaces, leavePlace } from "./live/places.ts";
import { loadCaller } from "./session/caller.ts";
import { leaveToSignOut } from "./session/cognito.ts";
import { IDLE_MINUTES, whenIdle } from "./session/idle.ts";
import { acceptCredentials, loadConfig, SignedOut } from "./session/session.ts";
import { ownId } from "./session/staff.ts";
import { keep, recall, take } from "./session/storage.ts";
import { identifyFocus, listRows, mountShell, refreshContent, showBar, showContent, staleWarning } from "./shell.ts";
import type { Caller } from "./types.ts";
import { openDialog } from "./ui/dialog.ts";
import { type Child, toNodes } from "./ui/dom.ts";
import { describeError, errorState, heading, loadingState, warningBanner } from "./ui/parts.ts";
import { watchUrgentAlerts } from "./urgent/watch.ts";
import { findRoute } from "./views/routes.ts";
import { signInScreen } from "./views/sign-in.ts";
import type { Screen } from "./views/view.ts";

const LIVE_EVERY_MS = 30_000;

let caller: Caller | undefined;
let shown: { path: string; href: string; live?: Screen["live"]; leaving: AbortController } | undefined;
/** Counts the loads begun, so that a slow one cannot cover a later one. */
let loads = 0;
/** Counts this page's own changes, so that a load which began before one is not shown after it. */
let changesMade = 0;
/** Whether the user is waiting for a load, which an update must then not put off. */
let awaited = false;
const keeper = createKeeper();

const checkUrgentAlerts = watchUrgentAlerts({ caller: () => caller, onNewAlert: refreshLiveView });

function clearView(): void {
  shown?.leaving.abort();
  shown = undefined;
  keeper.releaseAll();
  openDialog()?.close();
}

async function showSignIn(problem?: string): Promise<void> {
  loads++;
  caller = undefined;
  clearView();
  showBar();
  take("searches");
  forgetPlaces();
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
  const { [ownId()]: _own, ...othersDrafts } = take("drafts") ?? {};
  if (Object.keys(othersDrafts).length > 0) keep("drafts", othersDrafts);
  history.replaceState(null, "", "/");
  endSession();
}

/** Keeps the view to come back to, any drafts, and the token that counts urgent alerts. */
function signOutIdleUser(): void {
  if (!recall("tokens")) return;
  keep("idle", true);
  endSession();
}

function showFailure(error: unknown, inPlace: boolean): void {
  const gone = error instanceof Refusal && error.status === 404;
  if (error instanceof SignedOut) {
    const tokens = take("tokens");
    const neverTaken = !caller && !tokens?.refresh;
    showSignIn(tokens && (neverTaken ? "That token is not one of this backend's, or it has expired." : error.message));
  } else if (inPlace && !gone) {
    holdStill(() =>
      staleWarning.replaceChildren(errorState(`What you see is not up to date. ${describeError(error)}`, reload)),
    );
  } else {
    clearView();
    const title = gone ? "Not found" : "This did not load";
    showContent(title, [heading(title), errorState(describeError(error), gone ? undefined : reload)]);
  }
}

/** An update must not take away the row whose button the pointer is on. It then waits for the pointer to leave. */
function waitsForHand(content: Child): boolean {
  const control = findControlUnderHand();
  const row = control?.closest("[data-id]")?.getAttribute("data-id");
  if (!control || !row || listRows(toNodes(content)).includes(row)) return false;
  const notice = warningBanner(
    "The row under your pointer has left this list.",
    "Move the pointer to see the list as it is now.",
  );
  holdStill(() => staleWarning.replaceChildren(notice));
  control.addEventListener("pointerleave", refreshLiveView, { once: true });
  return true;
}

/** Loads the view at the present address. `unasked` is set for an update that no action of the user's brought on. */
async function showView(unasked = false): Promise<void> {
  if (!recall("tokens")) return showSignIn();
  const [load, changesBefore, href] = [++loads, changesMade, location.hash];
  const { path, viewFor, id, query } = findRoute(href);
  const inPlace = shown?.path === path;
  if (!inPlace) {
    if (shown) leavePlace(shown.path, { href: shown.href, scrollY, focused: identifyFocus() });
    clearView();
    showBar({ path, caller, signOut });
    showContent("Loading", loadingState());
  }
  const leaving = new AbortController();
  awaited = !unasked;
  try {
    if (!caller) {
      const signedIn = await loadCaller();
      if (load !== loads) return;
      caller = signedIn;
      showBar({ path, caller, signOut });
      checkUrgentAlerts();
    }
    const visit = { caller, id, query, signal: leaving.signal, reload, keep: keeper.keep };
    const { title, content, live } = await viewFor(caller)(visit);
    const outdated = inPlace && changesMade !== changesBefore;
    // A dialog belongs to the copy on the screen, so the next one waits for it to close.
    if (load !== loads || outdated || openDialog() || (unasked && (isPressing() || waitsForHand(content)))) {
      if (load === loads && !unasked) reload();
      return leaving.abort();
    }
    shown?.leaving.abort();
    shown = { path, href, live, leaving };
    if (inPlace) refreshContent(title, content, unasked);
    else showContent(title, content, enterPlace(path, href));
    keeper.releaseDetached();
  } catch (error) {
    leaving.abort();
    if (load === loads) showFailure(error, inPlace);
  } finally {
    if (load === loads) awaited = false;
  }
}

function reload(): void {
  const dialog = openDialog();
  if (dialog) dialog.addEventListener("close", reload);
  else showView();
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
  if (shown?.live && !awaited && !openDialog()) showView(true);
}

mountShell();
watchHand();
history.scrollRestoration = "manual";
changes.addEventListener("change", () => changesMade++);
addEventListener("hashchange", start);
// The browser's Back button can bring a page out of its cache whose session has ended since.
addEventListener("pageshow", ({ persisted }) => persisted && start());
document.addEventListener("visibilitychange", () => document.hidden || refreshLiveView());
setInterval(() => document.hidden || refreshLiveView(), LIVE_EVERY_MS);
whenIdle(signOutIdleUser);
start();
