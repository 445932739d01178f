import { fork } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { SignJWT } from "jose";
import { closeServer, listenOnLoopback } from "../../../infra/local/listen.ts";
import { QUEUES } from "../../../shared/backend/wiring.ts";
import { ACCOUNT, arnOf, startAwsProxy } from "./aws-proxy.ts";
import { startTestBackend } from "./backend.ts";

const CLIENT_ID = "deployed-client";

export const KEY_ARN = arnOf("kms", "key/stage");

/** Publishes a key as Cognito does, and signs the claims of a local token again with it. */
async function startIssuer() {
  const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  const keys = JSON.stringify({ keys: [{ ...publicKey.export({ format: "jwk" }), kid: "pool", alg: "RS256" }] });
  const server = createServer((request, response) =>
    response.writeHead(request.url === "/pool/.well-known/jwks.json" ? 200 : 404).end(keys),
  );
  const url = `${await listenOnLoopback(server)}/pool`;
  const sign = (claims) =>
    new SignJWT({ ...claims, iss: url, client_id: CLIENT_ID })
      .setProtectedHeader({ alg: "RS256", kid: "pool" })
      .sign(privateKey);
  return { url, sign, stop: () => closeServer(server) };
}

/** Evaluates the template's intrinsic functions, with each resource standing for its local counterpart. */
function createResolver({ parts, idOf, stack, template }, settings, issuerUrl) {
  const { storage, messaging, identity } = parts;
  const nameOf = (url) => url.split("/").at(-1);
  const known = {
    [idOf(storage.table)]: { Ref: settings.TABLE_NAME, Arn: arnOf("dynamodb", `table/${settings.TABLE_NAME}`) },
    [idOf(storage.bucket)]: { Ref: settings.BUCKET_NAME, Arn: arnOf("s3", settings.BUCKET_NAME) },
    [idOf(messaging.topic)]: { Ref: settings.TOPIC_ARN },
    [idOf(identity.pool)]: { ProviderURL: issuerUrl },
    [idOf(identity.client)]: { Ref: CLIENT_ID },
    [idOf(parts.node.findChild("Gateway").api)]: { ApiEndpoint: settings.PUBLIC_URL },
    [idOf(storage.bucket.encryptionKey)]: { Arn: KEY_ARN },
    [stack.resolve(stack.region).Ref]: { Ref: "us-east-1" },
    "AWS::Partition": { Ref: "aws" },
    "AWS::AccountId": { Ref: ACCOUNT },
  };
  for (const [name, { queue, deadLetters }] of Object.entries(messaging.queues)) {
    const [url, deadUrl] = [settings[QUEUES[name].setting], settings[QUEUES[name].deadLetterSetting]];
    known[idOf(queue)] = { Ref: url, Arn: arnOf("sqs", nameOf(url)) };
    known[idOf(deadLetters)] = { Ref: deadUrl, Arn: arnOf("sqs", nameOf(deadUrl)) };
  }
  return function resolve(value) {
    if (typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map(resolve);
    if (value["Fn::Join"]) return value["Fn::Join"][1].map(resolve).join(value["Fn::Join"][0]);
    const [id, attribute] = value["Fn::GetAtt"] ?? [value.Ref, "Ref"];
    if (!id) return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, resolve(inner)]));
    const service = template.Resources[id]?.Type.split("::")[1].toLowerCase();
    const madeUp = attribute === "Arn" || service === "sns" ? arnOf(service, id.toLowerCase()) : id.toLowerCase();
    return known[id]?.[attribute] ?? madeUp;
  };
}

export function bundleOf(synthesized, name) {
  const { Metadata, Properties } =
    synthesized.template.Resources[synthesized.idOf(synthesized.parts.functions.all[name])];
  const directory = join(synthesized.directory, Metadata["aws:asset:path"]);
  const [file, exported] = Properties.Handler.split(".");
  return { directory, file: join(directory, `${file}.mjs`), exported, variables: Properties.Environment.Variables };
}

export async function startBundle({ file, exported }, env) {
  const child = fork(fileURLToPath(new URL("lambda-process.ts", import.meta.url)), [file, exported], {
    env,
    execArgv: [],
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  });
  const [{ importMs }] = await once(child, "message");
  const waiting = new Map();
  const invocations = [];
  child.on("message", (reply) => waiting.get(reply.id)(reply));
  async function invoke(event, context) {
    const id = context.awsRequestId;
    const replied = new Promise((resolve) => waiting.set(id, resolve));
    child.send({ id, event, context, remainingMs: context.getRemainingTimeInMillis() });
    const { answer, error, durationMs, peakMb } = await replied;
    waiting.delete(id);
    invocations.push({ durationMs, peakMb });
    if (error) throw new Error(error);
    return answer;
  }
  return { importMs, invocations, invoke, stop: () => child.kill() };
}

/** A test backend whose handlers are the synthesised bundles, each in a process with the template's environment. */
export async function startDeployedBackend(synthesized, options = {}) {
  const issuer = await startIssuer();
  const bundles = {};
  let proxy;
  let resolve;
  async function handlers({ settings }, { endpoints }) {
    proxy = await startAwsProxy(endpoints);
    resolve = createResolver(synthesized, settings, issuer.url);
    for (const name of Object.keys(synthesized.parts.functions.all)) {
      const bundle = bundleOf(synthesized, name);
      bundles[name] = await startBundle(bundle, {
        ...resolve(bundle.variables),
        AWS_REGION: "us-east-1",
        AWS_ACCESS_KEY_ID: name,
        AWS_SECRET_ACCESS_KEY: "local",
        AWS_ENDPOINT_URL: proxy.url,
        AWS_EC2_METADATA_DISABLED: "true",
      });
    }
    return Object.fromEntries(Object.entries(bundles).map(([name, { invoke }]) => [name, invoke]));
  }
  const resign = (token) => issuer.sign(JSON.parse(Buffer.from(token.split(".")[1], "base64url")));
  const backend = await startTestBackend({ ...options, handlers }, resign);
  return {
    ...backend,
    bundles,
    calls: proxy.calls,
    resolve,
    async stop() {
      await backend.stop();
      for (const bundle of Object.values(bundles)) bundle.stop();
      await Promise.all([proxy.stop(), issuer.stop()]);
    },
  };
}
