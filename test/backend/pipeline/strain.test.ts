import { createServer } from "node:http";
import { Logger } from "@aws-lambda-powertools/logger";
import { afterEach, beforeEach, expect, it, onTestFinished } from "vitest";
import { callApi, uploadFile } from "../../../cli/client.ts";
import { createTriageHandler } from "../../../functions/triage.ts";
import { lambdaContext } from "../../../infra/local/context.ts";
import { closeServer, listenOnLoopback } from "../../../infra/local/listen.ts";
import { DEVICE_REQUESTS_A_MINUTE, throttleDevice } from "../../../shared/backend/api/auth/throttle.ts";
import { AWS_TIMEOUTS, createClients } from "../../../shared/backend/store/clients.ts";
import { getPatient } from "../../../shared/backend/store/items/patients.ts";
import { FUNCTIONS } from "../../../shared/backend/wiring.ts";
import { ask, intercept } from "../../support/backend/api.ts";
import { reading, startTestBackend, subscribe, toBytes } from "../../support/backend/backend.ts";
import { deliver, deliverAll, takeMessages } from "../../support/backend/delivery.ts";

let backend;
beforeEach(async () => {
  backend = await startTestBackend({ manual: true, clock: "2031-03-07T17:00:00Z" });
});
afterEach(() => backend.stop());

/** Patients with a severe reading each, and the messages that would take those to triage. */
async function judgeSevereReadings(count) {
  const enrolled = [];
  while (enrolled.length < count) enrolled.push(await backend.enrol());
  await deliverAll(backend);
  const file = toBytes(reading(210, 125, backend.services.now().toISOString()));
  for (const { device } of enrolled) await uploadFile(device, file);
  for (const message of await takeMessages(backend)) await deliver(backend, message);
  return { enrolled, messages: await takeMessages(backend) };
}

it("lets no patient wait for another's hung connection, and hands that one's messages back before the deadline", async () => {
  const { messages } = await judgeSevereReadings(4);
  const received = await subscribe(backend.services);
  const Records = messages.map(({ record }) => ({ ...record, receiptHandle: record.messageId }));
  const hung = Records[0].attributes.MessageGroupId;
  Records.push({ ...Records[0], messageId: "behind", receiptHandle: "behind" });
  const handedBack = [];
  intercept(backend.services.dynamo, (_name, input, send) =>
    input.Key?.pk.includes(hung) ? new Promise(() => {}) : send(),
  );
  intercept(backend.services.sqs, async (name, input, send) =>
    name === "ChangeMessageVisibilityCommand"
      ? handedBack.push([input.ReceiptHandle, input.VisibilityTimeout])
      : send(),
  );
  const triage = createTriageHandler({ ...backend.services, logger: new Logger({ logLevel: "SILENT" }) });
  const { batchItemFailures } = await triage({ Records }, lambdaContext("triage", 11_000));
  const unfinished = [Records[0].messageId, "behind"];
  expect(batchItemFailures.map(({ itemIdentifier }) => itemIdentifier).sort()).toEqual(unfinished.toSorted());
  expect(handedBack).toEqual(unfinished.map((handle) => [handle, 5]));
  expect(await received()).toHaveLength(3);
});

it("gives up on a silent connection, and tries another, within a third of triage's time", async () => {
  let requests = 0;
  const server = createServer((_request, response) => ++requests > 1 && response.end("{}"));
  const url = await listenOnLoopback(server);
  onTestFinished(() => closeServer(server));
  const clients = createClients({ dynamo: url, messaging: url }, AWS_TIMEOUTS);
  expect(await getPatient({ ...backend.services, ...clients }, "a".repeat(20))).toBeUndefined();
  expect(requests).toBe(2);
  const attempts = await clients.sns.config.maxAttempts();
  expect(attempts * AWS_TIMEOUTS.socketTimeout).toBeLessThan((1000 * FUNCTIONS.triage.timeoutSeconds) / 3);
});

it("offers overdue work less and less often while triage is stopped, and loses none of it", async () => {
  // A backend's first sweep sends every patient to triage.
  await backend.sweep();
  const { enrolled, messages } = await judgeSevereReadings(3);
  for (const message of messages) await deliver(backend, message);
  await deliverAll(backend);
  const received = await subscribe(backend.services);
  backend.advance(15 * 60);
  const offeredAt = [];
  for (let minute = 0; minute < 60; minute++) {
    await backend.sweep();
    for (const { record } of await takeMessages(backend))
      if (record.body.includes(enrolled[0].patient.id)) offeredAt.push(minute);
    backend.advance(60);
  }
  expect(offeredAt).toEqual([0, 1, 3, 7, 15, 30, 45]);
  await backend.passMinutes(0);
  expect(new Set((await received()).map(({ team }) => team))).toEqual(
    new Set(enrolled.map(({ patient }) => patient.team)),
  );
});

it("keeps a new reading out of the queue in which overdue patients wait", async () => {
  const { messages } = await judgeSevereReadings(1);
  await deliver(backend, messages[0]);
  await backend.sweep();
  await deliverAll(backend);
  backend.advance(15 * 60);
  await backend.sweep();
  expect([messages, await takeMessages(backend)]).toMatchObject([[{ queue: "readings" }], [{ queue: "timers" }]]);
});

it("throttles a runaway device alone, lets its dangers through, and audits its refusals once", async () => {
  const [runaway, other] = [await backend.enrol(), await backend.enrol()];
  const post = ({ device }, systolic) =>
    fetch(`${device.url}/v1/readings`, {
      method: "POST",
      headers: { authorization: `Bearer ${device.token}` },
      body: JSON.stringify({ kind: "blood-pressure", reported: { systolic, diastolic: 80 } }),
    });
  backend.advance(15);
  for (let count = 1; count < DEVICE_REQUESTS_A_MINUTE; count++)
    await throttleDevice(backend.services, runaway.device, "routine");
  expect((await post(runaway, 120)).ok).toBe(true);
  for (const systolic of [121, 122, 123]) {
    const { status, headers } = await post(runaway, systolic);
    expect([status, headers.get("retry-after")]).toEqual([429, "45"]);
  }
  expect([(await post(other, 121)).ok, (await post(runaway, 220)).ok]).toEqual([true, true]);
  const file = { sha256: "a".repeat(64), bytes: 1 };
  expect((await ask(runaway.device, "POST", "/v1/recordings", file)).status).toBe(201);
  await deliverAll(backend);
  expect(await runaway.alerts()).toMatchObject([{ severity: "urgent" }]);
  const { items } = await callApi(backend.admin, "GET", `/v1/audit?actor=${runaway.device.id}`);
  expect(items.filter(({ status }) => status === 429)).toHaveLength(1);
  backend.advance(45);
  expect((await post(runaway, 124)).ok).toBe(true);
});
