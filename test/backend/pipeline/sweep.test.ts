import { expect, it, onTestFinished, vi } from "vitest";
import { DUE_SHARDS, patientKey } from "../../../shared/backend/store/dynamodb/keys.ts";
import { putRecord } from "../../../shared/backend/store/dynamodb/table.ts";
import { deriveId, newPatientId } from "../../../shared/backend/store/ids.ts";
import { intercept } from "../../support/backend/api.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

it("offers a patient's timer behind another's that hangs, and ahead of older recordings and erasures", async () => {
  const { services, sweep, stop } = await startTestBackend({ manual: true });
  onTestFinished(stop);
  const [laborious, stuck, waiting] = [newPatientId(), newPatientId(), newPatientId()];
  const keys = [
    patientKey(laborious, "ERASURE"),
    patientKey(laborious, "RECORDING", deriveId(laborious)),
    patientKey(stuck, "TIMER"),
    patientKey(waiting, "TIMER"),
  ];
  for (const [at, key] of keys.entries())
    await putRecord(services, key, {}, { dueShard: DUE_SHARDS[0], dueAt: `202${at}-01-01T00:00:00.000Z` });
  const touched = new Set();
  const { promise: freed, resolve: free } = Promise.withResolvers();
  for (const client of [services.dynamo, services.sqs])
    intercept(client, async (_name, input, send) => {
      const patientId = input.MessageGroupId ?? input.Key?.pk.split("PATIENT#")[1];
      if (patientId) touched.add(patientId);
      if (patientId === stuck) await freed;
      return send();
    });

  const sweeping = sweep();
  await vi.waitUntil(() => touched.has(laborious), 60_000).finally(free);
  await sweeping;
  expect([...touched]).toEqual([stuck, waiting, laborious]);
});
