import { LIMITS } from "../../recording/limits.ts";
import { gunzip, isGzip, isZip, openZip } from "../bytes/archive.ts";
import { bufferOf } from "../bytes/binary.ts";
import { toUtf8 } from "../bytes/encoding.ts";
import { refuseForeign } from "../bytes/foreign.ts";
import { ByteStream, inflateStream, walkZip } from "../bytes/stream.ts";
import { OversizeError, TableError } from "../csv/errors.ts";
import { LOG_LIMITS, mebibytes } from "../csv/limits.ts";
import { dropPreface } from "../json/values.ts";
import { isWorkbook, sheetsAsText } from "../xlsx/sheets.ts";
import { isHealthExport, readHealthExport } from "./apple-health.ts";
import { isJsonLog, parseJsonLog, readTreeLog } from "./json.ts";
import type { Log, LogOptions, TableOptions } from "./log.ts";
import { readLogTables } from "./tables.ts";
import { isXml, parseXml } from "./xml.ts";

const HEAD_BYTES = 1000;
/** A gzipped file in a zip, or the reverse. */
const MOST_WRAPPINGS = 2;

/** Reads a log that is held whole. */
export async function readLogBytes(bytes: Uint8Array, options: TableOptions, wrappings = 0): Promise<Log> {
  if ((isGzip(bytes) || isZip(bytes)) && wrappings > MOST_WRAPPINGS)
    throw new TableError("The file is packed again and again. Pack it once.");
  if (isGzip(bytes)) return readLogBytes(gunzip(bytes), options, wrappings + 1);
  if (isHealthExport(bytes)) return readHealthExport(new ByteStream([bytes]).take());
  if (!isXml(bufferOf(bytes))) refuseForeign(bytes);
  if (!isZip(bytes)) {
    const text = dropPreface(toUtf8(bytes));
    if (isHealthExport(text)) return readLogBytes(text, options);
    if (isXml(text)) return readTreeLog(parseXml(text), options);
    return isJsonLog(text)
      ? readTreeLog(parseJsonLog(text.toString()), options)
      : readLogTables([{ name: "", bytes }], options);
  }
  const archive = openZip(bytes);
  if (isWorkbook(archive))
    return readLogTables(
      sheetsAsText(archive).map((sheet, at) => ({ name: `sheet ${at + 1}`, bytes: sheet })),
      options,
    );
  if (archive.has("content.xml") && archive.has("mimetype"))
    throw new TableError("OpenDocument spreadsheets are not supported. Save it as xlsx or CSV.");
  const [only] = archive.values();
  if (archive.size === 1) return readLogBytes(only(), options, wrappings + 1);
  const health = [...archive].find(([path, open]) => /\.xml$/i.test(path) && isHealthExport(open()));
  if (health) return readLogBytes(health[1](), options, wrappings + 1);
  const tables = [...archive].filter(([path]) => /\.(csv|tsv|txt)$/i.test(path));
  if (tables.length === 0)
    throw new TableError(`The zip holds ${archive.size} files, and no table. Give the readings' file alone.`);
  return readLogTables(
    tables.map(([name, open]) => ({ name, bytes: open() })),
    options,
  );
}

/** An Apple Health export, whether plain, gzipped or in the zip that the phone shares. Its name varies with the language. */
async function findHealthExport(input: ByteStream): Promise<ByteStream | undefined> {
  const head = await input.peek(HEAD_BYTES);
  if (!isZip(head)) {
    const content = isGzip(head) ? new ByteStream(inflateStream(input, "gzip")) : input;
    return isHealthExport(await content.peek(HEAD_BYTES)) ? content : undefined;
  }
  let skipped = 0;
  for await (const { path, content } of walkZip(input)) {
    if (/^(xl\/|\[Content_Types\])/.test(path)) break;
    if (isHealthExport(await content.peek(HEAD_BYTES))) return content;
    for await (const { length } of content.take()) {
      skipped += length;
      if (skipped > LOG_LIMITS.streamedBytes)
        throw new TableError(`The zip unpacks to more than the limit of ${mebibytes(LOG_LIMITS.streamedBytes)}.`);
    }
  }
  return undefined;
}

/**
 * Reads a log of past readings from its bytes or a stream of them. The content decides the format. A row that cannot be
 * read is named among the `problems`. A `TableError` means that nothing could be.
 */
export async function readLog(file: Uint8Array | AsyncIterable<Uint8Array>, options: LogOptions = {}): Promise<Log> {
  const source = new ByteStream(file instanceof Uint8Array ? [file] : file);
  // What the search for an export reads is kept, up to the size that any other log may have.
  let kept: Buffer[] | undefined = [];
  let size = 0;
  async function* keepPieces(): AsyncGenerator<Buffer> {
    for await (const piece of source.take()) {
      size += piece.length;
      if (size > LIMITS.storedBytes) kept = undefined;
      kept?.push(piece);
      yield piece;
    }
  }
  try {
    const input = new ByteStream(keepPieces());
    const health = await findHealthExport(input);
    if (health) {
      kept = undefined;
      return await readHealthExport(health.take());
    }
    while (kept && (await input.readSome()));
    if (!kept)
      throw new OversizeError(`The log is over the limit of ${mebibytes(LIMITS.storedBytes)}. Gzip it, or split it.`);
    return await readLogBytes(Buffer.concat(kept), options);
  } finally {
    await source.close();
  }
}
