import { createHash } from "node:crypto";
import type { HttpEvent, HttpResponse } from "../../api/http/respond.ts";
import type { Settings } from "../../settings.ts";
import { PATIENT_PAGE_PATH } from "../../wiring.ts";

/** The built page, by path. */
export type PageFiles = Record<string, { type: string; text: string }>;

/** What the page and `steadybeat login` need to sign in. Locally there is no `signInUrl`. */
export interface PageConfig {
  clientId: string;
  signInUrl?: string;
}

/**
 * Only a page's own files run or style it, and no string becomes markup. Beside the API, the team's page talks to
 * Cognito alone. The patient's also uploads, and starts a service worker.
 */
function contentSecurityPolicy({ SIGN_IN_URL, UPLOAD_ORIGIN }: Settings, path: string): string {
  const isPatients = path.startsWith(PATIENT_PAGE_PATH);
  const others = [SIGN_IN_URL, isPatients && UPLOAD_ORIGIN].flatMap((url) => (url ? new URL(url).origin : []));
  return [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    ["connect-src 'self'", ...others].join(" "),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
    ...(isPatients ? ["trusted-types worker", "manifest-src 'self'"] : ["trusted-types 'none'"]),
  ].join("; ");
}

function securityHeaders(settings: Settings, path: string): Record<string, string> {
  return {
    "content-security-policy": contentSecurityPolicy(settings, path),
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
  if (!file) return { statusCode: 404, headers: securityHeaders(settings, rawPath) };
  // The paths outlive a release, so a browser keeps each file but asks every time whether it still stands.
  const etag = `"${createHash("sha256").update(file.text).digest("base64url")}"`;
  const always = { ...securityHeaders(settings, rawPath), "cache-control": "no-cache", etag };
  if (headers?.["if-none-match"]?.includes(etag)) return { statusCode: 304, headers: always };
  return { statusCode: 200, headers: { ...always, "content-type": file.type }, body: file.text };
}
