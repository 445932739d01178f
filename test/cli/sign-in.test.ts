import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { afterEach, expect, it, onTestFinished, vi } from "vitest";
import { closeServer, listenOnLoopback } from "../../infra/local/listen.ts";
import { CLI, steadybeat } from "../support/cli.ts";

afterEach(() => vi.unstubAllEnvs());

async function startMock(answer) {
  const server = createServer(async (request, response) => {
    const [status, body] = answer(request, await text(request));
    response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  onTestFinished(() => closeServer(server));
  return listenOnLoopback(server);
}

it("login proves its code with PKCE, and ignores a callback that is not its own", async () => {
  let asked;
  const url = await startMock((request, body) => {
    if (request.url === "/config.json") return [200, { clientId: "client", signInUrl: url }];
    const form = new URLSearchParams(body);
    const proven =
      createHash("sha256").update(form.get("code_verifier")).digest("base64url") === asked.get("code_challenge");
    return proven && form.get("code") === "right"
      ? [200, { access_token: "the-token" }]
      : [400, { error: "invalid_grant" }];
  });
  const child = spawn(process.execPath, [CLI, "login", "--url", url]);
  onTestFinished(() => child.kill());
  asked = new URL(/http\S+/.exec(await once(child.stderr, "data"))[0]).searchParams;
  const callback = asked.get("redirect_uri").replace("localhost", "127.0.0.1");
  expect((await fetch(`${callback}?code=wrong&state=other`)).status).toBe(400);
  await fetch(`${callback}?code=right&state=${asked.get("state")}`);
  expect(await text(child.stdout)).toBe("the-token\n");
});

it("staff resend and reset-authenticator keep the account, and explain a refusal", async () => {
  const calls = [];
  const endpoint = await startMock((request, body) => {
    const { Username, MessageAction } = JSON.parse(body);
    calls.push([request.headers["x-amz-target"].split(".")[1], MessageAction].join(" ").trim());
    return Username.startsWith("signed-in") ? [400, { __type: "UnsupportedUserStateException" }] : [200, {}];
  });
  vi.stubEnv("AWS_ENDPOINT_URL", endpoint);
  const staff = (verb, email) => steadybeat("staff", verb, email, "--pool", "eu-west-2_abc", "--json");
  expect((await staff("resend", "new@example.com")).lines()).toMatchObject([{ invited: true }]);
  expect((await staff("reset-authenticator", "new@example.com")).lines()).toMatchObject([{ authenticatorReset: true }]);
  expect(calls).toEqual(["AdminCreateUser RESEND", "AdminUserGlobalSignOut", "AdminDeleteSoftwareToken"]);
  expect((await staff("resend", "signed-in@example.com")).stderr).toMatch(/has accepted the invitation/);
});

it("staff set invites once, and leaves exactly the roles given", async () => {
  const pool = { users: new Set(), groups: new Set(), member: new Set(), enabled: true };
  const addOnce = (set, name, error) =>
    set.has(name) ? [400, { __type: error }] : [200, { size: set.add(name).size }];
  const endpoint = await startMock((request, body) => {
    const { Username, GroupName } = JSON.parse(body);
    const action = request.headers["x-amz-target"].split(".")[1];
    if (action === "AdminCreateUser") return addOnce(pool.users, Username, "UsernameExistsException");
    if (action === "CreateGroup") return addOnce(pool.groups, GroupName, "GroupExistsException");
    if (action === "AdminAddUserToGroup" && pool.groups.has(GroupName)) pool.member.add(GroupName);
    if (action === "AdminRemoveUserFromGroup") pool.member.delete(GroupName);
    if (action === "AdminDisableUser") pool.enabled = false;
    return [
      200,
      {
        Groups: [...pool.member].map((name) => ({ GroupName: name })),
        UserAttributes: [{ Name: "sub", Value: "id-1" }],
      },
    ];
  });
  vi.stubEnv("AWS_ENDPOINT_URL", endpoint);
  const staff = (verb, ...flags) =>
    steadybeat("staff", verb, "nurse@example.com", "--pool", "eu-west-2_abc", "--json", ...flags);
  expect((await staff("set", "--admin", "--team", "north")).lines()).toMatchObject([{ id: "id-1" }]);
  expect([...pool.member]).toEqual(["admin", "team:north"]);
  await staff("set", "--team", "south");
  expect([...pool.member]).toEqual(["team:south"]);
  await staff("disable");
  expect(pool.enabled).toBe(false);
});
