import { SubscribeCommand } from "@aws-sdk/client-sns";
import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi, uploadFile } from "../../cli/client.ts";
import { lambdaContext } from "../../infra/local/context.ts";
import { updateReminders } from "../../shared/backend/reminders/record.ts";
import { dueAttributes, patientKey } from "../../shared/backend/store/dynamodb/keys.ts";
import { putRecord } from "../../shared/backend/store/dynamodb/table.ts";
import { sha256Hex } from "../../shared/backend/store/ids.ts";
import { updateRecording } from "../../shared/backend/store/items/recordings.ts";
import { putNotice, updatePace } from "../../shared/backend/store/messaging/notices.ts";
import { putSubscription, subscriptionIdOf } from "../../shared/backend/store/messaging/subscriptions.ts";
import { FUNCTIONS, PROBE, QUEUES } from "../../shared/backend/wiring.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { MATRIX } from "../backend/api/access-matrix/matrix.ts";
import { ask } from "../support/backend/api.ts";
import { arnOf } from "../support/backend/aws-proxy.ts";
import { reading, toBytes } from "../support/backend/backend.ts";
import { deliver, deliverAll, takeMessages } from "../support/backend/delivery.ts";
import { KEY_ARN, startDeployedBackend } from "../support/backend/deployed.ts";
import { createIam } from "../support/backend/iam.ts";
import { PRODUCTION, synthesize } from "../support/backend/stack.ts";

let synthesized;
let backend;
let iam;

const SENDER = "alerts@example.com";
const LONG_AGO = "2020-01-01T00:00:00.000Z";

async function createScene() {
  const enrolled = await backend.enrol();
  const { recording } = simulateCuff({ seed: 1, systolic: 196, diastolic: 124 });
  const { id } = await uploadFile(enrolled.device, toBytes({ ...recording, recordedAt: new Date().toISOString() }));
  await deliverAll(backend);
  const teams = [enrolled.patient.team];
  const staff = await backend.staff({ admin: true, teams });
  const ids = {
    patients: enrolled.patient.id,
    Patient: enrolled.patient.id,
    integrations: (await callApi(staff, "POST", "/v1/integrations", { teams })).id,
    devices: enrolled.device.id,
    recordings: id,
    Observation: `${id}.bp`,
    alerts: (await enrolled.alerts())[0].id,
    teams: enrolled.patient.team,
  };
  return { ...enrolled, ids, staff };
}

async function callEveryRoute() {
  const shared = await createScene();
  for (const [route, row] of Object.entries(MATRIX)) {
    const [method, pattern] = route.split(" ");
    const { ids, staff, device } = row.ownScene ? await createScene() : shared;
    const id = await row.id?.(backend);
    const path = pattern.replace(/(\w+)\/{\w+}/, (_, collection) => `${collection}/${id ?? ids[collection]}`);
    const { status, text } = await ask(
      row.who.adminInTeam ? staff : device,
      method,
      `${path}?${row.query?.(ids) ?? ""}`,
      typeof row.body === "function" ? row.body(ids) : row.body,
    );
    expect(status, `${route}: ${text}`).toBeLessThan(300);
    await deliverAll(backend);
  }
}

/** Leaves each kind of unfinished work that the sweep and a redrive exist for. */
async function recoverFromEverything() {
  const { services } = backend;
  const { patient, device, staff } = await createScene();
  const upload = async (systolic) => (await uploadFile(device, toBytes(reading(systolic, 80)))).id;
  const untriaged = await upload(120);
  for (const message of await takeMessages(backend)) await deliver(backend, message);
  const unjudged = await upload(121);
  await takeMessages(backend);
  const absent = (await callApi(device, "POST", "/v1/recordings", { sha256: sha256Hex(""), bytes: 1 })).id;
  for (const id of [untriaged, unjudged, absent]) {
    await updateRecording(services, id, (stored) => ({ ...stored, dueAt: LONG_AGO, receivedAt: LONG_AGO }));
  }
  const erased = (await createScene()).patient.id;
  await putRecord(
    services,
    patientKey(erased, "ERASURE"),
    { requestedAt: LONG_AGO, watchedUntil: LONG_AGO },
    dueAttributes(erased, LONG_AGO),
  );
  await putRecord(services, patientKey(patient.id, "TIMER"), {}, dueAttributes(patient.id, LONG_AGO));
  await putNotice(services, "0".repeat(32), { kind: "routine", alertId: unjudged, team: "none", dueAt: LONG_AGO });
  const outside = { TopicArn: services.settings.TOPIC_ARN, Protocol: "sms", Endpoint: "+61255501230" };
  await services.sns.send(new SubscribeCommand(outside));
  // As if it had been removed while pending, and had since confirmed.
  const confirmed = { protocol: "sms", address: "+61255501232", teams: [], status: "lapsed", removed: true };
  await services.sns.send(new SubscribeCommand({ ...outside, Endpoint: confirmed.address }));
  await putSubscription(services, { ...confirmed, id: subscriptionIdOf(confirmed) });
  await backend.sweep();
  await deliverAll(backend);
  await services.sns.send(new SubscribeCommand({ ...outside, Endpoint: "+61255501231" }));
  await callApi(staff, "GET", "/v1/subscriptions");
  await callApi(staff, "GET", "/fhir/Observation?_lastUpdated=gt1970");
  await callApi(staff, "PATCH", `/v1/patients/${patient.id}`, { team: "elsewhere" });
  await deliverAll(backend);
  const attributes = { MessageGroupId: patient.id };
  for (const queue of ["uploads", "readings", "timers", "notices"])
    await deliver(backend, {
      queue,
      record: {
        messageId: "1",
        receiptHandle: "1",
        body: "{",
        attributes,
        eventSourceARN: arnOf("sqs", services.settings[QUEUES[queue].setting].split("/").at(-1)),
      },
    });
  for (const { fifo, deadLetterSetting } of Object.values(QUEUES)) {
    const group = fifo && { MessageGroupId: "dead", MessageDeduplicationId: "dead" };
    await services.sqs.send(
      new SendMessageCommand({ QueueUrl: services.settings[deadLetterSetting], MessageBody: "{}", ...group }),
    );
  }
  await callApi(staff, "POST", "/v1/redrive");
}

