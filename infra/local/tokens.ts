import { createPrivateKey, createPublicKey, generateKeyPairSync, type KeyObject } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { SignJWT } from "jose";
import { staffGroups } from "../../shared/backend/store/teams.ts";
import { HOUR_MS } from "../../shared/core/time/local-time.ts";

/** A reserved domain, so that no deployed stack can have this issuer. */
export const LOCAL_TOKENS = { TOKEN_ISSUER: "https://steadybeat.invalid", TOKEN_CLIENT_ID: "steadybeat-local" };

export interface Staff {
  subject: string;
  admin?: boolean;
  teams?: readonly string[];
  validHours?: number;
}

export function signingKeyPath(directory: string): string {
  return join(directory, "signing-key.pem");
}

/** The data directory's own key, made on first use. */
export function loadSigningKey(directory: string): { privateKey: KeyObject; publicKey: KeyObject } {
  const path = signingKeyPath(directory);
  if (!existsSync(path)) {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
    writeFileSync(`${path}.new`, privateKey.export({ type: "pkcs8", format: "pem" }), { mode: 0o600 });
    renameSync(`${path}.new`, path);
  }
  const pem = readFileSync(path);
  return { privateKey: createPrivateKey(pem), publicKey: createPublicKey(pem) };
}

/** A token with the claims of a Cognito access token, so that one code path checks both. It ages by the real time. */
export function signLocalToken(directory: string, { subject, admin, teams, validHours = 24 }: Staff): Promise<string> {
  const groups = staffGroups({ admin, teams });
  return new SignJWT({ token_use: "access", client_id: LOCAL_TOKENS.TOKEN_CLIENT_ID, "cognito:groups": groups })
    .setProtectedHeader({ alg: "RS256" })
    .setIssuer(LOCAL_TOKENS.TOKEN_ISSUER)
    .setSubject(subject)
    .setIssuedAt()
    .setExpirationTime(new Date(Date.now() + validHours * HOUR_MS))
    .sign(loadSigningKey(directory).privateKey);
}
