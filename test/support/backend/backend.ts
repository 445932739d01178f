import { randomUUID } from "node:crypto";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { SubscribeCommand } from "@aws-sdk/client-sns";
import { DeleteMessageCommand, ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { callApi, uploadFile, waitForVerdict } from "../../../cli/client.ts";
import { startBackend } from "../../../infra/local/backend.ts";
import { standingClock } from "../../../infra/local/clock.ts";
import { createQueue } from "../../../infra/local/provision.ts";
import { reconcileSubscriptions } from "../../../shared/backend/pipeline/notify/reconcile.ts";
import { writeRecording } from "../../../shared/core/formats/write.ts";

export const toBytes = (recording) => Buffer.from(writeRecording(recording));

/** A recording of the device's own numbers, with no signal. */
export const reading = (systolic, diastolic, recordedAt = new Date().toISOString(), pulse = 70) => ({
  kind: "blood-pressure",
  recordedAt,
  channels: [],
  reported: { systolic, diastolic, pulse },
});

/** A queue that hears every team. The function that it gives takes whatever has arrived. */
export function subscribe(services) {
  return subscribeQueue(services, async (Endpoint) => {
    await services.sns.send(new SubscribeCommand({ TopicArn: services.settings.TOPIC_ARN, Protocol: "sqs", Endpoint }));
    await reconcileSubscriptions(services);
  });
}

/** As `subscribe`, for a queue whose ARN the caller subscribes. */
export async function subscribeQueue(services, subscribeArn) {
  const queue = await createQueue(services, `subscriber-${randomUUID()}`);
  await subscribeArn(queue.arn);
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

function runningClock() {
  let aheadMs = 0;
  return {
    now: () => new Date(Date.now() + aheadMs),
    advance(ms) {
      aheadMs += ms;
    },
  };
}

/**
 * A backend in a temporary directory, with shorthands for its users. Its clock runs, or stands at `options.clock`.
 * `passMinutes` moves it on and does the work that comes due. `advance` moves it and does nothing.
 */
export async function startTestBackend(options = {}, exchangeToken = (token) => token) {
  const directory = await mkdtemp(join(tmpdir(), "steadybeat-test-"));
  const clock = options.clock ? standingClock(new Date(options.clock)) : runningClock();
  const backend = await startBackend({ directory, ...options, clock });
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
    advance: (seconds) => clock.advance(1000 * seconds),
    /** Subscribes a new email address, or `fields.address`, to a team. The function that it gives lists its messages. */
    async listen(team, fields = {}) {
      const body = { teams: [team], address: `${randomUUID()}@example.com`, ...fields };
      await callApi(admin, "POST", "/v1/subscriptions", body);
      return () => backend.messages().filter(({ address }) => address === body.address);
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
