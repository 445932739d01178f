import { gunzipSync, gzipSync } from "node:zlib";
import type { Result } from "../../../core/quality/result.ts";
import type { Services } from "../../services.ts";
import { type Key, patientKey } from "../dynamodb/keys.ts";
import { getRecord, putRecord } from "../dynamodb/table.ts";
import { patientIdOf, sha256Hex } from "../ids.ts";

/** Far enough under DynamoDB's 400 KB an item. */
const PART_BYTES = 200_000;

export interface ResultPointer {
  digest: string;
  parts: number;
}

function partKeys(recordingId: string, { digest, parts }: ResultPointer): Key[] {
  return Array.from({ length: parts }, (_, part) =>
    patientKey(patientIdOf(recordingId), "RESULT", recordingId, digest, String(part)),
  );
}

/**
 * Stores a whole result, with the label of every beat, as gzipped JSON split over items.
 * Parts are keyed by their digest, so two writers cannot mix theirs and a reader never sees half of a result.
 */
export async function putResult(services: Services, recordingId: string, result: Result): Promise<ResultPointer> {
  const packed = gzipSync(JSON.stringify(result));
  const pointer = { digest: sha256Hex(packed).slice(0, 16), parts: Math.ceil(packed.length / PART_BYTES) };
  for (const [part, key] of partKeys(recordingId, pointer).entries()) {
    await putRecord(services, key, packed.subarray(part * PART_BYTES, (part + 1) * PART_BYTES));
  }
  return pointer;
}

export async function getResult(services: Services, recordingId: string, pointer: ResultPointer): Promise<Result> {
  const parts = await Promise.all(
    partKeys(recordingId, pointer).map(async (key) => {
      const part = await getRecord<Uint8Array>(services, key);
      if (!part) throw new Error(`Item ${key.sk} of a stored result is missing`);
      return part;
    }),
  );
  return JSON.parse(gunzipSync(Buffer.concat(parts)).toString());
}
