import { RecordingError } from "../../recording/errors.ts";
import type { Archive } from "../bytes/archive.ts";
import type { Format, Source } from "../source.ts";
import { isWfdbHeader } from "./header.ts";
import { readWfdb } from "./record.ts";

/** A header alone, so that the refusal names the signal file that it lacks. */
export const wfdbHeaderFormat: Format = {
  matches: isWfdbHeader,
  read: (bytes) => readWfdb(bytes, () => undefined),
};

/** The WFDB record in a zip, if there is one. Its annotation files, and any others, are left alone. */
export function readZippedWfdb(archive: Archive): Source | undefined {
  const headers = [...archive].filter(([path, open]) => /\.hea$/i.test(path) || isWfdbHeader(open()));
  if (headers.length === 0) return undefined;
  if (headers.length > 1)
    throw new RecordingError(`The zip holds ${headers.length} WFDB headers. Send one record a zip.`);
  const [[path, open]] = headers;
  const folder = path.slice(0, path.lastIndexOf("/") + 1);
  // Headers were written on systems that ignore case, and the zip's folders need not be the writer's.
  const byName = new Map([...archive].map(([other, file]) => [other.replace(/.*\//s, "").toLowerCase(), file]));
  return readWfdb(open(), (name) => (archive.get(folder + name) ?? byName.get(name.toLowerCase()))?.());
}
