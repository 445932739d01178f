import { createHash } from "node:crypto";
import type { HttpEvent, HttpResponse } from "../../api/http/respond.ts";
import type { Settings } from "../../settings.ts";

/** The built page, by path. */
export type PageFiles = Record<string, { type: string; text: string }>;

/** What the page and `steadybeat login` need to sign in. Locally there is no `signInUrl`. */
export interface PageConfig {
  clientId: string;
  signInUrl?: string;
}

/** Only the page's own files run or style it, it talks to the API and Cognito alone, and no string becomes markup. */
function contentSecurityPolicy(signInUrl: string | undefined): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    `connect-src 'self'${signInUrl ? ` ${new URL(signInUrl).origin}` : ""}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    "trusted-types 'none'",
  ].join("; ");
}

function securityHeaders({ SIGN_IN_URL }: Settings): Record<string, string> {
  return {
    "content-security-policy": contentSecurityPolicy(SIGN_IN_URL),
    "cross-origin-resource-policy": "same-origin",
    "permissions-policy": "camera=(), geolocation=(), microphone=()",
    "referrer-policy": "no-referrer",
    "strict-transport-security": "max-age=31536000",
    "x-content-type-options": "nosniff",
    "x-frame-options": "DENY",
  };
}

export function answerPage(settings: Settings, files: PageFiles, { rawPath, headers }: HttpEvent): HttpResponse {
  const config: PageConfig = { clientId: settings.TOKEN_CLIENT_ID, signInUrl: settings.SIGN_IN_URL };
  const file = rawPath === "/config.json" ? { type: "application/json", text: JSON.stringify(config) } : files[rawPath];
  if (!file) return { statusCode: 404, headers: securityHeaders(settings) };
  // The paths outlive a release, so a browser keeps each file but asks every time whether it still stands.
  const etag = `"${createHash("sha256").update(file.text).digest("base64url")}"`;
  const always = { ...securityHeaders(settings), "cache-control": "no-cache", etag };
  if (headers?.["if-none-match"]?.includes(etag)) return { statusCode: 304, headers: always };
  return { statusCode: 200, headers: { ...always, "content-type": file.type }, body: file.text };
}
