import { readdirSync, readFileSync } from "node:fs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { uploadFile } from "../../cli/client.ts";
import { lambdaContext } from "../../infra/local/context.ts";
import { getRecording } from "../../shared/backend/store/items/recordings.ts";
import { intercept } from "../support/backend/api.ts";
import { reading, startTestBackend, toBytes } from "../support/backend/backend.ts";
import { deliverAll, takeMessages } from "../support/backend/delivery.ts";

const EVENTS = new URL("../../events/", import.meta.url);
const HANDLED = { batchItemFailures: [] };

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true });
});
afterAll(() => backend.stop());

/** A severe reading that lies in S3, with nothing queued. Samples are replayed with its ids in place of their own. */
async function prepare() {
  const { patient, device, alerts } = await backend.enrol();
  const { id } = await uploadFile(device, toBytes(reading(196, 124)));
  await takeMessages(backend);
  const load = (name) =>
    JSON.parse(
      readFileSync(new URL(`${name}.json`, EVENTS), "utf8")
        .replaceAll("0123456789abcdef0123-89abcdef0123456789abcdef", id)
        .replaceAll("0123456789abcdef0123", patient.id)
        .replace("EXAMPLE-TOKEN", device.token),
    );
  const replay = (name, event = load(name)) =>
    backend.handlers[name.split("-")[0]](event, lambdaContext(name.split("-")[0]));
  return { id, alerts, load, replay, status: async () => (await getRecording(backend.services, id)).status };
}

const endsAs =
  (expected) =>
  async (name, { replay, status }) => {
    expect(await replay(name)).toEqual(HANDLED);
    expect(await status()).toBe(expected);
  };

const answers =
  (statusCode, fields) =>
  async (name, { replay }) => {
    const answer = await replay(name);
    expect([answer.statusCode, JSON.parse(answer.body)]).toMatchObject([statusCode, fields]);
  };

const CHECKS = {
  "analyze-upload": endsAs("judged"),
  "analyze-encoded-key": endsAs("judged"),
  "analyze-stray-object": endsAs("pending"),
  "analyze-s3-test": endsAs("pending"),
  "api-announce": answers(201, { status: "pending", upload: { method: "PUT" } }),
  "api-get-recording": answers(200, { status: "pending" }),
  "api-unknown-route": answers(404, { title: "Not Found" }),
  "page-config": answers(200, { clientId: "steadybeat-local" }),
  async "triage-recording"(name, { replay, alerts }) {
    await replay("analyze-upload");
    expect(await replay(name)).toEqual(HANDLED);
    expect(await alerts()).toMatchObject([{ rule: "severe" }]);
  },
  async "probe-schedule"(name, { replay }) {
    await replay(name);
    expect(await takeMessages(backend)).toMatchObject([{ queue: "uploads" }]);
  },
  async "notify-failed-delivery"(name, { replay, load, alerts }) {
    for (const step of ["analyze-upload", "triage-recording"]) await replay(step);
    const event = JSON.stringify(load(name)).replaceAll("EXAMPLE-ALERT", (await alerts())[0].id);
    expect(await replay(name, JSON.parse(event))).toEqual(HANDLED);
    expect(await alerts()).toMatchObject([{ undelivered: { count: 1 } }]);
  },
  async "sweep-schedule"(name, { replay, status }) {
    backend.advance(180);
    await replay(name);
    await deliverAll(backend);
    expect(await status()).toBe("judged");
  },
};

it.each(readdirSync(EVENTS).map((file) => file.replace(".json", "")))("replays %s", async (name) => {
  await CHECKS[name](name, await prepare());
});

it("holds back the rest of a patient's FIFO batch after a failure, and no other patient's", async () => {
  const [first, second] = [await prepare(), await prepare()];
  for (const { replay } of [first, second]) await replay("analyze-upload");
  const record = ({ load }, messageId, change) => ({ ...load("triage-recording").Records[0], messageId, ...change });
  const Records = [record(first, "broken", { body: "{" }), record(first, "behind"), record(second, "other")];
  const { batchItemFailures } = await first.replay("triage-recording", { Records });
  expect(batchItemFailures.map(({ itemIdentifier }) => itemIdentifier)).toEqual(["broken", "behind"]);
  expect([(await first.alerts()).length, (await second.alerts()).length]).toEqual([0, 1]);
});

it("brings a failed FIFO message back in seconds, and on its second try lets the emergency behind it pass", async () => {
  const { load, replay, alerts } = await prepare();
  await replay("analyze-upload");
  const [sample] = load("triage-recording").Records;
  const attributes = { ...sample.attributes, ApproximateReceiveCount: "2" };
  const Records = [
    { ...sample, attributes, messageId: "broken", receiptHandle: "of-broken", body: "{" },
    { ...sample, attributes, messageId: "behind" },
  ];
  const asked = [];
  const restore = intercept(backend.services.sqs, async (_name, input) => asked.push(input));
  const answer = await replay("triage-recording", { Records }).finally(restore);
  expect(answer).toEqual({ batchItemFailures: [{ itemIdentifier: "broken" }] });
  expect(asked).toMatchObject([{ ReceiptHandle: "of-broken", VisibilityTimeout: 10 }]);
  expect(await alerts()).toMatchObject([{ rule: "severe" }]);
});
