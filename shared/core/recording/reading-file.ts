import { settleStart } from "../formats/assemble/start-time.ts";
import { readRecording } from "../formats/read.ts";
import { RecordingError } from "./errors.ts";
import type { Hints } from "./hints.ts";
import { readLegible } from "./legible.ts";
import { keepNumbers } from "./possible-values.ts";
import { mergeStatements } from "./statement.ts";

/** A reading as the file that will be stored, with what it states as that file's hints. */
export interface ReadingFile {
  bytes: Uint8Array;
  hints: Hints;
  /** Its `recordedAt`, where Bluetooth bytes give another time. */
  phoneTime?: string;
}

/**
 * Makes a file of a recording with no channels. Throws a `RecordingError` only where it holds nothing for the rules:
 * with a number or a symptom legible, a faulty one is stored and rejected as any upload is, so that no danger is lost.
 */
export async function toReadingFile(json: Record<string, unknown>, timeZone: string): Promise<ReadingFile> {
  const bytes = new TextEncoder().encode(JSON.stringify(json));
  try {
    const { recordedAt, reported, symptoms } = await readRecording(bytes, { timeZone });
    const written = typeof json.recordedAt === "string" ? settleStart(json.recordedAt, { timeZone }) : undefined;
    return {
      bytes,
      hints: { timeZone, recordedAt, reported, symptoms },
      phoneTime: written === recordedAt ? undefined : written,
    };
  } catch (error) {
    if (!(error instanceof RecordingError)) throw error;
    if (!error.symptoms && !keepNumbers(error.reported)) throw error;
    const { reported, symptoms } = mergeStatements(error, readLegible(json));
    return { bytes, hints: { timeZone, reported, symptoms } };
  }
}
