import { TableError } from "../csv/errors.ts";
import { asciiAt } from "./binary.ts";

const SIGNATURES: readonly [start: string, what: string, fix: string][] = [
  ["\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook", "Save it as xlsx or CSV."],
  ["fLaC", "FLAC audio", "Save it as WAV."],
  ["OggS", "Ogg audio", "Save it as WAV."],
  ["ID3\x03", "MP3 audio", "Save it as WAV."],
  ["ID3\x04", "MP3 audio", "Save it as WAV."],
  ["MATLAB ", "a MATLAB file", "If it belongs to a WFDB record, give the .hea file."],
  ["%PDF-", "a PDF document", "Export the data as CSV."],
  ["\x89PNG", "a picture", "Export the data as CSV."],
  ["\xff\xd8\xff", "a picture", "Export the data as CSV."],
  ["<?xml", "XML", "Export the data as CSV."],
  ["BZh9", "packed with bzip2", "Use gzip or zip."],
  ["\xfd7zXZ", "packed with xz", "Use gzip or zip."],
  ["7z\xbc\xaf", "packed with 7-Zip", "Use gzip or zip."],
  ["\x28\xb5\x2f\xfd", "packed with Zstandard", "Use gzip or zip."],
];

/** Refuses, by name, an empty file and the formats that people send by mistake. */
export function refuseForeign(bytes: Uint8Array): void {
  if (bytes.length === 0) throw new TableError("The file is empty.");
  const head = asciiAt(bytes, 0, 8);
  for (const [start, what, fix] of SIGNATURES)
    if (head.startsWith(start)) throw new TableError(`The file is ${what}, which is not supported. ${fix}`);
}
