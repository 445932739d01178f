import { createServer, request as forward } from "node:http";
import { buffer } from "node:stream/consumers";
import { closeServer, listenOnLoopback } from "../../../infra/local/listen.ts";

const SUBSCRIPTION_ID = /:[0-9a-f-]{36}$/;

export const ACCOUNT = "000000000000";

export const arnOf = (service, name) =>
  service === "s3" ? `arn:aws:s3:::${name}` : `arn:aws:${service}:us-east-1:${ACCOUNT}:${name}`;

/** The IAM action and resource of an S3 request, from the S3 API's permission tables. */
function describeS3(method, url, body) {
  const [, bucket, ...path] = url.pathname.split("/");
  const key = decodeURIComponent(path.join("/"));
  const version = (given) => (given ? "Version" : "");
  if (url.searchParams.has("versions")) return [["ListBucketVersions", bucket]];
  if (url.searchParams.has("delete")) {
    return [...body.matchAll(/<Object>(.*?)<\/Object>/gs)].map(([, object]) => [
      `DeleteObject${version(object.includes("<VersionId>"))}`,
      `${bucket}/${/<Key>(.*?)<\/Key>/.exec(object)[1]}`,
    ]);
  }
  if (!key) return [[method === "GET" ? "ListBucket" : `${method}Bucket`, bucket]];
  const verb = { GET: "Get", HEAD: "Get", PUT: "Put", DELETE: "Delete" }[method];
  return [[`${verb}Object${version(url.searchParams.has("versionId"))}`, `${bucket}/${key}`]];
}

function describe(service, request, url, body) {
  if (service === "s3") return describeS3(request.method, url, body.toString("utf8", 0, 2 ** 20));
  if (service === "ses") {
    const { FromEmailAddress, ConfigurationSetName } = JSON.parse(body);
    return [`identity/${FromEmailAddress}`, `configuration-set/${ConfigurationSetName}`].map((name) => [
      "SendEmail",
      name,
    ]);
  }
  if (service === "sns") {
    const form = new URLSearchParams(body.toString());
    const topic = form.get("TopicArn") ?? form.get("SubscriptionArn").replace(SUBSCRIPTION_ID, "");
    return [[form.get("Action"), topic.split(":").at(-1)]];
  }
  const action = request.headers["x-amz-target"].split(".")[1];
  const input = JSON.parse(body);
  if (service === "sqs") return [[action, (input.QueueUrl ?? input.SourceArn).split(/[/:]/).at(-1)]];
  const table = input.TableName ?? Object.keys(input.RequestItems)[0];
  return [[action, input.IndexName ? `table/${table}/index/${input.IndexName}` : `table/${table}`]];
}

/**
 * Stands between the functions and the local engines, and notes each call as IAM would see it.
 * A call belongs to the access key that signed it, so a presigned upload counts against the function that signed it.
 */
export async function startAwsProxy(endpoints) {
  const calls = [];
  const server = createServer(async (request, response) => {
    const url = new URL(request.url, "http://127.0.0.1");
    const credential =
      url.searchParams.get("X-Amz-Credential") ?? /Credential=([^,]+)/.exec(request.headers.authorization)[1];
    const [caller, , , service] = credential.split("/");
    const body = await buffer(request);
    const note = (status, answerBody) => {
      for (const [action, name] of describe(service, request, url, body))
        calls.push({
          caller,
          action: `${service}:${action}`,
          resource: arnOf(service, name),
          status,
          body,
          answerBody,
        });
    };
    // No local engine stands for SES.
    if (service === "ses") return response.end("{}", () => note(200, "{}"));
    // Nor for a text straight to a phone, which has no ARN.
    if (service === "sns" && new URLSearchParams(body.toString()).has("PhoneNumber")) {
      calls.push({ caller, action: "sns:Publish", resource: "*", status: 200, body });
      return response.end("<PublishResponse><PublishResult/></PublishResponse>");
    }
    const engine = service === "dynamodb" ? endpoints.dynamo : endpoints.messaging;
    const onward = forward(
      `${engine}${request.url}`,
      { method: request.method, headers: request.headers },
      async (answer) => {
        const answerBody = await buffer(answer);
        note(answer.statusCode, answerBody);
        response.writeHead(answer.statusCode, answer.headers).end(answerBody);
      },
    );
    onward.on("error", () => response.destroy()).end(body);
  });
  return { url: await listenOnLoopback(server), calls, stop: () => closeServer(server) };
}
