import { createHash, randomBytes } from "node:crypto";
import { createServer } from "node:http";
import { type Command, Option } from "commander";
import { closeServer, listenOnLoopback } from "../../../infra/local/listen.ts";
import type { PageConfig } from "../../../shared/backend/views/page/answer.ts";
import { LOGIN_CALLBACK_URL } from "../../../shared/backend/wiring.ts";
import { callApi } from "../../client.ts";
import { printJson } from "../../output.ts";

const WAIT_MS = 600_000;

/** Listens for the browser's return from Cognito, and gives the code that it brings. */
async function receiveCode(state: string, onListening: () => void): Promise<string> {
  const server = createServer();
  await listenOnLoopback(server, Number(new URL(LOGIN_CALLBACK_URL).port));
  const code = new Promise<string>((resolve, reject) => {
    setTimeout(() => reject(new Error("Nobody signed in within ten minutes")), WAIT_MS).unref();
    server.on("request", (request, response) => {
      const answer = new URLSearchParams(request.url?.split("?")[1]);
      if (answer.get("state") !== state) return void response.writeHead(400).end();
      const given = answer.get("code");
      const failure = new Error(`Sign-in failed: ${answer.get("error_description") ?? answer.get("error")}`);
      response.writeHead(200, { "content-type": "text/plain" });
      response.end("You can close this tab and go back to the terminal.", () =>
        given ? resolve(given) : reject(failure),
      );
    });
  });
  onListening();
  return code.finally(() => closeServer(server));
}

/** The authorization code flow with PKCE, so that the password and the second factor go to Cognito alone. */
async function login({ url, json }: { url: string; json?: boolean }): Promise<void> {
  const { signInUrl, clientId } = await callApi<PageConfig>({ url, token: "" }, "GET", "/config.json");
  if (!signInUrl) throw new Error("This is a local backend, which has no sign-in. Use steadybeat token");
  const [verifier, state] = [randomBytes(32).toString("base64url"), randomBytes(16).toString("base64url")];
  const client = { client_id: clientId, redirect_uri: LOGIN_CALLBACK_URL };
  const challenge = {
    code_challenge: createHash("sha256").update(verifier).digest("base64url"),
    code_challenge_method: "S256",
  };
  const query = new URLSearchParams({ ...client, ...challenge, response_type: "code", scope: "openid", state });
  const code = await receiveCode(state, () => console.error(`Sign in at ${signInUrl}/oauth2/authorize?${query}`));
  const body = new URLSearchParams({ ...client, grant_type: "authorization_code", code, code_verifier: verifier });
  const response = await fetch(`${signInUrl}/oauth2/token`, { method: "POST", body });
  if (!response.ok) throw new Error(`Cognito refused the sign-in: ${await response.text()}`);
  const { access_token: token } = (await response.json()) as { access_token: string };
  if (json) printJson({ token });
  else console.log(token);
}

export function addLoginCommand(program: Command): void {
  const command = program
    .command("login")
    .description("sign in to a deployed backend in a browser, and print a staff token")
    .addOption(new Option("--url <url>", "the API's address").env("STEADYBEAT_URL").makeOptionMandatory());
  command.action(() => login(command.optsWithGlobals()));
}
