import { setTimeout as sleep } from "node:timers/promises";
import { sha256Hex } from "../shared/backend/store/ids.ts";
import type { UploadTicket } from "../shared/backend/store/s3/uploads.ts";
import type { RecordingView } from "../shared/backend/views/recording.ts";
import { messageOf } from "../shared/core/error-text.ts";
import type { Hints } from "../shared/core/recording/hints.ts";

export interface Connection {
  url: string;
  token: string;
}

const RETRY_DELAYS_MS = [200, 1000, 3000];

const LONGEST_RETRY_AFTER_SECONDS = 120;

/** These give the same recording however often they are sent. */
const REPEATABLE_POSTS = ["/v1/recordings", "/v1/readings", "/v1/imports"];

/** Sends a request, and again after a passing fault if it is safe to repeat. */
async function fetchWithRetries(url: string, request: RequestInit, repeatable: boolean): Promise<Response> {
  for (let attempt = 0; ; attempt++) {
    const last = !repeatable || attempt === RETRY_DELAYS_MS.length;
    let retryAfterSeconds = 0;
    try {
      const response = await fetch(url, { ...request, signal: AbortSignal.timeout(600_000) });
      if (last || (response.status < 500 && response.status !== 429)) return response;
      retryAfterSeconds = Math.min(Number(response.headers.get("retry-after")) || 0, LONGEST_RETRY_AFTER_SECONDS);
      await response.body?.cancel();
    } catch (error) {
      const cause = messageOf((error as Error).cause ?? error);
      if (last) throw new Error(`Cannot reach ${new URL(url).origin}: ${cause}`, { cause: error });
    }
    await sleep(Math.max(RETRY_DELAYS_MS[attempt], 1000 * retryAfterSeconds));
  }
}

async function toRefusalError(response: Response): Promise<Error> {
  const text = await response.text();
  const detail = response.headers.get("content-type")?.includes("problem+json")
    ? JSON.parse(text).detail
    : text.slice(0, 300);
  return new Error(`${response.status} ${response.statusText}: ${detail}`);
}

/** Calls a route and gives its JSON answer, or throws with the problem's detail. */
export async function callApi<T>({ url, token }: Connection, method: string, path: string, body?: unknown): Promise<T> {
  if (!/^https?:\/\/./.test(url)) throw new Error(`The URL must start with http:// or https://, but is "${url}"`);
  const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
  const repeatable = method !== "POST" || REPEATABLE_POSTS.includes(path);
  const response = await fetchWithRetries(
    `${url.replace(/\/+$/, "")}${path}`,
    { method, headers, body: JSON.stringify(body) },
    repeatable,
  );
  if (!response.ok) throw await toRefusalError(response);
  return (await response.json()) as T;
}

/** Every item of a list, across its pages. */
export async function* listAll<T>(connection: Connection, path: string): AsyncGenerator<T> {
  let cursor: string | null = null;
  do {
    const suffix: string = cursor ? `${path.includes("?") ? "&" : "?"}cursor=${cursor}` : "";
    const page = await callApi<{ items: T[]; next: string | null }>(connection, "GET", `${path}${suffix}`);
    yield* page.items;
    cursor = page.next;
  } while (cursor);
}

type Receipt = Pick<RecordingView, "id" | "status">;

/** Acts as a device: announces the file, then uploads it unless it has arrived before. */
export async function uploadFile(connection: Connection, bytes: Uint8Array, hints?: Hints): Promise<Receipt> {
  const announcement = { sha256: sha256Hex(bytes), bytes: bytes.length, hints };
  const { id, status, upload } = await callApi<Receipt & { upload?: UploadTicket }>(
    connection,
    "POST",
    "/v1/recordings",
    announcement,
  );
  if (upload) {
    const response = await fetchWithRetries(
      upload.url,
      { method: upload.method, headers: upload.headers, body: bytes as Uint8Array<ArrayBuffer> },
      true,
    );
    if (!response.ok) throw await toRefusalError(response);
    await response.body?.cancel();
  }
  return { id, status };
}

export async function waitForVerdict(connection: Connection, id: string, timeoutSeconds = 300): Promise<RecordingView> {
  const deadline = Date.now() + 1000 * timeoutSeconds;
  for (let delayMs = 20; Date.now() < deadline; delayMs = Math.min(2000, 1.5 * delayMs)) {
    const recording = await callApi<RecordingView>(connection, "GET", `/v1/recordings/${id}`);
    if (recording.status !== "pending") return recording;
    await sleep(delayMs);
  }
  throw new Error(`Recording ${id} is uploaded, but has no verdict after ${timeoutSeconds} s`);
}
