import type { Advice } from "./types.ts";

/** A little over the API's own limit. */
const TIMEOUT_MS = 35_000;

/** Steadybeat's own answer that a request failed. Any other error means that it was not reached. */
export class ApiError extends Error {
  override readonly name = "ApiError";
  readonly status: number;
  readonly retryAfterSeconds: number;
  /** A refusal still brings the advice for a danger that was legible in the request. */
  readonly guidance: Advice;

  constructor({ status, headers }: Response, { detail, advice, adviceCode }: Advice & { detail?: string }) {
    super(detail ?? `Steadybeat answered with error ${status}.`);
    this.status = status;
    this.retryAfterSeconds = Number(headers.get("retry-after")) || 0;
    this.guidance = advice ? { advice, adviceCode } : {};
  }
}

export type Call = <T>(method: "GET" | "POST", path: string, body?: object) => Promise<T>;

/** A hotel's sign-in page or a proxy can answer with any status, so only Steadybeat's own forms are believed. */
export async function callApi<T>(url: string, token: string, ...[method, path, body]: Parameters<Call>): Promise<T> {
  const response = await fetch(`${url.replace(/\/+$/, "")}${path}`, {
    method,
    headers: { authorization: `Bearer ${token}`, "content-type": "application/json" },
    body: JSON.stringify(body),
    redirect: "error",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  const answer = (await response.json().catch(() => undefined)) as Record<string, string> | undefined;
  if (response.ok && (answer?.id ?? answer?.items ?? answer?.token)) return answer as T;
  const isProblem = answer && response.headers.get("content-type")?.includes("problem+json");
  if (isProblem || response.status === 429 || response.status >= 500) throw new ApiError(response, answer ?? {});
  throw new Error(`Something other than Steadybeat answered, with status ${response.status}.`);
}
