import type { PageConfig } from "../types.ts";
import { keep, type Tokens, take } from "./storage.ts";

const WAIT_MS = 15_000;
const HOME = `${location.origin}/`;

function base64Url(bytes: Uint8Array): string {
  return btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
}

function randomText(): string {
  return base64Url(crypto.getRandomValues(new Uint8Array(32)));
}

function post({ signInUrl, clientId }: PageConfig, path: string, fields: Record<string, string>): Promise<Response> {
  const body = new URLSearchParams({ client_id: clientId, ...fields });
  return fetch(`${signInUrl}${path}`, { method: "POST", body, keepalive: true, signal: AbortSignal.timeout(WAIT_MS) });
}

/** The name or email address in an ID token. It is only a label, so the signature is not checked. */
function readName(idToken = ""): string | undefined {
  try {
    const text = atob(idToken.split(".")[1].replaceAll("-", "+").replaceAll("_", "/"));
    const claims = JSON.parse(new TextDecoder().decode(Uint8Array.from(text, (character) => character.charCodeAt(0))));
    return claims.name ?? claims.email;
  } catch {
    return undefined;
  }
}

/** Gives nothing where the grant is refused, and throws where another try may succeed. */
async function requestTokens(config: PageConfig, grant: Record<string, string>): Promise<Tokens | undefined> {
  const response = await post(config, "/oauth2/token", grant).catch(() => undefined);
  if (response?.status === 400) return undefined;
  if (!response?.ok) throw new Error("The sign-in service cannot be reached. Check your connection.");
  const answer: { access_token: string; refresh_token?: string; id_token?: string; expires_in: number } =
    await response.json();
  return {
    access: answer.access_token,
    refresh: answer.refresh_token ?? grant.refresh_token,
    name: readName(answer.id_token),
    expiresAtMs: Date.now() + 1000 * answer.expires_in,
  };
}

/** Leaves for the hosted pages, to get an authorization code under PKCE (RFC 7636). */
export async function leaveToSignIn({ signInUrl, clientId }: PageConfig): Promise<void> {
  const attempt = { state: randomText(), verifier: randomText() };
  keep("attempt", attempt);
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(attempt.verifier));
  const query = new URLSearchParams({
    client_id: clientId,
    redirect_uri: HOME,
    response_type: "code",
    scope: "openid",
    state: attempt.state,
    code_challenge: base64Url(new Uint8Array(digest)),
    code_challenge_method: "S256",
  });
  location.assign(`${signInUrl}/oauth2/authorize?${query}`);
}

/** Trades the code that the browser came back with, if this tab asked for it. */
export async function redeemCode(config: PageConfig, answer: URLSearchParams): Promise<Tokens> {
  const attempt = take("attempt");
  if (!attempt || attempt.state !== answer.get("state"))
    throw new Error("That sign-in was not started in this tab. Sign in again.");
  const code = answer.get("code");
  if (!code) throw new Error(`Sign-in failed: ${answer.get("error_description") ?? answer.get("error")}`);
  const grant = { grant_type: "authorization_code", code, code_verifier: attempt.verifier, redirect_uri: HOME };
  const tokens = await requestTokens(config, grant);
  if (!tokens) throw new Error("That sign-in has expired. Sign in again.");
  return tokens;
}

export function refreshTokens(config: PageConfig, refresh: string): Promise<Tokens | undefined> {
  return requestTokens(config, { grant_type: "refresh_token", refresh_token: refresh });
}

/** Revokes the refresh token, then has the hosted pages drop their own cookie. */
export async function leaveToSignOut(config: PageConfig, refresh: string | undefined): Promise<void> {
  if (refresh) await post(config, "/oauth2/revoke", { token: refresh }).catch(() => undefined);
  location.assign(
    `${config.signInUrl}/logout?${new URLSearchParams({ client_id: config.clientId, logout_uri: HOME })}`,
  );
}
