import { readFileSync } from "node:fs";
import { join } from "node:path";
import { CreateTableCommand, DescribeTableCommand } from "@aws-sdk/client-dynamodb";
import { PutCommand, ScanCommand } from "@aws-sdk/lib-dynamodb";
import { expect, it, onTestFinished, vi } from "vitest";
import { callApi, uploadFile } from "../../cli/client.ts";
import { parseConfig } from "../../infra/config.ts";
import { TABLE } from "../../shared/backend/wiring.ts";
import { ask } from "../support/backend/api.ts";
import { reading, startTestBackend, toBytes } from "../support/backend/backend.ts";
import { CLI } from "../support/cli.ts";
import { codeBlocks, runScript } from "../support/docs.ts";

/** Does what a restore does, which the local engine cannot: a new table with the old one's indexes and these items. */
async function restoreTable({ dynamo }, source, TableName, items) {
  const describe = async (name) => (await dynamo.send(new DescribeTableCommand({ TableName: name }))).Table;
  const { KeySchema, AttributeDefinitions, GlobalSecondaryIndexes: indexes } = await describe(source);
  const GlobalSecondaryIndexes = indexes.map(({ IndexName, KeySchema, Projection }) => ({
    IndexName,
    KeySchema,
    Projection,
  }));
  const shape = { KeySchema, AttributeDefinitions, GlobalSecondaryIndexes, BillingMode: "PAY_PER_REQUEST" };
  await dynamo.send(new CreateTableCommand({ TableName, ...shape }));
  await vi.waitUntil(async () => (await describe(TableName)).TableStatus === "ACTIVE", 30_000);
  for (const Item of items) await dynamo.send(new PutCommand({ TableName, Item }));
}

it("follows the runbook: alerts carry on from the restored table, and what was erased or revoked stays so", async () => {
  const backend = await startTestBackend({ manual: true, clock: "2031-03-07T17:00:00Z" });
  onTestFinished(() => backend.stop());
  const { services, admin, directory } = backend;
  const [ill, erased, robbed] = [await backend.enrol(), await backend.enrol(), await backend.enrol()];
  const heard = await backend.listen(ill.patient.team);
  await uploadFile(ill.device, toBytes(reading(220, 130, services.now().toISOString())));
  await backend.passMinutes(1);
  const source = services.settings.TABLE_NAME;
  const [WHEN, { Items }] = [
    services.now().toISOString(),
    await services.dynamo.send(new ScanCommand({ TableName: source })),
  ];
  await backend.passMinutes(1);
  await callApi(admin, "DELETE", `/v1/patients/${erased.patient.id}`);
  await callApi(admin, "DELETE", `/v1/devices/${robbed.device.id}/token`);

  // The `aws` command is a shell function that only notes its arguments.
  const tools = `aws() { echo "$*" >> aws.log; }; steadybeat() { "${process.execPath}" "${CLI}" "$@"; }`;
  const env = { TABLE: source, KEY: "key", WHEN, STEADYBEAT_URL: admin.url, STEADYBEAT_TOKEN: admin.token };
  const follow = (step) => runScript(`${tools}\n${step}`, { env, cwd: directory });
  const [restore, saveTrail, repeatChanges] = codeBlocks("guides/restore.md", "sh");
  await follow(restore);
  const [restoring, ...settings] = readFileSync(join(directory, "aws.log"), "utf8").trim().split("\n");
  const [, from, target] = /--source-table-name (\S+) --target-table-name (\S+)/.exec(restoring);
  for (const command of settings) expect(command).toContain(`--table-name ${target}`);
  expect(settings.join()).toContain(`AttributeName=${TABLE.expiryKey}`);
  await restoreTable(services, from, target, Items);
  await follow(saveTrail);

  const [, field, value] = /(\w+): "(.*)"/.exec(codeBlocks("guides/restore.md", "ts")[0]);
  services.settings.TABLE_NAME = parseConfig({ stage: "live", production: false, [field]: value }).restoredTableName;
  const statuses = () =>
    Promise.all([ill, erased, robbed].map(async ({ device }) => (await ask(device, "GET", "/v1/me")).status));
  expect(await statuses()).toEqual([200, 200, 200]);
  await follow(repeatChanges);
  expect(await statuses()).toEqual([200, 401, 401]);

  await backend.passMinutes(15);
  const [{ id }] = await ill.alerts();
  expect(heard().map(({ alerts }) => alerts[0].id)).toEqual([id, id]);
}, 300_000);
