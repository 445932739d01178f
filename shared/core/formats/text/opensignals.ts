import * as z from "zod";
import { explainIssues, messageOf } from "../../error-text.ts";
import { RecordingError } from "../../recording/errors.ts";
import { parseSignalName } from "../assemble/role-names.ts";
import { asciiAt, bufferOf } from "../bytes/binary.ts";
import { TABLE_LIMITS } from "../csv/limits.ts";
import type { FileSignal, Format } from "../source.ts";
import { readColumns, type SampleColumn } from "./columns.ts";

const END_OF_HEADER = "# EndOfHeader";
const MOST_HEADER_BYTES = 2 ** 18;

const deviceSchema = z.object({
  position: z.number().default(0),
  "sampling rate": z.number(),
  column: z.array(z.string()).min(1).max(TABLE_LIMITS.columns),
  label: z.array(z.string()).default([]),
  sensor: z.array(z.string()).default([]),
  date: z.string().default(""),
  time: z.string().default(""),
});

type OpenSignalsDevice = z.infer<typeof deviceSchema>;

function parseDevices(header: string): OpenSignalsDevice[] {
  let json: unknown;
  try {
    json = JSON.parse(header.slice(header.indexOf("{"), header.lastIndexOf("}") + 1).replace(/[\r\n]+#?/g, ""));
  } catch (cause) {
    throw new RecordingError(`The OpenSignals header, from line 2, is corrupt: ${messageOf(cause)}`, { cause });
  }
  const parsed = z.record(z.string().max(100), deviceSchema).safeParse(json);
  if (!parsed.success) throw new RecordingError(`The OpenSignals header is corrupt: ${explainIssues(parsed.error)}`);
  const devices = Object.values(parsed.data).sort((left, right) => left.position - right.position);
  const columns = devices.flatMap(({ column }) => column).length;
  if (columns === 0 || columns > TABLE_LIMITS.columns)
    throw new RecordingError(`The OpenSignals header lists ${columns} columns.`);
  return devices;
}

/** A column keeps its label if that gives a role, or else takes its sensor's name. An accelerometer's axes come in order. */
function namesOf({ column, label, sensor }: OpenSignalsDevice): string[] {
  const axes = ["accel-x", "accel-y", "accel-z"];
  const sensors = column.map((name) => sensor[label.indexOf(name)] ?? "");
  const isAxis = (at: number): boolean => /^(XYZ|ACC)/.test(sensors[at]);
  if (column.filter((_, at) => isAxis(at)).length === 1) axes.reverse();
  return column.map((name, at) => {
    const { role } = parseSignalName(name);
    if (isAxis(at)) return role?.length === 1 ? `accel-${role}` : role ? name : (axes.shift() ?? name);
    return !role && sensors[at].startsWith("ECG") ? "ECG" : name;
  });
}

/** Each row's sample number, from the wrapping counter that shows where the radio lost samples. */
function sampleNumbers({ values, fault }: SampleColumn): Float64Array {
  const numbers = new Float64Array(values.length);
  const modulus = 2 ** Math.ceil(Math.log2(1 + values.reduce((most, value) => Math.max(most, value || 0), 0)));
  for (let row = 1; row < values.length; row++) {
    const step = fault ? 1 : Math.round((values[row] - values[row - 1] + modulus) % modulus);
    numbers[row] = numbers[row - 1] + Math.max(1, step || 1);
  }
  return numbers;
}

/** The text that PLUX's OpenSignals writes for biosignalsplux and BITalino devices. */
export const openSignalsFormat: Format = {
  matches: (bytes) => /^\s*# ?OpenSignals/.test(asciiAt(bytes, 0, 32)),
  read(bytes) {
    const text = bufferOf(bytes);
    const end = text.subarray(0, MOST_HEADER_BYTES).indexOf(END_OF_HEADER);
    if (end < 0) throw new RecordingError(`The OpenSignals header is truncated: it has no "${END_OF_HEADER}" line.`);
    const header = text.toString("utf8", 0, end);
    const devices = parseDevices(header);
    const names = devices.flatMap(namesOf);
    const start = { offset: end, line: header.split(/\r\n|\r|\n/).length };
    // A spreadsheet may have saved it again with another delimiter.
    const [, mark] = /[\r\n]\d+([,;])/.exec(text.toString("latin1", end, end + 1024)) ?? [];
    const delimiter = mark === "," || mark === ";" ? mark : " ";
    const { columns } = readColumns(text, { delimiter, start, names, preamble: [] }, []);
    const slots = names[0] === "nSeq" ? sampleNumbers(columns[0]) : columns[0].values.map((_, row) => row);
    const length = (slots.at(-1) ?? -1) + 1;
    const [{ "sampling rate": rateHz, date, time }] = devices;
    const signals = columns.map(({ values, fault }, at): FileSignal => {
      const read = (): Float64Array => {
        if (fault) throw fault;
        const samples = new Float64Array(length).fill(Number.NaN);
        for (let row = 0; row < values.length; row++) samples[slots[row]] = values[row];
        return samples;
      };
      return { name: names[at], unit: "raw", rateHz, length, read };
    });
    // OpenSignals may write 09:05:03 as 9:5:3.
    const clock = time.split(".")[0].replace(/\b\d\b/g, "0$&");
    return { signals, startedAt: `${date} ${clock}` };
  },
};
