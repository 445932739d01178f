import { randomUUID } from "node:crypto";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { SESv2Client } from "@aws-sdk/client-sesv2";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { callApi, uploadFile } from "../../../../cli/client.ts";
import { lambdaContext } from "../../../../infra/local/context.ts";
import { closeServer, listenOnLoopback } from "../../../../infra/local/listen.ts";
import { PROBE, UNDELIVERED_MESSAGE } from "../../../../shared/backend/wiring.ts";
import { reading, subscribe, toBytes } from "../../../support/backend/backend.ts";
import { deliver, takeMessages } from "../../../support/backend/delivery.ts";
import { startStrictBackend } from "../../../support/backend/strict-sns.ts";
import { listed, START, subscribeTo } from "./support.ts";

let backend;
let logged;
const emails = [];
const sesFaults = new Map();
const ses = createServer(async (request, response) => {
  const email = await json(request);
  if (email.Destination.ToAddresses[0].startsWith("unverified"))
    return response.writeHead(400, { "x-amzn-errortype": "MessageRejected" }).end("{}");
  const [status, errorType] = sesFaults.get(email.Destination.ToAddresses[0]) ?? [];
  if (status) return response.writeHead(status, { "x-amzn-errortype": errorType }).end("{}");
  emails.push(email);
  response.end("{}");
});

beforeAll(async () => {
  const endpoint = await listenOnLoopback(ses);
  backend = await startStrictBackend({ manual: true, clock: START }, (services) => {
    Object.assign(services.settings, { EMAIL_SENDER: "alerts@example.com", EMAIL_CONFIGURATION_SET: "events" });
    const credentials = { accessKeyId: "local", secretAccessKey: "local" };
    services.ses = new SESv2Client({ endpoint, region: "us-east-1", credentials, maxAttempts: 1 });
  });
  logged = vi.fn();
  for (const level of ["info", "warn", "error"]) vi.spyOn(backend.services.logger, level).mockImplementation(logged);
});
beforeEach(() => logged.mockClear());
afterAll(() => Promise.all([backend.stop(), closeServer(ses)]));

const timesLogged = (message) => logged.mock.calls.filter(([text]) => text === message).length;

async function raiseAlertFor(address) {
  const { patient, device, alerts } = await backend.enrol();
  await subscribeTo(backend, [patient.team], { address });
  await uploadFile(device, toBytes(reading(220, 130, backend.services.now().toISOString())));
  await backend.passMinutes(0);
  return async () => [(await alerts())[0].undelivered?.count, (await listed(backend, address)).failedAt];
}

async function receive(receipt) {
  const QueueUrl = backend.services.settings.RECEIPTS_QUEUE_URL;
  await backend.services.sqs.send(new SendMessageCommand({ QueueUrl, MessageBody: JSON.stringify(receipt) }));
  await backend.passMinutes(0);
}

describe("a failed delivery is put on its alert and its subscription", () => {
  it("when SNS gives up on a queue", async () => {
    const failure = await raiseAlertFor("arn:aws:sqs:us-east-1:000000000000:deleted");
    expect([await failure(), timesLogged(UNDELIVERED_MESSAGE)]).toEqual([[1, START], 1]);
  });

  it("when SNS gives up on a text", async () => {
    const send = vi.spyOn(backend.services.sns, "send");
    const failure = await raiseAlertFor("+61255501234");
    const { input } = send.mock.calls.map(([command]) => command).find((one) => one.input.MessageAttributes?.dispatch);
    expect(await failure()).toEqual([undefined, undefined]);
    await receive({
      Message: input.Message,
      MessageAttributes: { dispatch: { Value: input.MessageAttributes.dispatch.StringValue } },
    });
    expect(await failure()).toEqual([1, START]);
  });

  it("when an email that SES sent bounces", async () => {
    const failure = await raiseAlertFor("ward@example.com");
    expect(emails).toMatchObject([
      {
        FromEmailAddress: "alerts@example.com",
        ConfigurationSetName: "events",
        Destination: { ToAddresses: ["ward@example.com"] },
        Content: { Simple: { Subject: { Data: expect.stringContaining("urgent") } } },
      },
    ]);
    expect(backend.heardBy("ward@example.com")).toEqual([]);
    expect(await listed(backend, "ward@example.com")).toMatchObject({ status: "active", notes: [] });
    await receive({ eventType: "Bounce", mail: { tags: { dispatch: [emails[0].EmailTags[0].Value] } } });
    expect(await failure()).toEqual([1, START]);
  });

  it("when SES refuses an email", async () => {
    expect(await (await raiseAlertFor("unverified@example.com"))()).toEqual([1, START]);
  });

  it.each([
    ["Bounce", { bounceType: "Transient", bounceSubType: "General" }, undefined],
    ["Bounce", { bounceType: "Transient", bounceSubType: "ContentRejected" }, 1],
    ["Bounce", { bounceType: "Transient", bounceSubType: "MailboxFull", bouncedRecipients: [{ status: "5.2.2" }] }, 1],
    ["Bounce", { bounceType: "Transient", bounceSubType: "General", bouncedRecipients: [{ status: "5.7.1" }] }, 1],
    ["Bounce", { bounceType: "Transient", bouncedRecipients: [{ status: "4.4.7" }] }, undefined],
    ["Bounce", { bounceType: "Permanent", bounceSubType: "General" }, 1],
    ["DeliveryDelay", undefined, 1],
  ])("for SES's %s %j, %s times", async (eventType, bounce, times) => {
    const failure = await raiseAlertFor(`${randomUUID()}@example.com`);
    await receive({ eventType, bounce, mail: { tags: { dispatch: [emails.at(-1).EmailTags[0].Value] } } });
    expect((await failure())[0]).toBe(times);
  });
});

