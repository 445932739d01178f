import { readReadingsCsv } from "./csv.ts";
import type { Log, LogOptions } from "./log.ts";

/** Reads a log of past readings from bytes or a stream. Throws a `TableError` if it holds none that can be read. */
export async function readLog(file: Uint8Array | AsyncIterable<Uint8Array>, options: LogOptions = {}): Promise<Log> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of file instanceof Uint8Array ? [file] : file) chunks.push(chunk);
  const readings = await readReadingsCsv(Buffer.concat(chunks), options);
  return { format: "table", readings, columns: [], notes: [], problems: [] };
}
