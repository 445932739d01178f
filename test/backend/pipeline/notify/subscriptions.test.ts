import {
  GetSubscriptionAttributesCommand,
  PublishCommand,
  SubscribeCommand,
  UnsubscribeCommand,
} from "@aws-sdk/client-sns";
import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { putRecord } from "../../../../shared/backend/store/dynamodb/table.ts";
import { sha256Hex } from "../../../../shared/backend/store/ids.ts";
import {
  getSubscription,
  putSubscription,
  subscriptionIdOf,
} from "../../../../shared/backend/store/messaging/subscriptions.ts";
import { ask } from "../../../support/backend/api.ts";
import { subscribeQueue } from "../../../support/backend/backend.ts";
import { peakRate, startStrictBackend } from "../../../support/backend/strict-sns.ts";
import { steadybeat } from "../../../support/cli.ts";
import { idsIn, idsOf, listed, newTeam, notify, notifyMany, START, subscribeTo } from "./support.ts";

let backend;
beforeAll(async () => {
  backend = await startStrictBackend({ manual: true, clock: START });
});
afterAll(() => backend.stop());

const sns = (command) => backend.services.sns.send(command);
const arnOf = async ({ id }) => (await getSubscription(backend.services, id)).arn;
const attributesOf = async (one) =>
  (await sns(new GetSubscriptionAttributesCommand({ SubscriptionArn: await arnOf(one) }))).Attributes;

function subscribeInSns(Protocol, Endpoint, filter) {
  const Attributes = filter && { FilterPolicy: JSON.stringify(filter) };
  return sns(new SubscribeCommand({ TopicArn: backend.services.settings.TOPIC_ARN, Protocol, Endpoint, Attributes }));
}

/** What version 0.1 left in SNS and in the table. */
async function subscribeAsReleased(protocol, address, teams) {
  await subscribeInSns(protocol, address, { team: teams });
  const id = sha256Hex(`${protocol}:${address}`).slice(0, 32);
  await putRecord(backend.services, { pk: "SUBSCRIPTIONS", sk: id }, { protocol, address, teams });
  return { id, address };
}

function publishAsReleased(team) {
  const MessageAttributes = { team: { DataType: "String", StringValue: team } };
  const message = { Subject: "Steadybeat: new urgent alert", Message: '{"alertId":"old"}', MessageAttributes };
  return sns(new PublishCommand({ TopicArn: backend.services.settings.TOPIC_ARN, ...message }));
}

describe("a subscription that version 0.1 made", () => {
  it("is suspended by a flood until a sweep has taken it over, which shows that the mock bites", async () => {
    const team = newTeam();
    const { address } = await subscribeAsReleased("email", "flooded@example.com", [team]);
    await notifyMany(backend, 12, team, "warning");
    expect(backend.sns.suspended.has(address)).toBe(true);
    expect((await listed(backend, address)).status).toBe("pending");
  });

  it("keeps its id and teams, and gets plain messages at a limited pace", async () => {
    const team = newTeam();
    const email = await subscribeAsReleased("email", "released@example.com", [team]);
    const queue = await subscribeQueue(backend.services, (arn) => subscribeAsReleased("sqs", arn, [team]));
    const hook = await subscribeAsReleased("https", "https://pager.example.com/hook", [team]);
    await backend.sweep();
    const alerts = [
      ...(await notifyMany(backend, 30, team, "warning")),
      ...(await notifyMany(backend, 5, team, "urgent")),
    ];
    await notify(backend, newTeam(), "urgent");
    await backend.passMinutes(15);
    const heard = backend.heardBy(email.address);
    expect([idsIn(heard), heard.length, peakRate(heard)]).toEqual([idsOf(alerts), 6, 3]);
    for (const { text } of heard) expect(text).toMatch(/^Steadybeat: /);
    expect((await queue()).map(({ envelope }) => JSON.parse(envelope.Message))).toEqual(
      expect.arrayContaining(
        alerts.map(({ id, severity }) => ({ alertId: id, severity, link: `${backend.url}/#/alerts/${id}` })),
      ),
    );
    expect(await subscribeTo(backend, [team], { address: email.address })).toMatchObject({
      ...email,
      status: "active",
    });
    expect(Object.keys(await attributesOf(hook))).toEqual(expect.arrayContaining(["RedrivePolicy", "DeliveryPolicy"]));

    // As after a deployment that was rolled back.
    await publishAsReleased(team);
    expect(backend.heardBy(email.address).at(-1).text).toBe('{"alertId":"old"}');
  });

  it("is taken over once it confirms, and can be asked for again meanwhile", async () => {
    const team = newTeam();
    const { address } = await subscribeAsReleased("email", "unconfirmed-released@example.com", [team]);
    expect((await subscribeTo(backend, [team], { address })).status).toBe("pending");
    backend.sns.tokens.delete(address);
    await backend.sweep();
    await notify(backend, team, "urgent");
    await backend.passMinutes(0);
    expect(backend.heardBy(address)).toMatchObject([{ text: expect.stringMatching(/^Steadybeat: new urgent/) }]);
    expect((await listed(backend, address)).notes.join()).toMatch(/follows the unsubscribe link/);
  });
});