/** Sends by each channel, to an address that must wait its turn too, and sends the probe. */
async function notifyEveryone() {
  const { patient, device } = await backend.enrol();
  const subscribe = (address) =>
    callApi(backend.admin, "POST", "/v1/subscriptions", { teams: [patient.team], address });
  for (const address of ["ward@example.com", "+61255501234", arnOf("sqs", "deleted")]) await subscribe(address);
  const busy = await subscribe("+61255501235");
  await updatePace(backend.services, busy.id, () => ({ restedAt: Date.now() + 55_000 }));
  await uploadFile(device, toBytes(reading(220, 130)));
  await backend.handlers.probe({}, lambdaContext("probe"));
  await deliverAll(backend);
  await callApi(backend.admin, "DELETE", `/v1/subscriptions/${busy.id}`);
  // The second run clears up after the first.
  await backend.handlers.probe({}, lambdaContext("probe"));
  await deliverAll(backend);
}

/** By email and by text, wherever it is noon. */
async function remindPatients() {
  const hoursWest = new Date().getUTCHours() - 12;
  for (const address of ["patient@example.com", "+61255501236"]) {
    const { patient } = await backend.enrol({ timeZone: `Etc/GMT${hoursWest < 0 ? "" : "+"}${hoursWest}` });
    await callApi(backend.admin, "PUT", `/v1/patients/${patient.id}/reminders`, { address, agreed: true });
    await updateReminders(backend.services, patient.id, (stored) => ({
      ...stored,
      everyDays: 0,
      readingDueAt: LONG_AGO,
    }));
  }
  await backend.sweep();
}

beforeAll(async () => {
  synthesized = synthesize({ ...PRODUCTION, emailSender: SENDER, textPatients: true });
  backend = await startDeployedBackend(synthesized, { manual: true });
  await callEveryRoute();
  await notifyEveryone();
  await remindPatients();
  await recoverFromEverything();
  iam = createIam(synthesized, backend.resolve);
}, 900_000);
afterAll(async () => {
  await backend.stop();
  synthesized.remove();
});

/** The calls that a function made, with what AWS's documentation says that each needs besides. */
function needsOf(name) {
  const bucket = arnOf("s3", backend.services.settings.BUCKET_NAME);
  const queueOf = (setting) => arnOf("sqs", backend.services.settings[setting].split("/").at(-1));
  const consume = (resource) =>
    ["ReceiveMessage", "DeleteMessage", "GetQueueAttributes"].map((action) => [`sqs:${action}`, resource]);
  const implied = ({ action, resource }) => {
    const source = Object.values(QUEUES).find(({ deadLetterSetting }) => queueOf(deadLetterSetting) === resource);
    if (action === "sqs:StartMessageMoveTask")
      return [...consume(resource), ["sqs:SendMessage", queueOf(source.setting)]];
    if (["sqs:SendMessage", "sns:Publish", "s3:PutObject"].includes(action))
      return [
        ["kms:GenerateDataKey", KEY_ARN],
        ["kms:Decrypt", KEY_ARN],
      ];
    if (action === "s3:GetObject")
      return [
        ["s3:ListBucket", bucket],
        ["kms:Decrypt", KEY_ARN],
      ];
    // The local bucket keeps no versions. On S3, export and erasure name each version that they have listed.
    if (action === "s3:DeleteObject") return [["s3:DeleteObjectVersion", resource]];
    if (action === "s3:ListBucketVersions" && name === "api") return [["s3:GetObjectVersion", `${resource}/uploads/a`]];
    return action.startsWith("dynamodb:") ? [["kms:Decrypt", KEY_ARN]] : [];
  };
  const needs = [
    ...backend.calls
      .filter(({ caller }) => caller === name)
      .flatMap((call) => [[call.action, call.resource], ...implied(call)]),
    ...Object.values(QUEUES).flatMap(({ consumer, setting }) => (consumer === name ? consume(queueOf(setting)) : [])),
  ].map(([action, resource]) => ({ action, resource }));
  // One patient's objects stand for all, but for the probe's.
  const kindOf = ({ action, resource }) =>
    action + resource.replace(/[0-9a-f]{20}\/.*/, (path) => path.startsWith(PROBE.patientId));
  return [...new Map(needs.map((need) => [kindOf(need), need])).values()];
}

