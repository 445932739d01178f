import { createReadStream } from "node:fs";
import { open, readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { zipSync } from "fflate";
import { mebibytes } from "../shared/core/formats/csv/limits.ts";
import { checkStoredSize } from "../shared/core/formats/read.ts";
import { isWfdbHeader, parseWfdbHeader } from "../shared/core/formats/wfdb/header.ts";
import { RecordingError } from "../shared/core/recording/errors.ts";
import { LIMITS } from "../shared/core/recording/limits.ts";

export { addHintOptions, hintsFromOptions } from "./options/hints.ts";

const FILE_FAULTS: Record<string, string> = {
  ENOENT: "There is no such file.",
  EISDIR: "It is a folder. Name the files in it.",
  EACCES: "Permission to read it is denied.",
};

function explainFileFault(path: string, cause: unknown): unknown {
  const fault = FILE_FAULTS[(cause as NodeJS.ErrnoException).code ?? ""];
  return fault ? new Error(`Cannot read ${path}. ${fault}`, { cause }) : cause;
}

/** A file in pieces, for a reader that sets its own limits. */
export async function* streamFile(path: string): AsyncGenerator<Uint8Array> {
  try {
    yield* createReadStream(path, { highWaterMark: 2 ** 20 });
  } catch (cause) {
    throw explainFileFault(path, cause);
  }
}

/** Checks the size first, and again as it reads, since a pipe has none. */
async function readBounded(path: string, checkSize: (bytes: number) => void): Promise<Buffer> {
  try {
    const file = await open(path);
    try {
      checkSize((await file.stat()).size);
      const chunks: Buffer[] = [];
      let size = 0;
      for await (const chunk of file.createReadStream({ highWaterMark: 2 ** 20, autoClose: false })) {
        size += chunk.length;
        checkSize(size);
        chunks.push(chunk);
      }
      return Buffer.concat(chunks);
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw explainFileFault(path, cause);
  }
}

export function checkFileSize(path: string, bytes: number): void {
  if (bytes > LIMITS.storedBytes)
    throw new Error(`${path} is ${mebibytes(bytes)}, over the limit of ${mebibytes(LIMITS.storedBytes)}.`);
}

/** A file that is not a recording, such as a policy or labels. The same stored size applies. */
export function loadFile(path: string): Promise<Buffer> {
  return readBounded(path, (bytes) => checkFileSize(path, bytes));
}

/**
 * A header with the signal files beside it, as one zip. Equal files give equal bytes, and so the same recording id.
 * A file that is absent is left for the reader to name. Only the header's own folder is looked in.
 */
async function gatherWfdb(path: string, header: Uint8Array): Promise<Uint8Array> {
  const present = (await readdir(dirname(path))).sort();
  const files: Record<string, Uint8Array> = { "record.hea": header };
  let total = header.length;
  for (const name of new Set(parseWfdbHeader(header).signals.map(({ file }) => file))) {
    const found = present.includes(name) ? name : present.find((other) => other.toLowerCase() === name.toLowerCase());
    if (found === undefined || found === basename(path)) continue;
    files[name] = await readBounded(join(dirname(path), found), (bytes) => {
      if (total + bytes > LIMITS.unpackedBytes)
        throw new RecordingError(
          `The record's files are over the limit of ${mebibytes(LIMITS.unpackedBytes)} together.`,
        );
    });
    total += files[name].length;
  }
  // A zip holds local time, so this date is the same in every zone.
  return zipSync(files, { level: total > LIMITS.storedBytes ? 1 : 0, mtime: new Date(2000, 0, 1) });
}

/** The bytes that `analyze` reads and `upload` sends for a path. */
export async function loadInput(path: string): Promise<Uint8Array> {
  const bytes = await readBounded(path, checkStoredSize);
  return isWfdbHeader(bytes) ? gatherWfdb(path, bytes) : bytes;
}
