import { messageOf } from "../../error-text.ts";
import { RecordingError } from "../../recording/errors.ts";
import { quote } from "../csv/quote.ts";

/** JSON.parse takes up to 100 bytes of memory for a value, so those that are not samples are bounded. */
const MOST_OUTLINE_VALUES = 2 ** 21;
const CHUNK_BYTES = 2 ** 18;
const [QUOTE, COMMA, OPEN_ARRAY, BACKSLASH, CLOSE_ARRAY, OPEN_OBJECT] = Buffer.from('",[\\]{');

/** Where the samples of one channel lie in the text: between brackets, or between quotes. */
export interface SampleRange {
  start: number;
  end: number;
  base64: boolean;
}

function truncationError(text: Buffer): RecordingError {
  return new RecordingError(`The JSON is truncated: it ends at byte ${text.length}, before the recording is closed.`);
}

function findEndOfString(text: Buffer, opening: number): number {
  for (let at = text.indexOf(QUOTE, opening + 1); at >= 0; at = text.indexOf(QUOTE, at + 1)) {
    let escapes = 0;
    while (text[at - 1 - escapes] === BACKSLASH) escapes++;
    if (escapes % 2 === 0) return at;
  }
  throw truncationError(text);
}

/** The value after a key, if the key is "samples" and the value a string or a flat array with no string in it. */
function findSamplesAfter(text: Buffer, opening: number, closing: number): SampleRange | undefined {
  if (closing - opening !== 8 || text.toString("latin1", opening + 1, closing).toLowerCase() !== "samples")
    return undefined;
  const [lead, bracket] = /^\s*:\s*(["[])/.exec(text.toString("latin1", closing + 1, closing + 200)) ?? [];
  if (!lead) return undefined;
  const start = closing + 1 + lead.length;
  if (bracket === '"') return { start, end: findEndOfString(text, start - 1), base64: true };
  for (let end = start; end < text.length; end++) {
    const byte = text[end];
    if (byte === CLOSE_ARRAY) return { start, end, base64: false };
    if (byte === QUOTE || byte === OPEN_ARRAY || byte === OPEN_OBJECT) return undefined;
  }
  throw truncationError(text);
}

function syntaxError(text: Buffer, outline: string, stretches: SampleRange[], cause: unknown): RecordingError {
  const message = messageOf(cause);
  const position = Number(/at position (\d+)/.exec(message)?.[1] ?? Number.NaN);
  if (message.includes("end of JSON") || position >= outline.trimEnd().length) return truncationError(text);
  const before = outline.slice(0, position || 0);
  const restored = [...before.matchAll(/\{"stretch":(\d+)\}/g)].reduce((sum, [mark, index]) => {
    const stretch = stretches[Number(index)];
    return sum + (stretch ? stretch.end - stretch.start + 2 - mark.length : 0);
  }, Buffer.byteLength(before));
  const fault = message.replace(/( in JSON)? at position.*| is not valid JSON/s, "");
  return new RecordingError(
    `The JSON is invalid${position >= 0 ? ` at byte ${restored}` : ""}: ${fault.slice(0, 120)}.`,
    { cause },
  );
}

/** Parses all but the samples, each run of which becomes `{stretch: index}`. They can then be counted before they are read. */
export function parseOutline(text: Buffer): { outline: unknown; stretches: SampleRange[] } {
  const stretches: SampleRange[] = [];
  let outline = "";
  let copied = 0;
  let values = 0;
  for (let at = 0; at < text.length; at++) {
    const byte = text[at];
    if (byte !== QUOTE && byte !== COMMA && byte !== OPEN_ARRAY && byte !== OPEN_OBJECT) continue;
    if (++values > MOST_OUTLINE_VALUES)
      throw new RecordingError(
        `Apart from its samples, the JSON is over the limit of ${MOST_OUTLINE_VALUES} keys and values.`,
      );
    if (byte !== QUOTE) continue;
    const closing = findEndOfString(text, at);
    const stretch = findSamplesAfter(text, at, closing);
    if (stretch) {
      outline += `${text.toString("utf8", copied, stretch.start - 1)}{"stretch":${stretches.push(stretch) - 1}}`;
      copied = stretch.end + 1;
    }
    at = stretch?.end ?? closing;
  }
  outline += text.toString("utf8", copied);
  try {
    return { outline: JSON.parse(outline), stretches };
  } catch (cause) {
    throw syntaxError(text, outline, stretches, cause);
  }
}

export function countValues(text: Buffer, { start, end }: SampleRange): number {
  let commas = 0;
  for (let at = start; at < end; at++) if (text[at] === COMMA) commas++;
  return commas > 0 || text.toString("latin1", start, end).trim() !== "" ? commas + 1 : 0;
}

const isSample = (value: unknown): boolean => value === null || typeof value === "number";

function parseValues(chunk: string): (number | null)[] | undefined {
  try {
    // Python writes NaN, which is not JSON, for a missing sample.
    const values = JSON.parse(`[${chunk.replaceAll("NaN", "null")}]`);
    return values.length > 0 && values.every(isSample) ? values : undefined;
  } catch {
    return undefined;
  }
}

/** Reads an array of numbers a piece at a time, so that memory stays near the size of the result. */
export function readValues(text: Buffer, { start, end }: SampleRange, length: number, what: string): Float64Array {
  const samples = new Float64Array(length);
  for (let at = start, count = 0; count < length; ) {
    const comma = text.subarray(0, end).indexOf(COMMA, at + CHUNK_BYTES);
    const chunk = text.toString("latin1", at, comma < 0 ? end : comma);
    const values = parseValues(chunk);
    if (!values) {
      const cells = chunk.split(",");
      const bad = cells.findIndex((cell) => !parseValues(cell));
      throw new RecordingError(
        `${what}.samples.${count + bad} is ${quote(cells[bad].trim())}. Write a number, or null for a gap.`,
      );
    }
    for (const value of values) samples[count++] = value ?? Number.NaN;
    at += chunk.length + 1;
  }
  return samples;
}
