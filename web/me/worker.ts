import { countWaiting, listTokens, openClient, SYNC_TAG } from "./links.ts";

/** The service worker: it opens the page with no network, and sends what is waiting while the page is closed. */

/** The build sets this. Its `version` changes with any of the files, and so has the browser install this worker again. */
declare const SHELL: { version: string; paths: string[] };

interface WorkerEvent extends Event {
  request: Request;
  tag: string;
  waitUntil(work: Promise<unknown>): void;
  respondWith(response: Promise<Response>): void;
}

const worker = self as unknown as {
  addEventListener(type: string, listener: (event: WorkerEvent) => void): void;
  skipWaiting(): Promise<void>;
  clients: { claim(): Promise<void> };
};

async function keepShell(): Promise<void> {
  await (await caches.open(SHELL.version)).addAll(SHELL.paths);
  await worker.skipWaiting();
}

async function dropOldShells(): Promise<void> {
  for (const name of await caches.keys()) if (name !== SHELL.version) await caches.delete(name);
  await worker.clients.claim();
}

/** It throws while anything is left, which has the browser try again later. */
async function sendWaiting(): Promise<void> {
  let left = 0;
  for (const token of await listTokens()) {
    const client = openClient(token);
    client.close();
    await client.flush();
    if (client.connection !== "revoked") left += await countWaiting(client);
  }
  if (left > 0) throw new Error("Readings are still waiting");
}

worker.addEventListener("install", (event) => event.waitUntil(keepShell()));
worker.addEventListener("activate", (event) => event.waitUntil(dropOldShells()));
worker.addEventListener("sync", (event) => event.tag === SYNC_TAG && event.waitUntil(sendWaiting()));
worker.addEventListener("fetch", (event) => {
  const { pathname } = new URL(event.request.url);
  // The kept copy comes first, because a weak signal can take minutes to fail.
  if (SHELL.paths.includes(pathname))
    event.respondWith(caches.match(pathname).then((kept) => kept ?? fetch(event.request)));
});
