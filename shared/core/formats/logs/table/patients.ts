import { quote } from "../../csv/quote.ts";
import { leaveOut, type TableColumn } from "../columns/column.ts";
import type { ReadingSlot } from "../columns/slots.ts";
import type { LogEntry } from "../entries.ts";
import { UNNAMED_PATIENT } from "../log.ts";
import type { LogReport } from "../report.ts";

/** Another encoding read as windows-1252: no name has four of its upper half in a row, or a symbol after Ã. */
const OTHER_CODE_PAGE = /[\x80-\xffŒœŠšŸŽžƒˆ˜\u2013-\u2122]{4}|Ã[\x80-\xbf]/;
/** Set by hand: how few repeats a key of rows has, and how many rows or characters show a key that is no number. */
const ROW_KEY = { distinctShare: 0.9, fewestRows: 20, fewestCharacters: 16 };

/** One spelling for each name. */
export function tidyPatient(text: string, line: number, report: LogReport): string {
  if (/^[!-~]*$/.test(text)) return text;
  if (OTHER_CODE_PAGE.test(text))
    report.addProblem(line, `the patient reads as ${quote(text)}. Save the file as UTF-8.`, true);
  return text.normalize().replace(/\s+/g, " ");
}

/** A column called only "id" is the key of the rows, and not of patients, if hardly any of its values comes twice. */
function isRowKey({ heading, rank }: TableColumn, entries: LogEntry[]): boolean {
  if (rank <= 0 || !heading.concepts.has("id")) return false;
  const keys = [...new Map(entries.map(({ line, patient }) => [line, patient])).values()];
  const looksLikeKey = (key: string): boolean => /^\d*$/.test(key) || key.length >= ROW_KEY.fewestCharacters;
  const isDistinct = keys.length > 1 && new Set(keys).size >= ROW_KEY.distinctShare * keys.length;
  return isDistinct && (keys.length >= ROW_KEY.fewestRows || keys.every(looksLikeKey));
}

/** Gives every entry a patient, and leaves out those that could be anyone's. */
export function resolvePatients(entries: LogEntry[], slot: ReadingSlot, report: LogReport, strict = false): LogEntry[] {
  const column = slot.columns.patient;
  if (slot.person) {
    report.addNote(
      `The sheet has people side by side, and each is read as a patient. If they are one person, name its columns with --columns`,
    );
    return entries;
  }
  if (column && isRowKey(column, entries)) leaveOut(column, "it numbers the rows");
  const named = new Set(column?.field ? entries.map(({ patient }) => patient) : []);
  named.delete("");
  if (named.size > 1 || (strict && column?.field)) {
    for (const { patient, line } of entries)
      if (patient === "") report.addProblem(line, "the patient is empty. Name one on every row.", false);
    return entries.filter(({ patient }) => patient !== "");
  }
  const [only = UNNAMED_PATIENT] = named;
  for (const entry of entries) {
    if (named.size === 1 && entry.patient === "")
      report.addNote("A row that names nobody is the one patient's", entry.line);
    entry.patient = only;
  }
  return entries;
}
