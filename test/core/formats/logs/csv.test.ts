import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { readReadingsCsv } from "../../../../shared/core/formats/logs/csv.ts";
import { toXlsx } from "../../../support/forms.ts";

const HEADER = "patient,time,systolic,diastolic,pulse,verdict";
const CSV = `${HEADER}\nZoë,2026-02-13 19:05,128,82,66,reliable\n`;
const TIME = Date.parse("2026-02-13T19:05:00Z");

const read = (file, options) => readReadingsCsv(Buffer.from(file), options);
const withTimes = (...times) => [HEADER, ...times.map((time) => `a,"${time}",128,82,66,reliable`)].join("\n");
const instantsOf = async (times, options) =>
  (await read(withTimes(...times), options)).map(({ time }) => new Date(time).toISOString().slice(0, 16));

describe("the readings file", () => {
  it.each([
    ["commas", CSV],
    ["semicolons, CRLF and a byte-order mark", `\ufeff${CSV.replaceAll(",", ";").replaceAll("\n", "\r\n")}`],
    ["spaces", CSV.replaceAll(",", " ")],
    ["UTF-16", Buffer.from(`\ufeff${CSV.replaceAll(",", "\t")}`, "utf16le")],
    ["windows-1252", Buffer.from(CSV, "latin1")],
    ["two encodings", Buffer.concat([Buffer.from("Export \xe9\n", "latin1"), Buffer.from(CSV)])],
    ["a decomposed accent", CSV.normalize("NFD")],
    ["gzip", gzipSync(CSV)],
    ["titles, comments and totals", `Clinic, March\n\n${CSV}# 2 checked\n,,,,,\n${HEADER}\nAverage,,128,82,66,\n`],
    [
      "synonyms and two time columns",
      'Quality;HR (bpm);DIA;Sys BP [mmHg];Time;Date;Patient ID;Note\nReliable;66;82,0;128 mmHg;7:05 PM;13.02.2026;Zoë;"a;\nb"',
    ],
    ["one pressure column", "Name,Date,BP,Pulse,Verdict\nZoë,13 Feb 2026 19:05,128/82,66,reliable"],
    ["kPa", "patient,time,sys,dia,pulse,verdict\n,,kPa,kPa,,\nZoë,2026-02-13 19:05,17.065,10.932,66,reliable"],
    ["a workbook", toXlsx([["Notes"]], [HEADER.split(","), ["Zoë", new Date(TIME), 128, 82, 66, "reliable"]])],
  ])("is read with %s", async (_, file) => {
    expect(await read(file)).toEqual([
      {
        patient: "Zoë",
        time: TIME,
        systolic: 128,
        diastolic: 82,
        pulse: 66,
        verdict: "reliable",
        line: expect.any(Number),
      },
    ]);
  });

  it("keeps a row with missing values, a patient who looks like a comment, and the offset as written", async () => {
    expect(await read(`${HEADER},rhythm\n\n#12,2026-02-14T05:05+10:00,190,,n/a,,Irregular\n`)).toEqual([
      {
        patient: "#12",
        time: TIME,
        utcOffsetMinutes: 600,
        systolic: 190,
        verdict: "unverified",
        rhythm: "irregular",
        line: 3,
      },
    ]);
  });

  it.each([
    "2026-02-13T19:05:00.000Z",
    "2026-02-13 14:05:00 -0500",
    "2026-02-14 00:35+05:30",
    "2026/2/13 19:05",
    "20260213T190500Z",
    "13/02/2026 19:05",
    "2/13/26 7:05 pm",
    "13.02.2026, 19.05",
    "13-Feb-2026 19:05:00 UTC",
    "February 13th, 2026 at 7:05 p.m.",
    "Fri, 13 Feb 2026 19:05:00 GMT",
    "Sat Feb 14 2026 05:05:00 GMT+1000 (Australian Eastern Standard Time)",
    String(TIME),
    String(TIME / 1000),
    "46066.795139",
  ])("reads the time %s", async (time) => {
    expect((await read(withTimes(time)))[0].time).toBe(TIME);
  });

  it("settles day and month by another row or by the option", async () => {
    expect(await instantsOf(["01/02/2026 12:00 am", "13/02/2026"])).toEqual(["2026-02-01T00:00", "2026-02-13T00:00"]);
    expect(await instantsOf(["01/02/2026 12:00 pm"], { dateOrder: "mdy" })).toEqual(["2026-01-02T12:00"]);
  });

  it("follows the zone's clock changes", async () => {
    const times = [
      "2026-03-08 01:30",
      "2026-03-08 02:30",
      "2026-03-08 07:00",
      "2026-11-01 01:30",
      "2026-11-01 07:00",
      "2026-07-01 07:00Z",
    ];
    expect(await instantsOf(times, { timeZone: "America/New_York" })).toEqual([
      "2026-03-08T06:30",
      "2026-03-08T07:30",
      "2026-03-08T11:00",
      "2026-11-01T05:30",
      "2026-11-01T12:00",
      "2026-07-01T07:00",
    ]);
  });

  it.each([
    ["an ambiguous date", withTimes("01/01/2026", "01/02/2026"), /Line 3: "01\/02\/2026" is ambiguous.*--date-order/],
    ["both orders", withTimes("13/02/2026", "02/13/2026"), /Line 2 has the day first.*line 3/],
    ["a day that does not exist", withTimes("2026-02-30 08:00"), /Line 2.*calendar/],
    ["a zone's abbreviation", withTimes("2026-02-13 08:00 CST"), /Line 2.*not a date and time/],
    ["a reading with no time", withTimes(""), /Line 2: the time is empty/],
    ["a reading with no patient", CSV.replace("Zoë", ""), /Line 2: the patient is empty/],
    ["another code page", Buffer.from(CSV.replace("Zoë", "\xc8\xe2\xe0\xed"), "latin1"), /Line 2.*UTF-8/],
    ["a word for a number", CSV.replace("128", "high"), /Line 2: the systolic is "high"/],
    ["an unknown verdict", CSV.replace(",reliable", ",maybe"), /Line 2: the verdict is "maybe"/],
    ["a row cut short", CSV.slice(0, -14), /Line 2: it has 4 cells/],
    ["an unquoted comma", CSV.replace("Zoë", "Lee, Zoë"), /Line 2: it has 7 cells/],
    ["a missing column", CSV.replace("diastolic", "other"), /line 1 has no diastolic column/],
    ["a column twice", CSV.replace("pulse", "sys"), /both name the systolic/],
    ["two sheets of readings", toXlsx([HEADER.split(",")], [HEADER.split(",")]), /2 sheets/],
  ])("is refused for %s", async (_, file, message) => {
    await expect(read(file)).rejects.toThrow(message);
  });
});
