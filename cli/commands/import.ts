import type { Command } from "commander";
import type { ImportAnswer, PastReadingRequest } from "../../shared/backend/api/routes/device/readings.ts";
import { MOST_IMPORTED_AT_ONCE } from "../../shared/backend/pipeline/ingest/limits.ts";
import { messageOf } from "../../shared/core/error-text.ts";
import { quote } from "../../shared/core/formats/csv/quote.ts";
import type { Log, LogOptions } from "../../shared/core/formats/logs/log.ts";
import { isoTime } from "../../shared/core/time/days.ts";
import { type Connection, callApi } from "../client.ts";
import { addConnectionOptions } from "../options/connection.ts";
import { addLogOptions, loadLog, printLogReport } from "../options/log.ts";
import { printJson, showProgress } from "../output.ts";

type ImportOptions = Connection & LogOptions & { patient?: string; dryRun?: boolean; json?: boolean };

type LogReading = Log["readings"][number];

const MOST_NAMES_SHOWN = 10;

/** A device's token is one patient's, so a log of several must never be loaded whole. */
function chooseReadings({ readings }: Log, patient: string | undefined): LogReading[] {
  const names = [...new Set(readings.map((reading) => reading.patient))];
  if (patient === undefined ? names.length <= 1 : names.includes(patient))
    return readings.filter((reading) => (patient ?? reading.patient) === reading.patient);
  const listed = `${names.slice(0, MOST_NAMES_SHOWN).map(quote).join(", ")}${names.length > MOST_NAMES_SHOWN ? " and more" : ""}`;
  throw new Error(`The log holds the readings of ${listed}. Choose one with --patient.`);
}

function toRequest({
  time,
  systolic,
  diastolic,
  pulse,
  rhythm,
  flags = [],
  symptoms,
  verdict,
}: LogReading): PastReadingRequest {
  const allFlags = [...new Set([...flags, ...(rhythm === "irregular" ? ["irregular-pulse"] : [])])];
  return {
    recordedAt: isoTime(time),
    reported: { systolic, diastolic, pulse, flags: allFlags.length > 0 ? allFlags : undefined },
    symptoms,
    discarded: verdict === "unreliable" || undefined,
  };
}

async function sendReadings(connection: Connection, readings: LogReading[]): Promise<ImportAnswer["items"]> {
  const items: ImportAnswer["items"] = [];
  try {
    while (items.length < readings.length) {
      showProgress(`Imported ${items.length} of ${readings.length}`);
      const batch = readings.slice(items.length, items.length + MOST_IMPORTED_AT_ONCE).map(toRequest);
      items.push(...(await callApi<ImportAnswer>(connection, "POST", "/v1/imports", { readings: batch })).items);
    }
  } catch (cause) {
    const progress = `${items.length} of ${readings.length} readings are loaded. Run the command again to add the rest`;
    throw new Error(`${progress}. ${messageOf(cause)}`, { cause });
  } finally {
    showProgress();
  }
  return items;
}

async function importLog(file: string, options: ImportOptions): Promise<void> {
  const device = await callApi<{ timeZone: string }>(options, "GET", "/v1/device");
  const timeZone = options.timeZone ?? device.timeZone;
  const log = await loadLog(file, { ...options, timeZone });
  printLogReport(log);
  const chosen = chooseReadings(log, options.patient);
  // The reader marks an average only where its parts are in the log. The baseline is learnt oldest first.
  const readings = chosen.filter(({ average }) => !average).sort((left, right) => left.time - right.time);
  const [first, last] = [readings.at(0), readings.at(-1)].map((reading) => reading && isoTime(reading.time));
  const summary = { file, timeZone, readings: readings.length, first, last, averages: chosen.length - readings.length };
  const items = options.dryRun ? undefined : await sendReadings(options, readings);
  const added = items?.filter((item) => item.added).length;
  const outcome = items && added !== undefined ? { added, alreadyThere: items.length - added } : undefined;
  if (options.json) return printJson({ ...summary, ...outcome });
  const period = first && last ? `, from ${first.slice(0, 10)} to ${last.slice(0, 10)}` : "";
  console.log(`Readings in the log: ${readings.length}${period}. Local times are read in ${timeZone}.`);
  if (summary.averages > 0) console.log(`Averages of those readings, left out: ${summary.averages}.`);
  console.log(outcome ? `Added: ${outcome.added}. Already there: ${outcome.alreadyThere}.` : "Nothing was loaded.");
}

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .description("load a patient's past readings from a log, so that their baseline is ready")
    .argument("<file>")
    .option("--patient <name>", "whose readings to take, from a log of several patients")
    .option("--dry-run", "say how the log is read, and load nothing");
  addLogOptions(
    addConnectionOptions(command, "the patient's device"),
    "the IANA time zone of times with no UTC offset (default: the patient's)",
  );
  command.action((file: string) => importLog(file, command.optsWithGlobals()));
}
