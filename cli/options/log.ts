import { stat } from "node:fs/promises";
import { type Command, InvalidArgumentError, Option } from "commander";
import { OversizeError } from "../../shared/core/formats/csv/errors.ts";
import { LOG_FIELDS, type Log, type LogField, type LogOptions } from "../../shared/core/formats/logs/log.ts";
import { readLog } from "../../shared/core/formats/logs/read.ts";
import { PRESSURE_UNITS } from "../../shared/core/formats/logs/units.ts";
import { checkFileSize, streamFile } from "../input.ts";
import { plain } from "../output.ts";

const MOST_PROBLEMS_SHOWN = 50;

function parseField(text: string): LogField | "skip" {
  const field = [...LOG_FIELDS, "skip" as const].find((name) => name === text.trim().toLowerCase());
  if (field) return field;
  throw new InvalidArgumentError(`"${plain(text)}" is not a field. Use one of ${LOG_FIELDS.join(", ")}, or skip.`);
}

/** `date,time,systolic,diastolic`, or `Oben=systolic,4=pulse`. A heading may have commas of its own. */
function parseColumns(text: string, earlier: LogOptions["columns"]): LogOptions["columns"] {
  if (!text.includes("=")) return text.split(",").map(parseField);
  const pairs = [...text.matchAll(/([^=]+)=([^,]*),?/gy)];
  if (pairs.map(([pair]) => pair).join("") !== text)
    throw new InvalidArgumentError("Write each column as HEADING=FIELD, as in Upper=systolic,4=pulse.");
  const named = Object.fromEntries(pairs.map(([, heading, field]) => [heading.trim(), parseField(field)]));
  return Array.isArray(earlier) ? named : { ...(earlier as typeof named), ...named };
}

function parseYear(text: string): number {
  if (!/^(19|20)\d\d$/.test(text)) throw new InvalidArgumentError("Write the year in full, as in 2026.");
  return Number(text);
}

/** The flags of a command that reads a log. Its parsed options are then `LogOptions`. */
export function addLogOptions(
  command: Command,
  timeZoneHelp = "the IANA time zone of times with no UTC offset (default: UTC)",
): Command {
  return command
    .option("--time-zone <zone>", timeZoneHelp)
    .addOption(new Option("--date-order <order>", "how to read a date such as 03/04/2026").choices(["dmy", "mdy"]))
    .option("--year <year>", "the year of the first date, where the dates have none", parseYear)
    .addOption(new Option("--pressure-unit <unit>", "the unit where the file gives none").choices(PRESSURE_UNITS))
    .option("--columns <fields>", "what columns hold: Upper=systolic,4=pulse, or a field for each", parseColumns);
}

/** Streams a log from a path, so that an export of any size fits in memory. */
export async function loadLog(path: string, flags: LogOptions): Promise<Log> {
  const { timeZone, dateOrder, year, pressureUnit, columns } = flags;
  try {
    return await readLog(streamFile(path), { timeZone, dateOrder, year, pressureUnit, columns });
  } catch (error) {
    if (error instanceof OversizeError) checkFileSize(path, (await stat(path)).size);
    throw error;
  }
}

/** Says on standard error how each column was read, what was assumed, and which rows were not read in full. */
export function printLogReport({ format, columns, notes, problems }: Log): void {
  const place = format === "json" || format === "fhir" ? "Entry" : "Line";
  const described = columns.map(({ heading, position, field, detail }) => ({
    field,
    text: `${heading ? `"${heading}"` : `column ${position}`}${field ? ` as ${field}` : ""}${detail ? ` (${detail})` : ""}`,
  }));
  const [read, leftOut] = [described.filter(({ field }) => field), described.filter(({ field }) => !field)].map(
    (some) => some.map(({ text }) => text).join(", "),
  );
  const unshown = problems.slice(MOST_PROBLEMS_SHOWN).map(({ line }) => line);
  const lines = [
    read && `Read: ${read}.`,
    leftOut && `Left out: ${leftOut}.`,
    ...notes,
    ...problems
      .slice(0, MOST_PROBLEMS_SHOWN)
      .map(
        ({ line, message, kept }) => `${place} ${line}: ${message} ${kept ? "The rest is read." : "It is left out."}`,
      ),
    unshown.length > 0 && `Also not read in full: ${[...new Set(unshown)].join(", ")}.`,
  ];
  for (const line of lines) if (line) console.error(plain(line));
}
