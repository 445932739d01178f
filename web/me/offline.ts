import { SYNC_TAG } from "./links.ts";

/** Each of these does nothing in a browser that lacks what it uses. The page then works while it is open. */

const WORKER_PATH = "/me-worker.js";

export async function installWorker(): Promise<void> {
  const policy = Reflect.get(window, "trustedTypes")?.createPolicy("worker", { createScriptURL: () => WORKER_PATH });
  await navigator.serviceWorker?.register(policy?.createScriptURL("") ?? WORKER_PATH, { scope: "/me" }).catch(() => {});
}

/** Asks the browser to wake the service worker once there is a network, even if the page has been closed by then. */
export async function sendInBackground(): Promise<void> {
  const registration = await navigator.serviceWorker?.ready;
  const sync = Reflect.get(registration ?? {}, "sync");
  // Such a browser also agrees, without asking the patient, not to clear the queue when the phone is full.
  if (sync) await Promise.allSettled([sync.register(SYNC_TAG), navigator.storage.persist()]);
}

let installPrompt: (Event & { prompt(): Promise<void> }) | undefined;

addEventListener("beforeinstallprompt", (event) => {
  // The browser's own banner would cover the form.
  event.preventDefault();
  installPrompt = event as typeof installPrompt;
});

export const canInstall = (): boolean => installPrompt !== undefined;

export function offerInstall(): void {
  installPrompt?.prompt();
  installPrompt = undefined;
}
