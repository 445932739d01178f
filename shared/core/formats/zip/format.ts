import { RecordingError } from "../../recording/errors.ts";
import { isZip, openZip } from "../bytes/archive.ts";
import type { Format } from "../source.ts";
import { tableFormat } from "../text/format.ts";
import { readZippedWfdb } from "../wfdb/format.ts";
import { isWorkbook, sheetsAsText } from "../xlsx/sheets.ts";

/** A workbook, a WFDB record, or one file of any other format. */
export const zipFormat: Format = {
  matches: isZip,
  read(bytes, hints, readInner) {
    const archive = openZip(bytes);
    if (isWorkbook(archive)) {
      const sheets = sheetsAsText(archive);
      const largest = sheets.reduce((best, sheet) => (sheet.length > best.length ? sheet : best), Buffer.alloc(0));
      return tableFormat.read(largest, hints);
    }
    if (archive.has("content.xml") && archive.has("mimetype"))
      throw new RecordingError("OpenDocument spreadsheets are not supported. Save it as xlsx or CSV.");
    const record = readZippedWfdb(archive);
    if (record) return record;
    const [only, ...others] = archive.values();
    if (only && others.length === 0) return readInner(only());
    throw new RecordingError(`The zip holds ${archive.size} files and no WFDB header. Send one recording a file.`);
  },
};
