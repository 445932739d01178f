import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { TableError } from "../../../shared/core/formats/csv/errors.ts";
import { readReadingsCsv } from "../../../shared/core/formats/logs/csv.ts";
import { readWfdbAnnotations } from "../../../shared/core/formats/wfdb/annotations.ts";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { RecordingError } from "../../../shared/core/recording/errors.ts";
import { LIMITS } from "../../../shared/core/recording/limits.ts";
import {
  toEdf,
  toOpenSignals,
  toRows,
  toText,
  toWav,
  toWfdb,
  toXlsx,
  workbookParts,
  zip,
} from "../../support/forms.ts";
import { channel, read } from "./support.ts";

/** MUTATION_RUNS=20000 searches further. */
const RUNS = { seed: 6, numRuns: Number(process.env.MUTATION_RUNS ?? 150) };

const TOKENS = [
  "",
  "0",
  "-1",
  "99999999",
  "1e308",
  "1e-320",
  "NaN",
  '"',
  ",",
  ";",
  "\n",
  " ",
  "#",
  "[",
  "{",
  "}",
  "\0\0",
  "\xff\xff\xff\x7f",
];

const edits = fc.array(
  fc.record({
    place: fc.oneof(fc.nat(60), fc.nat(1200), fc.nat()),
    text: fc.oneof(
      fc.constantFrom(...TOKENS),
      fc.nat(255).map((byte) => String.fromCharCode(byte)),
    ),
    how: fc.constantFrom("overwrite", "overwrite", "overwrite", "insert", "delete", "cut"),
  }),
  { minLength: 1, maxLength: 4 },
);

function mutate(file, changes) {
  let text = Buffer.from(file).toString("latin1");
  for (const { place, text: token, how } of changes) {
    const at = place % (text.length + 1);
    const rest = {
      overwrite: token + text.slice(at + token.length),
      insert: token + text.slice(at),
      delete: text.slice(at + 3),
      cut: "",
    };
    text = text.slice(0, at) + rest[how];
  }
  return Buffer.from(text, "latin1");
}

const channels = [channel("cuff", "mmHg", 20, 40, (time) => 160 - 50 * time), channel("ecg", "mV", 20, 40, Math.sin)];
const recording = {
  kind: "blood-pressure",
  recordedAt: "2026-12-01T08:05:00+10:00",
  reported: { systolic: 120, diastolic: 80 },
  channels,
};
const rows = [["time (s)", "cuff (mmHg)", "ecg"], ...toRows(channels, 2)];
const dated = rows.map(([time, ...rest], at) => [at ? new Date(1.8e12 + 1000 * time).toISOString() : "time", ...rest]);
const inZip = (files, name) => [files[name], (bytes) => zip({ ...files, [name]: bytes }, { level: 0 })];

describe("a mutated file is read to sound numbers or refused with a cause", () => {
  it.each([
    ["JSON", writeRecording(recording)],
    ["base64 JSON", writeRecording(recording, { encoding: "float32" })],
    ["gzip", gzipSync(writeRecording(recording))],
    ["CSV", `# rate: 20 Hz\n${toText(rows)}`],
    ["CSV with dates", toText(dated, ";")],
    ["UTF-16", Buffer.from(`\ufeff${toText(rows, " ")}`, "utf16le")],
    [
      "OpenSignals",
      toOpenSignals(
        rows.slice(1).map((row, at) => [at, row[2]]),
        ["ECG"],
        100,
      ),
    ],
    ["xlsx", toXlsx(rows)],
    ["xlsx sheet", ...inZip(workbookParts(rows), "xl/worksheets/sheet1.xml")],
    ["EDF+D", toEdf(channels, { onsets: [0, 3] })],
    ["BDF", toEdf(channels, { bdf: true })],
    ["WFDB header", ...inZip(toWfdb(channels, 212), "r.hea")],
    ["WFDB zip", zip(toWfdb(channels))],
    ["PCM WAV", toWav(channels)],
    ["float WAV", toWav(channels, { float: true })],
  ])("%s", async (_, file, wrap = (bytes) => bytes) => {
    const hints = { kind: "cardiac", timeZone: "Europe/London" };
    await read(wrap(Buffer.from(file)), hints);
    const property = fc.asyncProperty(edits, async (changes) => {
      const outcome = await read(wrap(mutate(file, changes)), hints).catch((error) => error);
      if (outcome instanceof Error) {
        expect(outcome).toBeInstanceOf(RecordingError);
        expect(outcome.message).not.toMatch(/^The reader failed|\p{Cc}|.{700}/u);
        return;
      }
      expect(Date.parse(outcome.recordedAt ?? 0)).not.toBeNaN();
      for (const { rateHz, offsetSeconds = 0, samples } of outcome.channels) {
        expect(samples.length / rateHz).toBeGreaterThan(0);
        expect(offsetSeconds + samples.length / rateHz).toBeLessThanOrEqual(LIMITS.durationSeconds);
        expect(samples.includes(Infinity) || samples.includes(-Infinity)).toBe(false);
      }
    });
    await fc.assert(property, RUNS);
  });

  it("readings", async () => {
    const file =
      "patient,time,systolic,diastolic,pulse,verdict\na,2026-12-01T08:05:00+10:00,120,80,60,reliable\nb,13/02/2026 7:05 PM,130,85,,unreliable\nc,1 Feb 2026,1,2,3,\n";
    const property = fc.asyncProperty(edits, async (changes) => {
      const outcome = await readReadingsCsv(mutate(file, changes), { timeZone: "Europe/London" }).catch(
        (error) => error,
      );
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(TableError);
      else
        for (const { time, systolic = 0, diastolic = 0, pulse = 0 } of outcome)
          expect([time, systolic, diastolic, pulse].every(Number.isFinite)).toBe(true);
    });
    await fc.assert(property, RUNS);
  });

  it("WFDB annotations", () => {
    const property = fc.property(fc.uint8Array({ maxLength: 200 }), (bytes) => {
      let annotations = [];
      try {
        annotations = readWfdbAnnotations(Buffer.concat([bytes, Buffer.alloc(3)]), 360);
      } catch (error) {
        expect(error).toBeInstanceOf(RecordingError);
      }
      expect(annotations.every(({ time }) => Number.isFinite(time))).toBe(true);
    });
    fc.assert(property, RUNS);
  });
});