const covers = (grant, need) =>
  grant.action === need.action &&
  (grant.resource.endsWith("*")
    ? need.resource.startsWith(grant.resource.slice(0, -1))
    : grant.resource === need.resource);
const named = (list) => [...new Set(list.map(({ action, resource }) => `${action} ${resource}`))];

it.each(Object.keys(FUNCTIONS))("%s may make every call that it makes", async (name) => {
  const refused = [];
  for (const need of needsOf(name))
    if (!(await iam.allows(name, need.action, need.resource, { "ses:FromAddress": SENDER }))) refused.push(need);
  expect(named(refused)).toEqual([]);
});

it.each(Object.keys(FUNCTIONS))("%s is granted nothing that it does not use", (name) => {
  const needs = needsOf(name);
  const unused = iam
    .grantsOf(name)
    .filter((grant) => !grant.action.startsWith("logs:") && !needs.some((need) => covers(grant, need)));
  expect(named(unused)).toEqual([]);
});

it("gives each function a role of its own", () => {
  const roles = synthesized.resourcesOf("Lambda::Function").map(({ Properties }) => Properties.Role["Fn::GetAtt"][0]);
  expect(new Set(roles).size).toBe(Object.keys(FUNCTIONS).length);
  expect(synthesized.resourcesOf("IAM::Policy")).toEqual([]);
});

describe("identity and resource policies together", () => {
  const upload = (patientId) => arnOf("s3", `steadybeat/uploads/${patientId}/file`);
  const topicOf = (topic) => backend.resolve({ Ref: synthesized.idOf(topic) });

  it.each([
    ["api", "s3:GetObject", upload("a"), { "aws:SecureTransport": "false" }],
    ["api", "sqs:SendMessage", arnOf("sqs", "uploads"), { "aws:SecureTransport": "false" }],
    ["triage", "sns:Publish", arnOf("sns", "alerts"), { "aws:SecureTransport": "false" }],
    ["sweep", "sns:Publish", arnOf("sns", "alerts"), {}],
    ["triage", "s3:GetObject", upload("a"), {}],
    ["probe", "s3:PutObject", upload("a"), {}],
    ["notify", "sns:Subscribe", arnOf("sns", "alerts"), {}],
    ["notify", "ses:SendEmail", arnOf("ses", "identity/example.com"), { "ses:FromAddress": "other@example.com" }],
    ["page", "dynamodb:GetItem", arnOf("dynamodb", "table/steadybeat"), {}],
  ])("refuse %s %s on %s with %j", async (name, action, resource, context) => {
    expect(await iam.allows(name, action, resource, context)).toBe(false);
  });

  it("let AWS's own services deliver, for this stage alone", async () => {
    const { monitoring, node } = synthesized.parts;
    const bounces = topicOf(node.findChild("Email").node.findChild("Bounces"));
    for (const [service, action, resource, source] of [
      ["s3", "sqs:SendMessage", arnOf("sqs", "uploads"), arnOf("s3", "steadybeat")],
      ["sns", "sqs:SendMessage", arnOf("sqs", "receipts"), arnOf("sns", "alerts")],
      ["sns", "sqs:SendMessage", arnOf("sqs", "receipts"), bounces],
      ["ses", "sns:Publish", bounces, arnOf("ses", "configuration-set/any")],
      ["cloudwatch", "sns:Publish", topicOf(monitoring.topic), arnOf("cloudwatch", "alarm:any")],
    ]) {
      const stranger = {
        "aws:SourceArn": "arn:aws:sns:us-east-1:111111111111:other",
        "aws:SourceAccount": "111111111111",
      };
      for (const call of [
        [action, resource],
        ["kms:GenerateDataKey", KEY_ARN],
        ["kms:Decrypt", KEY_ARN],
      ]) {
        const allowed = (context) => iam.allowsService(service, ...call, context);
        expect([service, call, await allowed({ "aws:SourceArn": source }), await allowed(stranger)]).toEqual([
          service,
          call,
          true,
          false,
        ]);
      }
    }
  });
});
