import { gzipSync } from "node:zlib";
import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { TableError } from "../../../../shared/core/formats/csv/errors.ts";
import { readLog } from "../../../../shared/core/formats/logs/read.ts";
import { toText, toXlsx, zip } from "../../../support/forms.ts";
import { edits, MUTATION_RUNS, mutate } from "../mutate.ts";
import { fhirPanel, healthPressures, healthRecord, read, toBundle, toHealthExport, toPieces } from "./support.ts";

const readingsAtRandom = fc
  .uniqueArray(
    fc.record({
      minute: fc.integer({ min: 0, max: 400 * 1440 }),
      diastolic: fc.integer({ min: 50, max: 130 }),
      pulsePressure: fc.integer({ min: 25, max: 110 }),
      pulse: fc.integer({ min: 32, max: 170 }),
    }),
    { minLength: 1, maxLength: 12, selector: ({ minute }) => minute >> 2 },
  )
  .map((rows) =>
    rows.map(({ minute, diastolic, pulsePressure, pulse }) => ({
      time: Date.UTC(2025, 0, 1, 0, minute),
      systolic: diastolic + pulsePressure,
      diastolic,
      pulse,
    })),
  );

const HEADINGS = [
  ["Date", "Time", "Systolic (mmHg)", "Diastolic (mmHg)", "Pulse (bpm)"],
  ["date", "time", "upper", "lower", "beats"],
  ["Datum", "Uhrzeit", "SYS", "DIA", "Herzfrequenz"],
  ["日付", "時刻", "収縮期血圧", "拡張期血圧", "心拍数"],
];
const format = (locale, options) => new Intl.DateTimeFormat(locale, { ...options, timeZone: "UTC" }).format;
const DATES = ["en-US", "en-GB", "de", "fr", "pl", "ja"].map((locale) => format(locale, { dateStyle: "long" }));
const CLOCKS = [
  ...["en-US", "de", "fi", "ko"].map((locale) => format(locale, { timeStyle: "short" })),
  (time) => new Date(time).toISOString().slice(11, 16).replace(":", ""),
];

const sheets = fc.record({
  headings: fc.constantFrom(...HEADINGS),
  writeDate: fc.constantFrom(...DATES),
  writeClock: fc.constantFrom(...CLOCKS),
  order: fc.shuffledSubarray([0, 1, 2, 3, 4, 5, 6], { minLength: 7 }),
  delimiter: fc.constantFrom(",", ";", "\t", "|"),
  title: fc.constantFrom("", "Export\n\n", "Name,Ann\n"),
  note: fc.constantFrom("", "tired", "a, b; c", "slept 7 h"),
});

function toSheet(readings, { headings, writeDate, writeClock, order, delimiter, title, note }) {
  const rows = readings.map(({ time, systolic, diastolic, pulse }, at) => [
    writeDate(time),
    writeClock(time),
    systolic,
    diastolic,
    pulse,
    note,
    at + 100,
  ]);
  const quoted = [[...headings, "Notes", "No."], ...rows].map((row) => order.map((at) => `"${row[at]}"`));
  return title + toText(quoted, delimiter);
}

function toHealth(readings) {
  const stamped = readings.map((reading) => [
    reading,
    { time: `${new Date(reading.time).toISOString().slice(0, 19).replace("T", " ")} +0000` },
  ]);
  return toHealthExport(
    ...stamped.map(([{ pulse }, when]) => healthRecord("HeartRate", pulse, when)),
    ...stamped.map(([{ systolic, diastolic }, when]) => healthPressures(systolic, diastolic, when)),
  );
}

