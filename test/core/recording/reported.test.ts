import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { salvageStatement } from "../../../shared/core/formats/json/salvage.ts";
import { readRecording } from "../../../shared/core/formats/read.ts";
import { hintsSchema } from "../../../shared/core/recording/hints.ts";
import { mergeReported } from "../../../shared/core/recording/reported.ts";
import { collectSymptoms } from "../../../shared/core/recording/symptoms.ts";

const PLACES = {
  "a file": async (reported) => (await readRecording(Buffer.from(JSON.stringify({ reported })))).reported,
  "the hints": async (reported) => hintsSchema.parse({ reported }).reported,
  "hints given to the library": async (reported) =>
    (await readRecording(Buffer.from('{"format": 1}'), { reported })).reported,
  "a file cut short": async (reported) =>
    salvageStatement(Buffer.from(`{"reported": ${JSON.stringify(reported)}, "channels": [{"sam`)).reported,
};
const pressure = { systolic: 128, diastolic: 80 };

describe.each(Object.entries(PLACES))("a reading in %s", (_place, read) => {
  it.each([
    [
      { systolic: 26.4, diastolic: 16.3, pulse: 70, unit: "kPa" },
      { systolic: 198, diastolic: 122, pulse: 70 },
    ],
    [
      { SYS: "24.0", DIA: "16.0", Unit: "KPA" },
      { systolic: 180, diastolic: 120 },
    ],
    ...["mm[Hg]", "mm Hg.", "ｍｍＨｇ"].map((unit) => [{ ...pressure, unit }, pressure]),
    ...["heartRate", "heart_rate", "HR", "pulseRate", "bpm"].map((name) => [
      { ...pressure, [name]: 34 },
      { ...pressure, pulse: 34 },
    ]),
    [{ ...pressure, pulse: "" }, pressure],
    [
      { ...pressure, pulse: null, heartRate: 34 },
      { ...pressure, pulse: 34 },
    ],
    [
      { hr: 90, ...pressure, pulse: 60 },
      { ...pressure, pulse: 60, unread: ["hr"] },
    ],
    [
      { ...pressure, pulse: "--" },
      { ...pressure, unread: ["pulse"] },
    ],
    [{ systolic: 205 }, { systolic: 205, diastolic: 0 }],
    [
      { systolic: "E1", diastolic: 125 },
      { systolic: 0, diastolic: 125, unread: ["systolic"] },
    ],
    [
      { ...pressure, spo2: 88, extra: { a: 1 }, user: "2", average: true },
      { ...pressure, user: 2, average: true, unread: ["extra", "spo2"] },
    ],
    [
      { flags: ["position", "low-battery", "BODY_MOVEMENT"], ihb: true, cuffLoose: false, ...pressure },
      { ...pressure, flags: ["body-movement", "position", "irregular-pulse"], unread: ["flag low-battery"] },
    ],
  ])("reads %j", async (written, expected) => {
    expect(await read(written)).toEqual(expected);
  });
});

it("refuses an unknown unit by name, and keeps the numbers for the rules", async () => {
  const reported = { systolic: 220, diastolic: 130, unit: "psi" };
  await expect(PLACES["the hints"](reported)).rejects.toThrow(/psi/);
  await expect(PLACES["a file"](reported)).rejects.toMatchObject({
    message: expect.stringMatching(/"psi".*kPa/),
    reported: { systolic: 220, diastolic: 130 },
  });
});

it("names a field of the reading that stands outside it", async () => {
  const { reported } = await readRecording(Buffer.from(JSON.stringify({ reported: pressure, heartRate: 34 })));
  expect(reported.unread).toEqual(["heartRate outside reported"]);
});

it("names pressures that stand beside the signals, with no reading for them to be part of", async () => {
  const channels = [{ type: "cuff", unit: "mmHg", rateHz: 50, samples: Array(500).fill(150) }];
  const { reported } = await readRecording(Buffer.from(JSON.stringify({ ...pressure, channels })));
  expect(reported.unread).toEqual(["diastolic outside reported", "systolic outside reported"]);
});

it.each([
  { systolic: "198 mmHg", diastolic: "122mmHg", pulse: "70 bpm" },
  { systolic: { value: 198 }, diastolic: { value: "122", unit: "mm[Hg]" }, pulse: { value: 70, unit: "/min" } },
  { systolic: "26.4 kPa", diastolic: { value: 16.3, unit: "kPa" }, pulse: 70 },
])("reads values that bring their unit: %j", async (written) => {
  const { reported } = await readRecording(Buffer.from(JSON.stringify({ reported: written })));
  expect(reported).toEqual({ systolic: 198, diastolic: 122, pulse: 70 });
});

it("spells plain hints as they always were, so that a recording keeps its id", () => {
  expect(JSON.stringify(hintsSchema.parse({ reported: { pulse: 60, diastolic: 80, systolic: 120 } }))).toBe(
    '{"reported":{"systolic":120,"diastolic":80,"pulse":60}}',
  );
});

it("reads any hints to the same text a second time, as the command line and then the server do", () => {
  const key = fc.oneof(fc.constantFrom("systolic", "dia", "hr", "user", "flags", "unread", "average"), fc.string());
  const value = fc.oneof(fc.integer({ min: 0, max: 300 }), fc.jsonValue({ maxDepth: 1 }));
  fc.assert(
    fc.property(fc.dictionary(key, value), value, (reported, symptoms) => {
      const once = hintsSchema.safeParse({ reported, symptoms });
      fc.pre(once.success);
      const text = JSON.stringify(once.data);
      expect(JSON.stringify(hintsSchema.parse(JSON.parse(text)))).toBe(text);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it("fills a file's reading from the hints, and keeps the flags of both", () => {
  const file = { systolic: 205, diastolic: 0, flags: ["position"] };
  expect(mergeReported(file, { systolic: 120, diastolic: 110, pulse: 70, flags: ["cuff-loose"] })).toEqual({
    systolic: 205,
    diastolic: 110,
    pulse: 70,
    flags: ["cuff-loose", "position"],
  });
});

it.each([
  [["Chest pain", "chest_pain"], ["chest-pain"]],
  ["dizziness, tired", ["dizziness", "tired"]],
  ["slept badly, again", ["slept badly, again"]],
  [{ fainting: true, weakness: false }, ["fainting"]],
  [[], undefined],
  [["", null], undefined],
])("reads the symptoms %j", (written, expected) => {
  expect(collectSymptoms(written)).toEqual(expected);
});

it("never cuts a known symptom from an overlong list", () => {
  const symptoms = collectSymptoms([...Array.from({ length: 500 }, (_, at) => `${at}`.padEnd(900, "x")), "confusion"]);
  expect([symptoms[0], symptoms.length, symptoms[1].length]).toEqual(["confusion", 20, 500]);
});

it("salvages the whole symptoms of a list that is cut short", () => {
  expect(salvageStatement(Buffer.from('{"symptoms": ["chest-pain", "dizz')).symptoms).toEqual(["chest-pain"]);
});
