import { TableError } from "../csv/errors.ts";
import type { CsvReading, LogOptions } from "./log.ts";
import { readLogBytes } from "./read.ts";

export type { CsvReading };
export type ReadingsCsvOptions = LogOptions;

/**
 * Past readings in file order, all or nothing: it throws a `TableError` that names the line, the value and the fix for
 * the first row that cannot be read. `readLog` keeps the other rows, and says how it read them.
 */
export async function readReadingsCsv(bytes: Uint8Array, options: ReadingsCsvOptions = {}): Promise<CsvReading[]> {
  const { readings, problems } = await readLogBytes(bytes, { ...options, strict: true });
  if (problems.length > 0) throw new TableError(`Line ${problems[0].line}: ${problems[0].message}`);
  return readings;
}