describe("any readings", () => {
  it("are read back from a sheet of any language, order and delimiter", async () => {
    const property = fc.asyncProperty(readingsAtRandom, sheets, async (readings, sheet) => {
      expect(await read(toSheet(readings, sheet))).toMatchObject({ readings, problems: [] });
    });
    await fc.assert(property, MUTATION_RUNS);
  });

  it("are read back from Apple Health's export, however its stream is cut", async () => {
    const packings = fc.constantFrom(
      (bytes) => bytes,
      gzipSync,
      (bytes) => zip({ "export.xml": bytes }),
    );
    const property = fc.asyncProperty(
      readingsAtRandom,
      packings,
      fc.integer({ min: 20, max: 3000 }),
      async (readings, pack, size) => {
        expect(await readLog(toPieces(pack(toHealth(readings)), size))).toMatchObject({ readings, problems: [] });
      },
    );
    await fc.assert(property, { ...MUTATION_RUNS, numRuns: MUTATION_RUNS.numRuns / 3 });
  });

  it("survive a spoilt row among them, which is named unless it is still read", async () => {
    const rowOf = ({ time, systolic, diastolic, pulse }) =>
      `${new Date(time).toISOString()},${systolic},${diastolic},${pulse}\n`;
    const property = fc.asyncProperty(readingsAtRandom, edits, async (readings, changes) => {
      const spoilt = mutate("2025-06-01T08:00:00Z,193,107,78", changes)
        .toString("latin1")
        .replace(/[^ -~]/g, "?");
      const log = await read(`Date,Sys,Dia,Pulse\n${rowOf(readings[0])}${spoilt}\n${readings.map(rowOf).join("")}`);
      expect(log.readings.filter(({ line }) => line > 3)).toMatchObject(readings);
      const lines = [...log.readings, ...log.problems].map(({ line }) => line);
      if (/\d/.test(spoilt)) expect(lines.includes(3) || /line 3\b/.test(log.notes.join())).toBe(true);
    });
    await fc.assert(property, MUTATION_RUNS);
  });
});

describe("a mutated log is read to sound numbers or refused with a cause", () => {
  const health = toHealth([{ time: 1.8e12, systolic: 184, diastolic: 102, pulse: 71 }]);

  it.each([
    [
      "an app's export",
      "Datum;Zeit;Zeitzone;Sys;Dia;Puls;IHB;Modus\n21 Mai 2026;19:30;Europe/Rome;184;102;71;ja;Mittelwert\n;7h05;+02:00;132;84;62;-;\n",
    ],
    ["two readings a row", "Pressures 2026\nDate,Morning,,Evening,\n,BP,HR,BP,HR\n21 May,132/84,62,184/102,71\n"],
    ["no header", "2026-05-21 7:05 am 132 84 62\n2026-05-21 7:30 pm 184 102 71\n"],
    ["one value a row", "type,date,value\nsys,1779347100,132\ndia,1779347100,84\n"],
    [
      "a workbook",
      toXlsx([
        ["Date", "Sys", "Dia"],
        [46_163.5, 184, 102],
      ]),
    ],
    ["JSON", '[{"date":"2026-05-21","sys":184,"dia":102}]'],
    ["FHIR", toBundle(fhirPanel(184, 102))],
    ["Apple Health", health],
    ["Apple Health, gzipped", gzipSync(health)],
    ["Apple Health, zipped", zip({ "a.txt": "a", "export.xml": health })],
  ])("%s", async (_, file) => {
    expect((await read(file)).readings).not.toEqual([]);
    const property = fc.asyncProperty(edits, async (changes) => {
      const outcome = await read(mutate(file, changes), { timeZone: "Europe/London" }).catch((error) => error);
      if (outcome instanceof Error) {
        expect(outcome).toBeInstanceOf(TableError);
        expect(outcome.message).not.toMatch(/\p{Cc}|.{1000}/u);
        return;
      }
      for (const { time, utcOffsetMinutes = 0, systolic = 0, diastolic = 0, pulse = 0 } of outcome.readings)
        expect([new Date(time).getTime(), utcOffsetMinutes, systolic, diastolic, pulse].every(Number.isFinite)).toBe(
          true,
        );
    });
    await fc.assert(property, MUTATION_RUNS);
  });
});
