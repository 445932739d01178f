import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Handler } from "../../functions/runtime.ts";
import { Problem } from "../../shared/backend/api/http/problem.ts";
import { type HttpEvent, type HttpResponse, problemResponse } from "../../shared/backend/api/http/respond.ts";
import { PAGE_PATHS } from "../../shared/backend/wiring.ts";
import { DAY_MS } from "../../shared/core/time/local-time.ts";
import { lambdaContext } from "./context.ts";

/** Lambda's limit on a request, and on an answer. */
const PAYLOAD_BYTES = 6 * 2 ** 20;

async function readBody(request: IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= PAYLOAD_BYTES) chunks.push(chunk);
  }
  if (size > PAYLOAD_BYTES)
    throw new Problem(413, "The body is over 6 MiB. Files go to the upload URL, not to the API.");
  return Buffer.concat(chunks);
}

function decodePath(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw new Problem(400, "The path has a malformed percent-escape.");
  }
}

/** The request in HTTP API's payload format 2.0, which decodes the path and joins repeated values with commas. */
async function toEvent(request: IncomingMessage): Promise<HttpEvent> {
  const [path, ...rest] = (request.url ?? "/").split("?");
  const rawQueryString = rest.join("?");
  const parameters = new URLSearchParams(rawQueryString);
  const body = await readBody(request);
  const rawPath = decodePath(path);
  return {
    version: "2.0",
    routeKey: "$default",
    rawPath,
    rawQueryString,
    headers: Object.fromEntries(Object.entries(request.headers).map(([name, value]) => [name, String(value)])),
    queryStringParameters: rawQueryString
      ? Object.fromEntries([...parameters.keys()].map((name) => [name, parameters.getAll(name).join(",")]))
      : undefined,
    requestContext: {
      requestId: randomUUID(),
      http: { method: request.method, path: rawPath, sourceIp: request.socket.remoteAddress },
    } as HttpEvent["requestContext"],
    body: body.length > 0 ? body.toString("base64") : undefined,
    isBase64Encoded: body.length > 0,
  };
}

/** Does for one request what API Gateway and Lambda do. */
export async function serveRequest(
  handlers: Record<"api" | "page" | "local", Handler<HttpEvent, HttpResponse>>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  let answer: HttpResponse;
  try {
    const event = await toEvent(request);
    const name = request.method === "GET" && PAGE_PATHS.some((path) => path === event.rawPath) ? "page" : "api";
    const local = event.rawPath.startsWith("/local/");
    // The clock's route may work for far longer than a function could.
    answer = await (local
      ? handlers.local(event, lambdaContext(name, DAY_MS))
      : handlers[name](event, lambdaContext(name)));
    if (!local && Buffer.byteLength(answer.body ?? "") > PAYLOAD_BYTES)
      throw new Problem(500, "The answer is over Lambda's 6 MiB.");
  } catch (error) {
    answer = problemResponse(error instanceof Problem ? error : new Problem(500, "The request failed."));
  }
  response.writeHead(answer.statusCode ?? 200, answer.headers as Record<string, string>);
  response.end(Buffer.from(answer.body ?? "", answer.isBase64Encoded ? "base64" : "utf8"));
}
