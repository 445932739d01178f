import { ReceiveMessageCommand, SendMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, uploadFile } from "../../cli/client.ts";
import { getRecording, updateRecording } from "../../shared/backend/store/items/recordings.ts";
import { MOST_RECEIVES } from "../../shared/backend/wiring.ts";
import { ANALYSIS_VERSION } from "../../shared/core/quality/analyze.ts";
import { intercept } from "../support/backend/api.ts";
import { reading, startTestBackend, subscribe, toBytes } from "../support/backend/backend.ts";
import { deliver, deliverAll, takeMessages } from "../support/backend/delivery.ts";
import { steadybeat } from "../support/cli.ts";

let backend;
let received;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true });
  received = await subscribe(backend.services);
});
afterAll(() => backend.stop());

const asAdmin = (...args) => steadybeat(...args, "--url", backend.url, "--token", backend.admin.token, "--json");

/** Uploads a severe reading, and stores it as an earlier analysis might have: discarded. Triage has yet to see it. */
async function storeOldVerdict(device, minutesAgo) {
  const recordedAt = new Date(Date.now() - 60_000 * minutesAgo).toISOString();
  const { id } = await uploadFile(device, toBytes(reading(196, 124, recordedAt)));
  for (const message of await takeMessages(backend)) await deliver(backend, message);
  await updateRecording(backend.services, id, (stored) => ({
    ...stored,
    summary: { ...stored.summary, verdict: "unreliable", reported: undefined, analysisVersion: 0 },
    result: { ...stored.result, digest: "older" },
  }));
  return id;
}

it("reprocess corrects an old verdict, pages nobody, and changes nothing the second time", async () => {
  const { device, clinician } = await backend.enrol();
  const id = await storeOldVerdict(device, 8 * 24 * 60);
  await deliverAll(backend);
  for (let time = 0; time < 2; time++) {
    expect((await asAdmin("reprocess")).lines()).toMatchObject([{ queued: 1 }]);
    await deliverAll(backend);
    expect(await callApi(clinician, "GET", `/v1/recordings/${id}`)).toMatchObject({
      verdict: "unverified",
      analysisVersion: ANALYSIS_VERSION,
    });
    expect((await getRecording(backend.services, id)).revision).toBe(2);
  }
  backend.advance(7200);
  await backend.sweep();
  await deliverAll(backend);
  backend.advance(-7200);
  expect(await received()).toEqual([]);
});

it("reprocess does not silence a reading that the rules have yet to see", async () => {
  const { patient, device } = await backend.enrol();
  await storeOldVerdict(device, 1);
  await asAdmin("reprocess", "--patient", patient.id);
  await deliverAll(backend);
  expect(await received()).toMatchObject([{ severity: "urgent", team: patient.team }]);
});

it("redrive brings a dead letter to its verdict", async () => {
  const { device } = await backend.enrol();
  const { id } = await uploadFile(device, toBytes(reading(120, 80)));
  const { sqs, settings } = backend.services;
  const QueueUrl = settings.UPLOADS_QUEUE_URL;
  for (let tries = 0; tries <= MOST_RECEIVES; tries++) {
    await sqs.send(new ReceiveMessageCommand({ QueueUrl, VisibilityTimeout: 0 }));
  }
  await deliverAll(backend);
  expect((await getRecording(backend.services, id)).status).toBe("pending");
  expect((await asAdmin("redrive")).lines()).toContainEqual({ queue: "uploads", messages: 1 });
  await deliverAll(backend);
  expect((await getRecording(backend.services, id)).status).toBe("judged");
});

it("redrive succeeds while an earlier one is still moving messages", async () => {
  const { sqs, settings } = backend.services;
  await sqs.send(new SendMessageCommand({ QueueUrl: settings.UPLOADS_DEAD_LETTERS_URL, MessageBody: "{}" }));
  const restore = intercept(sqs, async (name, _input, send) => {
    if (name === "StartMessageMoveTaskCommand") throw new Error("There is already a task running.");
    return send();
  });
  const { queues } = await callApi(backend.admin, "POST", "/v1/redrive").finally(restore);
  expect(queues).toContainEqual({ queue: "uploads", messages: 1 });
});
