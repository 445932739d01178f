import { isUtf8 } from "node:buffer";
import { TableError } from "../csv/errors.ts";
import { asciiAt, bufferOf } from "./binary.ts";

const MOST_HALVINGS = 17;

/** By its mark, or by the zero that fills every other byte of Latin text. */
export function utf16Order(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const head = asciiAt(bytes, 0, 16);
  if (/^([\t-~]\0){8}/.test(head)) return "utf-16le";
  return /^(\0[\t-~]){8}/.test(head) ? "utf-16be" : undefined;
}

export function decodeAs(bytes: Uint8Array, encoding: string): Buffer {
  const decoder = new TextDecoder(encoding);
  // Streaming avoids a shortcut in some Node releases that reads windows-1252 as Latin-1.
  return Buffer.from(decoder.decode(bytes, { stream: true }) + decoder.decode());
}

/** Halves the text at a line break until a part is UTF-8 or has none in it: pasted rows can differ in encoding. */
function decodeMixedLines(text: Buffer, depth = 0): Buffer {
  if (isUtf8(text)) return text;
  const middle = text.length >> 1;
  const cut = text.lastIndexOf("\n", middle) + 1 || text.indexOf("\n", middle) + 1;
  const hasUtf8 = /[\xc2-\xef][\x80-\xbf]/.test(text.toString("latin1"));
  if (!hasUtf8 || cut === 0 || cut === text.length || depth === MOST_HALVINGS) return decodeAs(text, "windows-1252");
  return Buffer.concat([text.subarray(0, cut), text.subarray(cut)].map((half) => decodeMixedLines(half, depth + 1)));
}

/** Text as UTF-8 with no byte-order mark. The encoding is the mark's, else UTF-8 if valid, else windows-1252. */
export function toUtf8(bytes: Uint8Array): Buffer {
  if (/^(\xff\xfe\0\0|\0\0\xfe\xff)/.test(asciiAt(bytes, 0, 4)))
    throw new TableError("UTF-32 text is not supported. Save the file as UTF-8.");
  const utf16 = utf16Order(bytes);
  if (utf16) return decodeAs(bytes, utf16);
  if (asciiAt(bytes, 0, 3) === "\xef\xbb\xbf") return bufferOf(bytes).subarray(3);
  if (isUtf8(bytes)) return bufferOf(bytes);
  if (bytes.subarray(0, 1024).some((byte) => byte < 9))
    throw new TableError(
      "The file is not text, and not in a known binary format. For a WFDB record, give its .hea file.",
    );
  return decodeMixedLines(bufferOf(bytes));
}
