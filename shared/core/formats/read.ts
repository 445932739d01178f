import { messageOf } from "../error-text.ts";
import { RecordingError } from "../recording/errors.ts";
import type { Hints } from "../recording/hints.ts";
import { LIMITS } from "../recording/limits.ts";
import type { Recording } from "../recording/recording.ts";
import { mergeStatements, type Statement } from "../recording/statement.ts";
import { assembleRecording } from "./assemble/assemble.ts";
import { gunzip, isGzip } from "./bytes/archive.ts";
import { TableError } from "./csv/errors.ts";
import { mebibytes } from "./csv/limits.ts";
import { readSource } from "./formats.ts";
import { salvageStatement } from "./json/salvage.ts";
import type { Source } from "./source.ts";

export function checkStoredSize(bytes: number): void {
  if (bytes > LIMITS.storedBytes)
    throw new RecordingError(
      `The file is ${mebibytes(bytes)}, over the limit of ${mebibytes(LIMITS.storedBytes)}. Gzip it, or use a binary form.`,
    );
}

function toRecordingError(cause: unknown): RecordingError {
  if (cause instanceof RecordingError) return cause;
  if (cause instanceof TableError) return new RecordingError(cause.message, { cause });
  return new RecordingError(`The reader failed on this file: ${messageOf(cause).slice(0, 200)}`, { cause });
}

function readLegibleStatement(bytes: Uint8Array): Statement {
  try {
    return salvageStatement(isGzip(bytes) ? gunzip(bytes, { partly: true }) : bytes);
  } catch {
    return {};
  }
}

/** Reads a file's bytes as a recording, or throws a `RecordingError` that names the cause. The content decides the format. */
export async function readRecording(bytes: Uint8Array, hints: Hints = {}): Promise<Recording> {
  let source: Source | undefined;
  try {
    checkStoredSize(bytes.length);
    source = await readSource(bytes, hints);
    return assembleRecording(source, hints);
  } catch (cause) {
    const error = toRecordingError(cause);
    const stated = error.reported ? error : (source ?? readLegibleStatement(bytes));
    throw Object.assign(error, mergeStatements(stated, hints));
  }
}
