import { accessToken, SignedOut } from "./session/session.ts";
import type { List } from "./types.ts";

/** A little over the API's own limit. */
const WAIT_MS = 35_000;
const PAGE_SIZE = 1000;

type Query = Record<string, string | number | undefined>;

export class Refusal extends Error {
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }
}

async function send(method: string, path: string, token: string, body?: unknown): Promise<Response> {
  try {
    return await fetch(path, {
      method,
      headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
      body: JSON.stringify(body),
      signal: AbortSignal.timeout(WAIT_MS),
    });
  } catch (cause) {
    throw new Error("Steadybeat cannot be reached. Check your connection.", { cause });
  }
}

/** Tells its listeners of each change that this page makes, as a "change" event. */
export const changes = new EventTarget();

async function accept(response: Response): Promise<Response> {
  if (response.status === 401) throw new SignedOut();
  if (response.ok) return response;
  const problem: { detail?: string } = await response.json().catch(() => ({}));
  throw new Refusal(response.status, problem.detail ?? `Steadybeat answered with error ${response.status}.`);
}

async function call(method: string, path: string, query: Query, body?: unknown): Promise<Response> {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  const url = given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
  const token = await accessToken();
  const response = await send(method, url, token, body);
  return accept(response.status === 401 ? await send(method, url, await accessToken(token), body) : response);
}

export async function get<T>(path: string, query: Query = {}): Promise<T> {
  return (await call("GET", path, query)).json();
}

/** As `get`, with a token other than the session's. */
export async function getWithToken<T>(path: string, token: string): Promise<T> {
  return (await accept(await send("GET", path, token))).json();
}

export async function write<T>(method: "POST" | "PUT" | "PATCH" | "DELETE", path: string, body?: object): Promise<T> {
  const text = await (await call(method, path, {}, body)).text();
  changes.dispatchEvent(new Event("change"));
  return JSON.parse(text || "null");
}

export function post<T>(path: string, body: object = {}): Promise<T> {
  return write("POST", path, body);
}

export const teamPath = (team: string): string => `/v1/teams/${encodeURIComponent(team)}`;

/** Every item of a list. A page can be short, or empty, and still have a next. */
export async function getAll<T>(path: string, query: Query = {}): Promise<T[]> {
  const items: T[] = [];
  let cursor: string | undefined;
  do {
    const page: List<T> = await get(path, { limit: PAGE_SIZE, ...query, cursor });
    items.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor);
  return items;
}

/** Saves an answer under the name that the API gives it. A plain link could not carry the token. */
export async function download(path: string, query: Query): Promise<void> {
  const response = await call("GET", path, query);
  const link = document.createElement("a");
  link.download = /filename="(.+)"/.exec(response.headers.get("content-disposition") ?? "")?.[1] ?? "";
  link.href = URL.createObjectURL(await response.blob());
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), WAIT_MS);
}
