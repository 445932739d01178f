import { RecordingError } from "../recording/errors.ts";
import type { Hints } from "../recording/hints.ts";
import { gunzip, isGzip } from "./bytes/archive.ts";
import { toUtf8 } from "./bytes/encoding.ts";
import { refuseForeign } from "./bytes/foreign.ts";
import { edfFormat } from "./edf/format.ts";
import { jsonFormat } from "./json/format.ts";
import { dropPreface } from "./json/values.ts";
import type { Format, Source } from "./source.ts";
import { tableFormat } from "./text/format.ts";
import { openSignalsFormat } from "./text/opensignals.ts";
import { wavFormat } from "./wav/format.ts";
import { wfdbHeaderFormat } from "./wfdb/format.ts";
import { zipFormat } from "./zip/format.ts";

const BINARY_FORMATS: readonly Format[] = [zipFormat, edfFormat, wavFormat];

/** These are given the file as UTF-8. What none of them recognises is read as a delimited table. */
const TEXT_FORMATS: readonly Format[] = [jsonFormat, openSignalsFormat, wfdbHeaderFormat];

/** A gzipped file in a zip, or the reverse. */
const MOST_WRAPPINGS = 2;

export async function readSource(bytes: Uint8Array, hints: Hints, wrappings = 0): Promise<Source> {
  const readInner = (inner: Uint8Array): Promise<Source> => {
    if (wrappings === MOST_WRAPPINGS) throw new RecordingError("The file is packed again and again. Pack it once.");
    return readSource(inner, hints, wrappings + 1);
  };
  if (isGzip(bytes)) return readInner(gunzip(bytes));
  refuseForeign(bytes);
  const binary = BINARY_FORMATS.find((format) => format.matches(bytes));
  if (binary) return binary.read(bytes, hints, readInner);
  const text = dropPreface(toUtf8(bytes));
  return (TEXT_FORMATS.find((format) => format.matches(text)) ?? tableFormat).read(text, hints, readInner);
}
