import { groupBy } from "../../group-by.ts";
import type { VitalSign } from "../../recording/possible-values.ts";
import { bufferOf } from "../bytes/binary.ts";
import { parseWrittenTime, wallClockMs } from "../csv/dates.ts";
import { TableError } from "../csv/errors.ts";
import { LOG_LIMITS, mebibytes } from "../csv/limits.ts";
import { quote } from "../csv/quote.ts";
import { createAttributeReader } from "../xlsx/parts.ts";
import { findFirstFrom, type LogEntry, PULSE_WITHIN_MS, reportImpossible, toReadings } from "./entries.ts";
import { type Log, UNNAMED_PATIENT } from "./log.ts";
import { checkReadingCount, countOf, LogReport } from "./report.ts";
import { parsePressureUnit, toMmHg } from "./units.ts";

const SIGNS = new Map<string, VitalSign>([
  ["HKQuantityTypeIdentifierBloodPressureSystolic", "systolic"],
  ["HKQuantityTypeIdentifierBloodPressureDiastolic", "diastolic"],
  ["HKQuantityTypeIdentifierHeartRate", "pulse"],
]);
/** Set by hand: far more apps than write to one phone. */
const MOST_SOURCES = 10_000;

const [typeOf, sourceOf, deviceOf, unitOf, startOf, quantityOf] = [
  "type",
  "source(?:Name)?",
  "device",
  "unit",
  "startDate",
  // The first exports give a heart rate as the average of one sample or more.
  "(?:value|average)",
].map(createAttributeReader);