it("passes over the line of text with which SES tests a new destination", async () => {
  const body = "Successfully validated SNS topic for Amazon SES event publishing.";
  expect(await deliver(backend, { queue: "receipts", record: { messageId: "1", body, attributes: {} } })).toBe(true);
  expect(timesLogged(UNDELIVERED_MESSAGE)).toBe(0);
});

describe("the probe", () => {
  const probe = () => backend.handlers.probe({}, lambdaContext("probe"));

  it("arrives each time, and shows in no list and to no subscriber", async () => {
    const everyTeam = await subscribe(backend.services);
    const lists = () =>
      Promise.all(["patients", "subscriptions"].map((name) => callApi(backend.admin, "GET", `/v1/${name}`)));
    const [before, messages] = [await lists(), backend.messages()];
    for (let time = 1; time <= 3; time++) {
      await probe();
      await backend.passMinutes(1);
      expect(timesLogged(PROBE.arrivedMessage)).toBe(time);
    }
    expect([await lists(), await everyTeam(), backend.messages()]).toEqual([before, [], messages]);
    await expect(
      callApi(backend.admin, "POST", "/v1/patients", { name: "A", team: PROBE.team, timeZone: "UTC" }),
    ).rejects.toThrow(/^400/);
  });

  it("does not arrive when triage has stopped", async () => {
    await probe();
    for (let hop = 0; hop < 4; hop++)
      for (const message of await takeMessages(backend))
        if (message.queue !== "readings") await deliver(backend, message);
    expect(timesLogged(PROBE.arrivedMessage)).toBe(0);
  });

  it("is not stood in for by an earlier probe's unanswered alert", async () => {
    await probe();
    await backend.passMinutes(90);
    expect(timesLogged(PROBE.arrivedMessage)).toBe(1);
  });
});

it.each([
  [400, "SendingPausedException"],
  [403, "AccessDeniedException"],
  [429, "TooManyRequestsException"],
  [500, "InternalFailure"],
])("shows one failed delivery when SES keeps answering %i %s, and the email goes when that ends", async (...fault) => {
  const address = `${randomUUID()}@example.com`;
  const { patient, device, alerts } = await backend.enrol();
  await subscribeTo(backend, [patient.team], { address });
  const sweepEachMinute = async (minutes) => {
    for (let hop = 0; hop < 3 + minutes; hop++) {
      for (const message of await takeMessages(backend)) await deliver(backend, message);
      if (hop < 2 || hop === 2 + minutes) continue;
      backend.advance(60);
      await backend.sweep();
    }
  };
  sesFaults.set(address, fault);
  await uploadFile(device, toBytes(reading(220, 130, backend.services.now().toISOString())));
  await sweepEachMinute(4);
  expect((await alerts())[0].undelivered.count).toBe(1);
  sesFaults.delete(address);
  await backend.passMinutes(2);
  expect(emails.filter(({ Destination }) => Destination.ToAddresses[0] === address)).toHaveLength(1);
});
