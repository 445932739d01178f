import { accessToken, SignedOut } from "./session/session.ts";
import { isNamed, learnNames } from "./session/staff.ts";
import type { List } from "./types.ts";
import { type FieldFault, Trouble } from "./ui/problems.ts";

/** A little over the API's own limit. */
const WAIT_MS = 35_000;
const PAGE_SIZE = 1000;
const MOST_NAMES_AT_ONCE = 100;

type Query = Record<string, string | number | undefined>;

interface Problem {
  detail?: string;
  errors?: FieldFault[];
  patientId?: string;
}

export class Refusal extends Trouble {
  readonly status: number;
  readonly patientId?: string;

  constructor(status: number, { detail, errors, patientId }: Problem) {
    super(detail ?? `Steadybeat answered with error ${status}.`, { faults: errors });
    this.status = status;
    this.patientId = patientId;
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
  throw new Refusal(response.status, await response.json().catch(() => ({})));
}

async function call(method: string, path: string, query: Query, body?: unknown): Promise<Response> {
  const given = Object.entries(query).flatMap(([name, value]) => (value === undefined ? [] : [[name, String(value)]]));
  const url = given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
  const token = await accessToken();
  const response = await send(method, url, token, body);
  return accept(response.status === 401 ? await send(method, url, await accessToken(token), body) : response);
}

/** Reads an answer, and learns the name of each colleague in it, so that no view has to. A `by` can also be a time. */
async function read<T>(response: Response): Promise<T> {
  const ids = new Set<string>();
  const answer = JSON.parse((await response.text()) || "null", (key, value) => {
    const isPerson = (key === "by" || key === "enteredBy") && typeof value === "string" && !/^[\d-]{10}T/.test(value);
    if (isPerson && !isNamed(value)) ids.add(value);
    return value;
  });
  if (ids.size === 0) return answer;
  // An alert must show even if this fails.
  await call("POST", "/v1/staff-names", {}, { ids: [...ids].slice(0, MOST_NAMES_AT_ONCE) })
    .then(async (named) => learnNames((await named.json()).names))
    .catch(() => undefined);
  return answer;
}

export async function get<T>(path: string, query: Query = {}): Promise<T> {
  return read(await call("GET", path, query));
}

/** A POST that changes nothing. */
export async function consult<T>(path: string, body: object): Promise<T> {
  return read(await call("POST", path, {}, body));
}

/** As `get`, with a token other than the session's. */
export async function getWithToken<T>(path: string, token: string): Promise<T> {
  return (await accept(await send("GET", path, token))).json();
}

export async function write<T>(method: "POST" | "PUT" | "PATCH" | "DELETE", path: string, body?: object): Promise<T> {
  const answer = await read<T>(await call(method, path, {}, body));
  changes.dispatchEvent(new Event("change"));
  return answer;
}

export function post<T>(path: string, body: object = {}): Promise<T> {
  return write("POST", path, body);
}

export const teamPath = (team: string): string => `/v1/teams/${encodeURIComponent(team)}`;

/** The first so many items of a list, and whether it has more. A page can be short, or empty, and still have a next. */
export async function getFirst<T>(path: string, query: Query, wanted: number): Promise<{ items: T[]; more: boolean }> {
  const items: T[] = [];
  let cursor: string | undefined;
  do {
    const page: List<T> = await get(path, { limit: Math.min(PAGE_SIZE, wanted - items.length), ...query, cursor });
    items.push(...page.items);
    cursor = page.next ?? undefined;
  } while (cursor && items.length < wanted);
  return { items, more: cursor !== undefined };
}

export async function getAll<T>(path: string, query: Query = {}): Promise<T[]> {
  return (await getFirst<T>(path, query, Number.POSITIVE_INFINITY)).items;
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
