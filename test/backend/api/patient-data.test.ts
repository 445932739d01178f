import { mkdtemp, readdir, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ScanCommand } from "@aws-sdk/lib-dynamodb";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it, vi } from "vitest";
import { exportPatient } from "../../../cli/admin/export.ts";
import { callApi } from "../../../cli/client.ts";
import { ERASURE, finishErasure, requestErasure } from "../../../shared/backend/pipeline/recovery/erase.ts";
import { DUE_SHARDS } from "../../../shared/backend/store/dynamodb/keys.ts";
import { queryDue } from "../../../shared/backend/store/dynamodb/table.ts";
import { sha256Hex } from "../../../shared/backend/store/ids.ts";
import { putResult } from "../../../shared/backend/store/items/results.ts";
import { patientUploadPrefix } from "../../../shared/backend/store/s3/uploads.ts";
import { listUploadVersions } from "../../../shared/backend/store/s3/versions.ts";
import { ask, collect, intercept, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";
import { startVersionedS3 } from "../../support/backend/versioned-s3.ts";

let backend;
let services;
let folder;
const cleanUps = [];
beforeAll(async () => {
  backend = await startTestBackend();
  services = backend.services;
  folder = await mkdtemp(join(tmpdir(), "steadybeat-export-"));
  vi.spyOn(services.logger, "error").mockImplementation(() => {});
  vi.spyOn(services.logger, "warn").mockImplementation(() => {});
});
afterEach(async () => {
  while (cleanUps.length > 0) await cleanUps.pop()();
});
afterAll(() => Promise.all([backend.stop(), rm(folder, { recursive: true })]));

/** The sort key of every item, anywhere in the table but the audit trail, that mentions the patient. */
async function tracesOf({ id }) {
  const traces = [];
  let ExclusiveStartKey;
  do {
    const page = await services.dynamo.send(
      new ScanCommand({ TableName: services.settings.TABLE_NAME, ExclusiveStartKey }),
    );
    traces.push(...page.Items.filter((item) => !item.pk.startsWith("AUDIT") && JSON.stringify(item).includes(id)));
    ExclusiveStartKey = page.LastEvaluatedKey;
  } while (ExclusiveStartKey);
  return traces.map(({ sk }) => sk);
}

const erase = ({ id }) => ask(backend.admin, "DELETE", `/v1/patients/${id}`);
const uploadsOf = async ({ id }) => (await listUploadVersions(services, id)).items;
const seed = (patient, count) =>
  seedRecordings(
    services,
    Array.from({ length: count }, (_, at) => storedRecording(patient.id, 1e12 + at)),
  );

describe("erasure", () => {
  it("removes one patient, catches an upload that lands later, and at last its own tombstone", async () => {
    const [{ patient, device, clinician, send }, neighbour] = [await backend.enrol(), await backend.enrol()];
    for (const one of [send, neighbour.send]) await one(reading(200, 125));
    const kept = await tracesOf(neighbour.patient);
    const { upload } = await callApi(device, "POST", "/v1/recordings", { sha256: sha256Hex("late"), bytes: 4 });
    expect(await uploadsOf(patient)).toHaveLength(1);

    expect((await erase(patient)).body.status).toBe("erased");
    expect([await tracesOf(patient), await uploadsOf(patient)]).toEqual([["ERASURE"], []]);
    expect((await ask(device, "GET", "/v1/me")).status).toBe(401);
    expect((await callApi(clinician, "GET", "/v1/alerts")).items).toEqual([]);
    const due = await Promise.all(DUE_SHARDS.map((shard) => collect(queryDue(services, shard, services.now()))));
    expect(due.flat()).toContainEqual({ pk: `PATIENT#${patient.id}`, sk: "ERASURE" });

    await fetch(upload.url, { ...upload, body: "late" });
    await seed(patient, 1);
    await backend.settled();
    expect(await uploadsOf(patient)).toHaveLength(1);
    await finishErasure(services, patient.id);
    expect([await tracesOf(patient), await uploadsOf(patient)]).toEqual([["ERASURE"], []]);

    backend.advance(ERASURE.watchSeconds);
    await finishErasure(services, patient.id);
    expect(await tracesOf(patient)).toEqual([]);
    expect((await erase(patient)).status).toBe(404);
    expect([await tracesOf(neighbour.patient), (await uploadsOf(neighbour.patient)).length]).toEqual([kept, 1]);
    const { items } = await callApi(backend.admin, "GET", `/v1/audit?patient=${patient.id}`);
    expect(items.map(({ route }) => route)).toEqual(
      expect.arrayContaining(["POST /v1/patients", "DELETE /v1/patients/{id}"]),
    );
  });

  it("does nothing to a patient for whom it was not requested", async () => {
    const { patient } = await backend.enrol();
    expect(await finishErasure(services, patient.id)).toBeUndefined();
    expect(await tracesOf(patient)).toContain("PROFILE");
  });

  it("watches from when the devices were cut off, however late that was", async () => {
    const { patient } = await backend.enrol();
    await backend.settled();
    await requestErasure(services, patient.id);
    backend.advance(2 * ERASURE.watchSeconds);
    await finishErasure(services, patient.id);
    expect(await tracesOf(patient)).toEqual(["ERASURE"]);
  });

  it("has cut the devices off when it crashes, and carries on afterwards", async () => {
    const { patient, device } = await backend.enrol();
    await seed(patient, 60);
    let deletions = 0;
    const restore = intercept(services.dynamo, (_, input, send) =>
      JSON.stringify(input).includes("DeleteRequest") && deletions++ > 0 ? Promise.reject(new Error("crash")) : send(),
    );
    const { status } = await erase(patient);
    restore();
    expect([status, (await ask(device, "GET", "/v1/me")).status]).toEqual([500, 401]);
    expect((await tracesOf(patient)).length).toBeGreaterThan(30);
    await finishErasure(services, patient.id);
    expect(await tracesOf(patient)).toEqual(["ERASURE"]);
  });

  it("stops before Lambda's timeout, and resends what DynamoDB left unprocessed", async () => {
    const { patient } = await backend.enrol();
    await seed(patient, ERASURE.itemsAtOnce + 20);
    await backend.settled();
    const table = services.settings.TABLE_NAME;
    cleanUps.push(
      intercept(services.dynamo, async (_, input, send) => {
        if (!(input.RequestItems?.[table].length === 25 && input.RequestItems[table][0].DeleteRequest)) return send();
        backend.advance(2);
        const unprocessed = input.RequestItems[table].splice(20);
        return { ...(await send()), UnprocessedItems: { [table]: unprocessed } };
      }),
    );
    expect([(await erase(patient)).body.status, (await erase(patient)).body.status]).toEqual(["erasing", "erased"]);
    expect(await tracesOf(patient)).toEqual(["ERASURE"]);
  });
});

describe("on a versioned bucket", () => {
  let bucket;
  let patient;
  let ids;
  beforeEach(async () => {
    ({ patient } = await backend.enrol());
    await backend.settled();
    bucket = await startVersionedS3({ pageSize: 4 });
    const { s3 } = services;
    services.s3 = bucket.s3;
    cleanUps.push(bucket.stop, () => Object.assign(services, { s3 }));
    // Each key has two versions, and every other one a delete marker on top.
    ids = [0, 1, 2, 3, 4].flatMap((file) =>
      [`old ${file}`, `new ${file}`, ...(file % 2 ? [undefined] : [])].map((body) =>
        bucket.put(`${patientUploadPrefix(patient.id)}file-${file}`, body),
      ),
    );
    bucket.put(`${patientUploadPrefix("f".repeat(20))}file`, "another patient's");
  });

  it("erasure removes every version and delete marker, across pages", async () => {
    expect((await erase(patient)).body.status).toBe("erased");
    expect(bucket.versions).toMatchObject([{ body: "another patient's" }]);
  });

  it("erasure fails, and stays due, while S3 keeps any version", async () => {
    bucket.locked = new Set(ids.slice(0, 5));
    expect((await erase(patient)).status).toBe(500);
    expect(bucket.versions).toHaveLength(6);
    backend.advance(ERASURE.watchSeconds);
    await expect(finishErasure(services, patient.id)).rejects.toThrow(/kept 5 versions.*AccessDenied/);
    expect(await tracesOf(patient)).toEqual(["ERASURE"]);
    bucket.locked.clear();
    await finishErasure(services, patient.id);
    expect([bucket.versions.length, await tracesOf(patient)]).toEqual([1, []]);
  });

  it("an export downloads every version", async () => {
    const out = join(folder, "versions");
    await exportPatient(await backend.staff({ admin: true, teams: [patient.team] }), patient.id, out);
    const files = await readdir(join(out, "uploads"));
    const bodies = await Promise.all(files.map((file) => readFile(join(out, "uploads", file), "utf8")));
    expect(bodies.sort()).toEqual(["new", "old"].flatMap((age) => [0, 1, 2, 3, 4].map((file) => `${age} ${file}`)));
    expect((await readFile(join(out, "uploads.jsonl"), "utf8")).match(/"deleteMarker":true/g)).toHaveLength(2);
  });
});

it("exports more than Lambda's 6 MB, with results joined from their parts and no token's hash", async () => {
  const { patient, send } = await backend.enrol();
  for (let at = 0; at < 12; at++) await send(reading(120 + at, 80));
  const { id } = storedRecording(patient.id, 0);
  const result = { beats: Array.from({ length: 150_000 }, (_, at) => sha256Hex(String(at))) };
  const { digest, parts } = await putResult(services, id, result);
  expect(parts).toBeGreaterThan(24);
  const out = join(folder, "large");
  const exporter = await backend.staff({ admin: true, teams: [patient.team] });
  expect(await exportPatient(exporter, patient.id, out)).toMatchObject({ results: 13, uploads: 12 });
  expect(sha256Hex(await readFile(join(out, "results", `${id}_${digest}.json`)))).toBe(
    sha256Hex(JSON.stringify(result)),
  );
  const items = await readFile(join(out, "items.jsonl"), "utf8");
  expect(items.match(/"type":"RECORDING"/g)).toHaveLength(12);
  expect(items).toContain('"type":"DEVICE"');
  expect(items).toMatch(/"type":"WATCH".*"history"/);
  expect(items).not.toContain("tokenSha256");
  await expect(exportPatient(exporter, patient.id, out)).rejects.toThrow(/not empty/);
});
