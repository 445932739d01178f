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
import { edits, MUTATION_RUNS, mutate } from "./mutate.ts";
import { channel, read } from "./support.ts";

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
    [
      "a watch's ECG",
      `Date,2026-12-01 08:05:00 +1000\nRate,512 hertz\n\nLead,Lead I\nUnit,µV\n\n${"1,25\n-3,5\n".repeat(9)}`,
    ],
    ["BIOPAC", `a.acq\n50 msec/sample\n1 channels\nECG\nmV\nsec,CH1,\n,9 samples,\n${"0.1,0.25,\n".repeat(9)}`],
    ["LabChart", `Interval=\t0.05 s\nExcelDateTime=\t46000.5\nChannelTitle=\tECG\n${"0.1\t0.25\n".repeat(9)}`],
    [
      "packets",
      toText([["time_ms", "ecg"], ...rows.slice(1).map((row, at) => [at % 4 ? "" : 50 * at + (at % 3), row[2]])]),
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
      for (const { type, rateHz, offsetSeconds = 0, samples } of outcome.channels) {
        expect(samples.length / rateHz).toBeGreaterThan(0);
        expect(offsetSeconds + samples.length / rateHz).toBeLessThanOrEqual(
          type === "ecg" ? LIMITS.ecgSeconds : LIMITS.durationSeconds,
        );
        expect(samples.includes(Infinity) || samples.includes(-Infinity)).toBe(false);
      }
    });
    await fc.assert(property, MUTATION_RUNS);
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
    await fc.assert(property, MUTATION_RUNS);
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
    fc.assert(property, MUTATION_RUNS);
  });
});