/** The root element follows a long DOCTYPE, which names it too. */
export const isHealthExport = (head: Uint8Array): boolean =>
  /^(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?(<!--[^>]*>\s*)*<(!DOCTYPE )?HealthData\b/.test(
    bufferOf(head).toString("latin1", 0, 1000),
  );

/** What one app wrote. Heart rates can number millions, so each is three plain numbers: time, value and line. */
interface SourceRecords {
  pressures: LogEntry[];
  /** The pairs that a Correlation holds. Each value is also written as a record of its own. */
  correlated: LogEntry[];
  pulses: number[];
}

/** Picks the pressures and heart rates out of the export's tags, and holds nothing else. */
class HealthScanner {
  readonly report = new LogReport();
  readonly sources = new Map<string, SourceRecords>();
  readonly counts = { systolic: 0, diastolic: 0, pulse: 0, other: 0 };
  line = 1;
  isClosed = false;
  #correlation: LogEntry[] | undefined;

  #findSource(tag: string): SourceRecords {
    const name = (sourceOf(tag) ?? "").slice(0, 200);
    let source = this.sources.get(name);
    if (source) return source;
    if (this.sources.size === MOST_SOURCES)
      throw new TableError(`The export is over the limit of ${MOST_SOURCES} apps.`);
    source = { pressures: [], correlated: [], pulses: [] };
    // A copy, since a slice would keep its whole piece of the file in memory.
    this.sources.set(Buffer.from(name, "latin1").toString("latin1"), source);
    return source;
  }

  #readRecord(tag: string): void {
    const sign = SIGNS.get(typeOf(tag) ?? "");
    if (!this.#correlation) this.counts[sign ?? "other"]++;
    // A watch's heart rate is no cuff's pulse.
    if (!sign || (sign === "pulse" && deviceOf(tag)?.includes("model:Watch"))) return;
    const [start = "", text = "", unitText = "mmHg"] = [startOf(tag), quantityOf(tag), unitOf(tag)];
    const written = parseWrittenTime(start.replace(/ ([+-]\d\d)(\d\d)$/, "$1:$2"));
    const time = written ? wallClockMs(written) - 60_000 * (written.utcOffsetMinutes ?? 0) : Number.NaN;
    const [value, unit] = [Number(text.replace(",", ".") || Number.NaN), parsePressureUnit(unitText)];
    if (sign === "pulse") {
      if (Number.isFinite(time + value)) this.#findSource(tag).pulses.push(time, value, this.line);
      return;
    }
    if (!unit || !Number.isFinite(time + toMmHg(value, unit))) {
      this.report.addProblem(
        this.line,
        `the ${sign} is ${quote(`${text} ${unitText}`)} at ${quote(start)}, which cannot be read.`,
        false,
      );
      return;
    }
    const { utcOffsetMinutes } = written ?? {};
    const entry: LogEntry = {
      patient: UNNAMED_PATIENT,
      time,
      utcOffsetMinutes,
      verdict: "unverified",
      part: true,
      line: this.line,
    };
    const source = this.#findSource(tag);
    const pair = this.#correlation?.find((other) => other[sign] === undefined);
    (pair ?? entry)[sign] = toMmHg(value, unit);
    if (pair) return;
    this.#correlation?.splice(0, 1, entry);
    checkReadingCount(source[this.#correlation ? "correlated" : "pressures"].push(entry));
  }

  /** `text` holds whole tags. XML allows no `<` inside one, so that is where each starts. */
  scan(text: string): void {
    let lineEnd = text.indexOf("\n");
    for (let at = text.indexOf("<"); at >= 0; ) {
      const next = text.indexOf("<", at + 1);
      for (; lineEnd >= 0 && lineEnd < at; lineEnd = text.indexOf("\n", lineEnd + 1)) this.line++;
      const tag = text.slice(at, next < 0 ? undefined : next);
      if (tag.startsWith("<Record") && tag.includes(">")) this.#readRecord(tag);
      else if (tag.startsWith("<Correlation")) this.#correlation = /\/>\s*$/.test(tag) ? undefined : [];
      else if (tag.startsWith("</Correlation")) this.#correlation = undefined;
      else if (tag.startsWith("</HealthData")) this.isClosed = true;
      at = next;
    }
    for (; lineEnd >= 0; lineEnd = text.indexOf("\n", lineEnd + 1)) this.line++;
  }
}

/** One app's readings in parts, each once, with the heart rates that it wrote beside them. */
function listParts({ pressures, correlated, pulses }: SourceRecords): LogEntry[] {
  const copies = groupBy(
    correlated.flatMap(({ time, systolic, diastolic }) => [`${time} ${systolic}/`, `${time} /${diastolic}`]),
    (key) => key,
  );
  const single = pressures.filter(
    ({ time, systolic = "", diastolic = "" }) => !copies.get(`${time} ${systolic}/${diastolic}`)?.pop(),
  );
  const parts = [...correlated, ...single].sort((left, right) => left.time - right.time);
  const beside: LogEntry[] = [];
  for (let at = 0; at < pulses.length; at += 3) {
    const [time, pulse, line] = [pulses[at], pulses[at + 1], pulses[at + 2]];
    if (parts[findFirstFrom(parts, time - PULSE_WITHIN_MS)]?.time <= time + PULSE_WITHIN_MS)
      beside.push({ patient: UNNAMED_PATIENT, time, pulse, verdict: "unverified", part: true, line });
  }
  return [...parts, ...beside];
}

/** Reads Apple Health's export.xml piece by piece. A pulse is the heart rate that the same app wrote at the same time. */
export async function readHealthExport(chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>): Promise<Log> {
  const scanner = new HealthScanner();
  const { report, counts } = scanner;
  let [rest, size] = ["", 0];
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > LOG_LIMITS.streamedBytes)
      throw new TableError(`The export is over the limit of ${mebibytes(LOG_LIMITS.streamedBytes)}.`);
    const text = rest + bufferOf(chunk).toString("latin1");
    const cut = Math.max(0, text.lastIndexOf("<"));
    scanner.scan(text.slice(0, cut));
    rest = text.slice(cut);
    if (rest.length > LOG_LIMITS.xmlTagBytes)
      throw new TableError(`Line ${scanner.line}: a tag is over the limit of ${mebibytes(LOG_LIMITS.xmlTagBytes)}.`);
  }
  scanner.scan(rest);
  if (!scanner.isClosed) report.addProblem(scanner.line, "the export breaks off here. Export it again.", false);

  const all = [...scanner.sources.values()].flatMap((source) => toReadings(listParts(source), report));
  // Two apps may each have written the same measurement. The copy with a pulse is kept.
  const readings = [...groupBy(all, ({ time, systolic, diastolic }) => `${time} ${systolic}/${diastolic}`).values()]
    .map((copies) => copies.find(({ pulse }) => pulse !== undefined) ?? copies[0])
    .sort((left, right) => left.line - right.line);
  if (readings.length < all.length)
    report.addNote(`${countOf(all.length - readings.length, "reading")} that the export repeats counted once`);
  if (readings.length === 0) throw report.toError("The Apple Health export holds no blood pressure. ");
  reportImpossible(readings, report);
  const pulses = readings.filter(({ pulse }) => pulse !== undefined).length;
  for (const [heading, field] of SIGNS)
    if (field !== "pulse") report.columns.push({ heading, field });
    else if (counts.pulse > 0)
      report.columns.push({ heading, field, detail: `the ${pulses} of ${counts.pulse} that are a cuff's` });
  if (counts.other > 0) report.columns.push({ heading: "records of other types", detail: String(counts.other) });
  return report.toLog("apple-health", readings);
}
