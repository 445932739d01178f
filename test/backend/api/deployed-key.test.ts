import { generateKeyPairSync } from "node:crypto";
import { createServer } from "node:http";
import { decodeJwt, SignJWT } from "jose";
import { expect, it, onTestFinished, vi } from "vitest";
import { handler } from "../../../functions/api.ts";
import { lambdaContext } from "../../../infra/local/context.ts";
import { closeServer, listenOnLoopback } from "../../../infra/local/listen.ts";
import { loadSigningKey } from "../../../infra/local/tokens.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

it("refuses the local signing key in the function that is deployed, whatever the token claims", async () => {
  const pool = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const keys = [{ ...pool.publicKey.export({ format: "jwk" }), kid: "pool", alg: "RS256" }];
  const issuer = createServer((_, response) => response.end(JSON.stringify({ keys })));
  const iss = await listenOnLoopback(issuer);
  const backend = await startTestBackend({ manual: true });
  onTestFinished(() => Promise.all([backend.stop(), closeServer(issuer), vi.unstubAllEnvs()]));
  for (const [name, value] of Object.entries({ ...backend.services.settings, TOKEN_ISSUER: iss }))
    vi.stubEnv(name, value);

  const local = loadSigningKey(backend.directory);
  const sign = (key, header) =>
    new SignJWT({ ...decodeJwt(backend.admin.token), iss }).setProtectedHeader({ alg: "RS256", ...header }).sign(key);
  const statusFor = async (token) => {
    const requestContext = { requestId: "1", http: { method: "GET", path: "/v1/me" } };
    const event = { version: "2.0", rawPath: "/v1/me", headers: { authorization: `Bearer ${token}` }, requestContext };
    return (await handler(event, lambdaContext("api"))).statusCode;
  };
  expect(await statusFor(await sign(pool.privateKey, { kid: "pool" }))).toBe(200);
  expect(await statusFor(backend.admin.token)).toBe(401);
  for (const header of [{ kid: "pool" }, { kid: "local" }, { jwk: local.publicKey.export({ format: "jwk" }) }])
    expect(await statusFor(await sign(local.privateKey, header))).toBe(401);
});