it("limits an email address that was subscribed outside the API, and leaves a filter that it cannot read alone", async () => {
  const team = newTeam();
  const made = [
    await subscribeInSns("email", "everything@example.com"),
    await subscribeInSns("email", "own@example.com", { event: ["worsened"] }),
  ];
  await backend.sweep();
  const alerts = [
    await notify(backend, team, "warning"),
    await notify(backend, team, "warning", { event: "worsened" }),
  ];
  await backend.passMinutes(15);
  expect(backend.heardBy("everything@example.com").map((message) => idsIn([message]))).toEqual([idsOf(alerts)]);
  expect(idsIn(backend.heardBy("own@example.com"))).toEqual([alerts[1].id]);
  expect((await listed(backend, "own@example.com")).notes.join()).toMatch(/no rate limit/);
  for (const { SubscriptionArn } of made) await sns(new UnsubscribeCommand({ SubscriptionArn }));
  vi.spyOn(backend.services.logger, "error").mockImplementation(() => {});
  onTestFinished(() => vi.restoreAllMocks());
  expect(await listed(backend, "everything@example.com")).toBeUndefined();
});

it("confirms an address so that its unsubscribe link cannot end it", async () => {
  const team = newTeam();
  const { id, address, status, notes } = await subscribeTo(backend, [team], { address: "unconfirmed@example.com" });
  expect([status, notes.join()]).toEqual(["pending", expect.stringMatching(/without following it.*bounce/)]);
  expect((await notify(backend, team, "warning")).unheard).toBe(true);
  for (const link of ["https://example.com/", "https://example.com/?Token=wrong"])
    expect((await ask(backend.admin, "POST", `/v1/subscriptions/${id}/confirm`, { link })).status).toBe(400);
  const link = `https://example.com/confirmation.html?TopicArn=x&Token=${backend.sns.tokens.get(address)}&Endpoint=y`;
  const wrapped = `https://scanner.example.com/?url=${encodeURIComponent(link)}`;
  const connection = ["--url", backend.url, "--token", backend.admin.token, "--json"];
  const [confirmed] = (await steadybeat("subscribe", address, "--confirm", wrapped, ...connection)).lines();
  expect([confirmed.status, confirmed.notes.join()]).toEqual(["active", expect.not.stringMatching(/unsubscribe/)]);
  await backend.passMinutes(15);
  expect(backend.heardBy(address)).toHaveLength(1);
});

it("logs an error once when an address unsubscribes itself, and takes it back with other teams", async () => {
  const [team, other] = [newTeam(), newTeam()];
  const subscription = await subscribeTo(backend, [team]);
  await sns(new UnsubscribeCommand({ SubscriptionArn: await arnOf(subscription) }));
  const logged = vi.spyOn(backend.services.logger, "error").mockImplementation(() => {});
  onTestFinished(() => logged.mockRestore());
  backend.advance(120);
  for (let time = 0; time < 2; time++) await backend.sweep();
  expect(logged.mock.calls).toEqual([
    [expect.stringMatching(/stopped/), { subscriptionId: subscription.id, status: "lapsed" }],
  ]);
  await subscribeTo(backend, [other], { address: subscription.address });
  expect((await notify(backend, team, "urgent")).unheard).toBe(true);
  const alert = await notify(backend, other, "urgent");
  await backend.passMinutes(0);
  expect(idsIn(backend.heardBy(subscription.address))).toEqual([alert.id]);
});

it("gives an endpoint a dead-letter queue and most of an hour's retries, and warns of the SMS sandbox", async () => {
  const hook = await subscribeTo(backend, [newTeam()], { address: "https://pager.example.com/new" });
  const { RedrivePolicy, DeliveryPolicy } = await attributesOf(hook);
  expect(JSON.parse(RedrivePolicy)).toEqual({ deadLetterTargetArn: backend.services.settings.RECEIPTS_QUEUE_ARN });
  const { numRetries, numMaxDelayRetries, maxDelayTarget } = JSON.parse(DeliveryPolicy).healthyRetryPolicy;
  expect(numMaxDelayRetries * maxDelayTarget).toBeGreaterThan(1800);
  expect(numRetries * maxDelayTarget).toBeLessThanOrEqual(3600);
  expect((await subscribeTo(backend, [newTeam()], { address: "+61255501234" })).notes.join()).toMatch(/SMS sandbox/);
});

