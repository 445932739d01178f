import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { startEngines } from "../../../infra/local/engines.ts";
import { putRecord, queryAll, queryOnce } from "../../../shared/backend/store/dynamodb/table.ts";
import { TABLE } from "../../../shared/backend/wiring.ts";

it("adds an index to the table of a directory that was made without it, and keeps its items and other indexes", async () => {
  const directory = await mkdtemp(join(tmpdir(), "steadybeat-test-"));
  onTestFinished(() => rm(directory, { recursive: true }));
  const servicesOf = ({ clients, resources }) => ({ ...clients, settings: resources });
  const { changes } = TABLE.indexes;
  delete TABLE.indexes.changes;
  const before = await startEngines(directory).finally(() => Object.assign(TABLE.indexes, { changes }));
  await putRecord(servicesOf(before), { pk: "A", sk: "old" }, "old", { listKey: "LIST", listOrder: "1" });
  await before.stop();

  const after = await startEngines(directory);
  try {
    const services = servicesOf(after);
    await putRecord(services, { pk: "A", sk: "new" }, "new", { changeOrder: "1" });
    expect(await queryAll(services, { index: "list", partition: "LIST" })).toEqual(["old"]);
    expect((await queryOnce(services, { index: "changes", partition: "A" })).items).toMatchObject([{ sk: "new" }]);
  } finally {
    await after.stop();
  }
});
