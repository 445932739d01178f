import { gzipSync } from "node:zlib";
import { Zip, ZipDeflate } from "fflate";
import { describe, expect, it } from "vitest";
import { readLog } from "../../../../shared/core/formats/logs/read.ts";
import { zip } from "../../../support/forms.ts";
import {
  fhirMeasure,
  fhirObservation,
  fhirPanel,
  healthPressures,
  healthRecord,
  outline,
  read,
  readOutlines,
  toBundle,
  toHealthExport,
  toPieces,
} from "./support.ts";

const READING = "2026-05-21 19:30 184/102 71";

/** As a phone writes it: each file's size follows its data. */
function zipAsStream(files) {
  const pieces = [];
  const archive = new Zip((_, piece) => pieces.push(piece));
  for (const [name, bytes] of Object.entries(files)) {
    const entry = new ZipDeflate(name);
    archive.add(entry);
    entry.push(Buffer.from(bytes), true);
  }
  archive.end();
  return Buffer.concat(pieces);
}

describe("Apple Health's export", () => {
  const correlation = (...pair) =>
    ` <Correlation type="HKCorrelationTypeIdentifierBloodPressure">\n${healthPressures(...pair)} </Correlation>\n`;
  const file = toHealthExport(
    healthRecord("HeartRate", 150, { source: "Ann’s Watch" }),
    healthRecord("HeartRate", 71),
    healthRecord("HeartRate", 170, { time: "2026-05-21 12:00:00 +0200" }),
    healthRecord("StepCount", 900),
    healthPressures(184, 102),
    healthPressures(184, 102, { source: "Another app" }),
    correlation(184, 102),
  );
  const folder = {
    "health/export_cda.xml": `<?xml version="1.0"?><ClinicalDocument>${"x".repeat(99_999)}`,
    "health/Exportar.xml": file,
    "health/route.gpx": "<gpx/>",
  };

  it.each([
    ["plain", file],
    ["gzipped", gzipSync(file)],
    ["zipped", zip(folder)],
    ["zipped with no compression", zip(folder, { level: 0 })],
    ["zipped as a stream", zipAsStream(folder)],
  ])("gives each reading once, with the cuff's own pulse, when %s", async (_, bytes) => {
    for (const size of [7, 1000, bytes.length]) {
      if (size === 7 && bytes.length > 9999) continue;
      const { readings, problems, columns } = await readLog(toPieces(bytes, size));
      expect(readings).toMatchObject([{ time: Date.parse("2026-05-21T17:30Z"), line: 15 }]);
      expect([readings.map(outline), problems]).toEqual([[READING], []]);
      expect(columns.slice(2).map(({ detail }) => detail)).toEqual(["the 1 of 3 that are a cuff's", "1"]);
    }
  });

  it("pairs readings of one time as their correlations do", async () => {
    const singles = [
      healthRecord("BloodPressureSystolic", 184),
      healthPressures(120, 70),
      healthRecord("BloodPressureDiastolic", 102),
    ];
    const outlines = await readOutlines(toHealthExport(...singles, correlation(184, 102), correlation(120, 70)));
    expect(outlines.map((text) => text.slice(17))).toEqual(["184/102", "120/70"]);
  });

  it("names a bad record and an early end, and keeps the rest", async () => {
    const { readings, problems } = await read(
      toHealthExport(healthPressures(184, "x"), healthRecord("HeartRate", 71)).subarray(0, -20),
    );
    expect(readings.map(outline)).toEqual(["2026-05-21 19:30 184/-"]);
    expect(problems).toMatchObject([{ line: 7, message: /diastolic is "x mmHg"/ }, { message: /breaks off/ }]);
  });

  it.each([
    ["no pressure", toHealthExport(healthRecord("HeartRate", 71)), /holds no blood pressure/],
    ["a zip cut short", zipAsStream({ "export.xml": file }).subarray(0, 300), /truncated or corrupt/],
    [
      "a changed digit in its zip",
      Buffer.from(zip({ "export.xml": file }, { level: 0 }).toString("latin1").replace('"184"', '"134"'), "latin1"),
      /checksum/,
    ],
  ])("is refused with %s", async (_, bytes, message) => {
    await expect(read(bytes)).rejects.toThrow(message);
  });
});

describe("FHIR", () => {
  const pulse = fhirObservation(fhirMeasure("8867-4", 71, "/min"));

  it.each([
    ["a panel and a heart rate", toBundle({ resourceType: "Patient" }, pulse, fhirPanel(184, 102))],
    [
      "an Observation for each value",
      toBundle(fhirObservation(fhirMeasure("8462-4", 102)), pulse, fhirObservation(fhirMeasure("8480-6", 184))),
    ],
    ["one resource a line", [fhirPanel(184, 102), pulse].map((resource) => JSON.stringify(resource)).join("\n")],
    ["bundles in a bundle", toBundle(JSON.parse(toBundle(fhirPanel(184, 102))), pulse)],
  ])("is read as %s", async (_, file) => {
    const { readings } = await read(file);
    expect(readings.map(outline)).toEqual([READING]);
    expect(readings[0]).toMatchObject({ patient: "a1", utcOffsetMinutes: 120, verdict: "unverified" });
  });

  it("converts kPa, obeys status and labels, and accounts for every entry", async () => {
    const { readings, notes, problems, columns } = await read(
      toBundle(
        fhirPanel(0, 0, {
          component: [fhirMeasure("8480-6", 24, "kPa"), fhirMeasure("8462-4", 12, "kPa")],
          meta: { security: [{ code: "RELIABLE" }] },
        }),
        fhirPanel(250, 130, { status: "entered-in-error" }),
        fhirPanel(130, 80, { component: "none" }),
        fhirObservation(fhirMeasure("29463-7", 90, "kg")),
        { ...pulse, subject: { reference: "Patient/b2" } },
      ),
    );
    expect(readings).toMatchObject([{ systolic: 180, diastolic: 90, verdict: "reliable" }]);
    expect(readings[0].pulse).toBeUndefined();
    expect(notes.join()).toMatch(/entered-in-error is left out: entry 2.*no pressure beside it is left out: entry 5/);
    expect(problems).toMatchObject([{ line: 3, kept: false }]);
    expect(columns).toContainEqual({ heading: "29463-7", detail: "1 resource" });
  });

  it.each([
    [toBundle(pulse), /no Observation of blood pressure/],
    [toBundle(fhirPanel(184, 102)).slice(0, -9), /invalid or cut short/],
  ])("is refused where it has no reading", async (file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });
});