it("holds one subscription for an address however it is spelt, and refuses other settings for it", async () => {
  const teams = [newTeam()];
  const { id } = await subscribeTo(backend, teams, { address: "Ward@example.com" });
  expect((await subscribeTo(backend, teams, { address: "ward@EXAMPLE.com" })).id).toBe(id);
  await expect(subscribeTo(backend, teams, { address: "Ward@example.com", tier: 2 })).rejects.toThrow(/^409/);
  for (const fields of [{ tier: 3 }, { severity: "warning" }])
    await expect(subscribeTo(backend, teams, fields)).rejects.toThrow(/^400/);
});

it("sends a test to every tier of one team, a slash in its name or not", async () => {
  const team = "Cardio/Renal";
  const people = [
    await subscribeTo(backend, [team]),
    await subscribeTo(backend, [team], { tier: 2, severity: "urgent" }),
  ];
  const queue = await subscribeQueue(backend.services, (address) => subscribeTo(backend, [team], { address, tier: 2 }));
  const stranger = await subscribeTo(backend, ["Cardio"]);
  const nurse = await backend.staff({ teams: [team] });
  expect(await callApi(nurse, "POST", "/v1/teams/Cardio%2FRenal/test-message")).toEqual({ recipients: 3 });
  await backend.passMinutes(0);
  for (const { address } of people)
    expect(backend.heardBy(address)).toMatchObject([{ subject: `Steadybeat: test message for ${team}`, alerts: [] }]);
  expect([await queue(), backend.heardBy(stranger.address)]).toMatchObject([[{ test: true }], []]);
  const asked = await steadybeat(
    "subscribe",
    "--test",
    "--team",
    "nobody",
    "--url",
    backend.url,
    "--token",
    backend.admin.token,
  );
  expect(asked.stdout).toMatch(/reach nobody/);
});

it.each(['The "B" team', "Renal\\Cardio", 'A\\"'])(
  "gets the alerts of the team %s through SNS's filter",
  async (team) => {
    const added = await subscribeQueue(backend.services, (address) => subscribeTo(backend, [team], { address }));
    const earlier = await subscribeQueue(backend.services, async (address) => {
      const { SubscriptionArn: arn } = await subscribeInSns("sqs", address, { team: [team] });
      const stored = { protocol: "sqs", address, teams: [team], tier: 1, status: "active", configured: true, arn };
      await putSubscription(backend.services, { ...stored, id: subscriptionIdOf(stored) });
    });
    await notify(backend, team, "warning");
    expect([await added(), await earlier()]).toMatchObject([[{ team }], []]);
    await backend.sweep();
    await notify(backend, team, "warning");
    expect(await earlier()).toMatchObject([{ team }]);
  },
);

it("edits a subscription in place, for a person and for a program", async () => {
  const [before, after] = [newTeam(), newTeam()];
  const made = [await subscribeTo(backend, [before], { severity: "urgent", tier: 2 })];
  const queue = await subscribeQueue(backend.services, async (address) =>
    made.push(await subscribeTo(backend, [before], { address, severity: "urgent", tier: 2 })),
  );
  for (const { id } of made) {
    const edit = (body) => callApi(backend.admin, "PATCH", `/v1/subscriptions/${id}`, body);
    expect(await edit({ teams: [after] })).toMatchObject({ id, teams: [after], severity: "urgent", tier: 2 });
    expect(await edit({ severity: null, tier: 1 })).not.toHaveProperty("severity");
    await expect(edit({ teams: [] })).rejects.toThrow(/^400/);
  }
  expect((await notify(backend, before, "urgent")).unheard).toBe(true);
  const warning = await notify(backend, after, "warning");
  await backend.passMinutes(11);
  expect([idsIn(backend.heardBy(made[0].address)), await queue()]).toMatchObject([[warning.id], [{ team: after }]]);
});

it("removes an unconfirmed address, and ends it in SNS if it confirms all the same", async () => {
  const team = newTeam();
  const { id, address } = await subscribeTo(backend, [team], { address: "unconfirmed-removed@example.com" });
  await callApi(backend.admin, "DELETE", `/v1/subscriptions/${id}`);
  backend.advance(120);
  expect(await listed(backend, address)).toBeUndefined();
  const other = newTeam();
  expect(await subscribeTo(backend, [other], { address })).toMatchObject({ status: "pending", teams: [other] });
  await callApi(backend.admin, "DELETE", `/v1/subscriptions/${id}`);
  backend.sns.tokens.delete(address);
  await backend.sweep();
  await publishAsReleased(team);
  expect([await getSubscription(backend.services, id), backend.heardBy(address)]).toEqual([undefined, []]);
});

it.each(["+44 20 7946 0123", "+44 (0)20 7946-0123", "+44.20.7946.0123", "+44\u00a0(20) 7946\u20110123"])(
  "takes the phone number %s",
  async (address) => {
    expect(await subscribeTo(backend, ["London"], { address })).toMatchObject({ address: "+442079460123" });
  },
);
