import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SubscribeCommand } from "@aws-sdk/client-sns";
import { DeleteMessageCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { callApi, uploadFile, waitForVerdict } from "../../../cli/client.ts";
import { startBackend } from "../../../infra/local/backend.ts";
import { createQueue } from "../../../infra/local/provision.ts";
import { writeRecording } from "../../../shared/core/formats/write.ts";

export const toBytes = (recording) => Buffer.from(writeRecording(recording));

/** A recording of the device's own numbers, with no signal. */
export const reading = (systolic, diastolic, recordedAt = new Date().toISOString(), pulse = 70) => ({
  kind: "blood-pressure",
  recordedAt,
  channels: [],
  reported: { systolic, diastolic, pulse },
});

/** A queue subscribed to the alert topic. The function that it gives takes whatever has arrived. */
export async function subscribe(services) {
  const queue = await createQueue(services, `subscriber-${randomUUID()}`);
  await services.sns.send(
    new SubscribeCommand({ TopicArn: services.settings.TOPIC_ARN, Protocol: "sqs", Endpoint: queue.arn }),
  );
  return async (waitSeconds = 0) => {
    const received = [];
    for (;;) {
      const WaitTimeSeconds = received.length === 0 ? waitSeconds : 0;
      const { Messages = [] } = await services.sqs.send(
        new ReceiveMessageCommand({ QueueUrl: queue.url, MaxNumberOfMessages: 10, WaitTimeSeconds }),
      );
      if (Messages.length === 0) return received;
      for (const { Body, ReceiptHandle } of Messages) {
        const envelope = JSON.parse(Body);
        received.push({ ...JSON.parse(envelope.Message), team: envelope.MessageAttributes.team.Value, envelope });
        await services.sqs.send(new DeleteMessageCommand({ QueueUrl: queue.url, ReceiptHandle }));
      }
    }
  };
}

/** A backend in a temporary directory, with a clock that `advance` moves on, and shorthands for its users. */
export async function startTestBackend(options = {}, exchangeToken = (token) => token) {
  const directory = await mkdtemp(join(tmpdir(), "steadybeat-test-"));
  let aheadMs = 0;
  const backend = await startBackend({ directory, now: () => new Date(Date.now() + aheadMs), ...options });
  const { url } = backend;
  const staff = async (who) => ({
    url,
    token: await exchangeToken(await backend.signToken({ subject: "tester", validHours: 24 * 3650, ...who })),
  });
  const admin = await staff({ admin: true });
  return {
    ...backend,
    directory,
    admin,
    staff,
    advance(seconds) {
      aheadMs += 1000 * seconds;
    },
    /** A patient with a device and a clinician, by default in a team of their own. */
    async enrol({ team = `team-${randomUUID()}`, name = "Test patient", timeZone = "UTC" } = {}) {
      const patient = await callApi(admin, "POST", "/v1/patients", { name, team, timeZone });
      const { id, token } = await callApi(admin, "POST", `/v1/patients/${patient.id}/devices`);
      const device = { id, url, token };
      const clinician = await staff({ teams: [team] });
      return {
        patient,
        device,
        clinician,
        /** Uploads a recording or raw bytes, and waits until the rules have seen it. */
        async send(recording, hints) {
          const receipt = await uploadFile(
            device,
            recording instanceof Uint8Array ? recording : toBytes(recording),
            hints,
          );
          await backend.settled();
          return waitForVerdict(device, receipt.id);
        },
        alerts: async () => (await callApi(clinician, "GET", "/v1/alerts")).items,
      };
    },
    async stop() {
      await backend.stop();
      await rm(directory, { recursive: true });
    },
  };
}
