import { SendMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, uploadFile } from "../../cli/client.ts";
import { dueAttributes, patientKey } from "../../shared/backend/store/dynamodb/keys.ts";
import { putRecord } from "../../shared/backend/store/dynamodb/table.ts";
import { sha256Hex } from "../../shared/backend/store/ids.ts";
import { updateRecording } from "../../shared/backend/store/items/recordings.ts";
import { FUNCTIONS, QUEUES } from "../../shared/backend/wiring.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { MATRIX } from "../backend/api/access-matrix/matrix.ts";
import { ask } from "../support/backend/api.ts";
import { reading, toBytes } from "../support/backend/backend.ts";
import { deliver, deliverAll, takeMessages } from "../support/backend/delivery.ts";
import { startDeployedBackend } from "../support/backend/deployed.ts";
import { PRODUCTION, synthesize } from "../support/backend/stack.ts";

let synthesized;
let backend;

const LONG_AGO = "2020-01-01T00:00:00.000Z";

async function createScene() {
  const enrolled = await backend.enrol();
  const { recording } = simulateCuff({ seed: 1, systolic: 196, diastolic: 124 });
  const { id } = await uploadFile(enrolled.device, toBytes({ ...recording, recordedAt: new Date().toISOString() }));
  await deliverAll(backend);
  const ids = {
    patients: enrolled.patient.id,
    devices: enrolled.device.id,
    recordings: id,
    Observation: `${id}.bp`,
    alerts: (await enrolled.alerts())[0].id,
    teams: enrolled.patient.team,
  };
  return { ...enrolled, ids, staff: await backend.staff({ admin: true, teams: [enrolled.patient.team] }) };
}

async function callEveryRoute() {
  const unchanged = await createScene();
  for (const [route, row] of Object.entries(MATRIX)) {
    const [method, pattern] = route.split(" ");
    const { ids, staff, device } = method === "GET" ? unchanged : await createScene();
    const id = await row.id?.(backend);
    const path = pattern.replace(/(\w+)\/{\w+}/, (_, collection) => `${collection}/${id ?? ids[collection]}`);
    const { status, text } = await ask(
      row.who.adminInTeam ? staff : device,
      method,
      `${path}?${row.query?.(ids) ?? ""}`,
      row.body,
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
  await backend.sweep();
  await deliverAll(backend);
  await callApi(staff, "PATCH", `/v1/patients/${patient.id}`, { team: "elsewhere" });
  await deliverAll(backend);
  const attributes = { MessageGroupId: patient.id };
  await deliver(backend, { queue: "readings", record: { messageId: "1", receiptHandle: "1", body: "{", attributes } });
  for (const { fifo, deadLetterSetting } of Object.values(QUEUES)) {
    const group = fifo && { MessageGroupId: "dead", MessageDeduplicationId: "dead" };
    await services.sqs.send(
      new SendMessageCommand({ QueueUrl: services.settings[deadLetterSetting], MessageBody: "{}", ...group }),
    );
  }
  await callApi(staff, "POST", "/v1/redrive");
}

beforeAll(async () => {
  synthesized = synthesize(PRODUCTION);
  backend = await startDeployedBackend(synthesized, { manual: true });
  await callEveryRoute();
  await recoverFromEverything();
}, 600_000);
afterAll(async () => {
  await backend.stop();
  synthesized.remove();
});

/** Each action and resource that the template grants to a function's role. */
function grantsOf(name) {
  const { Resources } = synthesized.template;
  const role =
    Resources[synthesized.propertiesOf(synthesized.parts.functions.all[name]).Role["Fn::GetAtt"][0]].Properties;
  return role.ManagedPolicyArns.flatMap(({ Ref }) => Resources[Ref].Properties.PolicyDocument.Statement).flatMap(
    ({ Action, Resource }) =>
      [Action]
        .flat()
        .flatMap((action) => [Resource].flat().map((resource) => ({ action, resource: backend.resolve(resource) }))),
  );
}

/** The calls that a function made, with what AWS's documentation says that each needs besides. */
function needsOf(name) {
  const { BUCKET_NAME } = backend.services.settings;
  const queueOf = (setting) => backend.services.settings[setting].split("/").at(-1);
  const consume = (resource) =>
    ["ReceiveMessage", "DeleteMessage", "GetQueueAttributes"].map((action) => [`sqs:${action}`, resource]);
  const implied = ({ action, resource }) => {
    const source = Object.values(QUEUES).find(({ deadLetterSetting }) => queueOf(deadLetterSetting) === resource);
    if (action === "sqs:StartMessageMoveTask")
      return [...consume(resource), ["sqs:SendMessage", queueOf(source.setting)]];
    if (["sqs:SendMessage", "sns:Publish", "s3:PutObject"].includes(action))
      return [
        ["kms:GenerateDataKey", "key"],
        ["kms:Decrypt", "key"],
      ];
    if (action === "s3:GetObject")
      return [
        ["s3:ListBucket", BUCKET_NAME],
        ["kms:Decrypt", "key"],
      ];
    // The local bucket keeps no versions. On S3, export and erasure name each version that they have listed.
    if (action === "s3:DeleteObject") return [["s3:DeleteObjectVersion", resource]];
    if (action === "s3:ListBucketVersions" && name === "api") return [["s3:GetObjectVersion", `${resource}/uploads/`]];
    return action.startsWith("dynamodb:") ? [["kms:Decrypt", "key"]] : [];
  };
  return [
    ...backend.calls
      .filter(({ caller }) => caller === name)
      .flatMap((call) => [[call.action, call.resource], ...implied(call)]),
    ...Object.values(QUEUES).flatMap(({ consumer, setting }) => (consumer === name ? consume(queueOf(setting)) : [])),
  ].map(([action, resource]) => ({ action, resource }));
}

const covers = (grant, need) =>
  grant.action === need.action &&
  (grant.resource.endsWith("*")
    ? need.resource.startsWith(grant.resource.slice(0, -1))
    : grant.resource === need.resource);
const named = (list) => [...new Set(list.map(({ action, resource }) => `${action} ${resource}`))];

it.each(Object.keys(FUNCTIONS))("%s may make every call that it makes", (name) => {
  const grants = grantsOf(name);
  expect(named(needsOf(name).filter((need) => !grants.some((grant) => covers(grant, need))))).toEqual([]);
});

it.each(Object.keys(FUNCTIONS))("%s is granted nothing that it does not use", (name) => {
  const needs = needsOf(name);
  const unused = grantsOf(name).filter(
    (grant) => !grant.action.startsWith("logs:") && !needs.some((need) => covers(grant, need)),
  );
  expect(named(unused)).toEqual([]);
});

it("gives each function a role of its own", () => {
  const roles = synthesized.resourcesOf("Lambda::Function").map(({ Properties }) => Properties.Role["Fn::GetAtt"][0]);
  expect(new Set(roles).size).toBe(Object.keys(FUNCTIONS).length);
  expect(synthesized.resourcesOf("IAM::Policy")).toEqual([]);
});
