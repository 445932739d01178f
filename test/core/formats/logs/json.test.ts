import { describe, expect, it } from "vitest";
import { healthRecord, outline, read, readOutlines, toHealthExport } from "./support.ts";

const ROWS = [
  { date: "2026-05-21T07:05:00Z", systolic: 132, diastolic: 84, pulse: 62 },
  { date: "2026-05-22T19:30:00Z", systolic: 184, diastolic: 102, pulse: 71 },
];
const EXPECTED = ["2026-05-21 07:05 132/84 62", "2026-05-22 19:30 184/102 71"];
const KEYS = Object.keys(ROWS[0]);
const SIGNS = KEYS.slice(1);
const seconds = (date) => Date.parse(date) / 1000;
const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
const eachSign = (write) => SIGNS.flatMap((sign) => ROWS.map((row) => write(sign, row[sign], row.date)));
const column = (key) => ROWS.map((row) => row[key]);
const withingsGroup = ({ date, systolic, diastolic, pulse }, category = 1) => ({
  grpid: 7,
  date: seconds(date),
  created: 1.8e9,
  category,
  measures: [
    { type: 1, value: 80_500, unit: -3 },
    { type: 9, value: 1000 * diastolic, unit: -3 },
    { type: 10, value: 10 * systolic, unit: -1 },
    { type: 11, value: pulse, unit: 0 },
  ],
});

describe("readings in JSON", () => {
  it.each([
    ["a list for each field", mapValues(ROWS[0], (_, key) => column(key))],
    ["a data frame by columns", mapValues(ROWS[0], (_, key) => ({ ...column(key) }))],
    [
      "a data frame with dates for its index",
      Object.fromEntries(
        SIGNS.map((sign) => [sign, Object.fromEntries(ROWS.map((row) => [Date.parse(row.date), row[sign]]))]),
      ),
    ],
    ["a data frame by rows", { ...ROWS }],
    ["rows beside their header", { columns: KEYS, index: [0, 1], data: ROWS.map(Object.values) }],
    ["rows under their header", { range: "A1:D3", values: [KEYS, ...ROWS.map(Object.values)] }],
    ["bare rows", ROWS.map(Object.values)],
    ["entries keyed by date", Object.fromEntries(ROWS.map(({ date, ...rest }) => [date, rest]))],
    ["entries keyed by id", { readings: Object.fromEntries(ROWS.map((row, at) => [`-NxAbcdefghijklmnop${at}`, row])) }],
    [
      "lists keyed by day",
      Object.fromEntries(ROWS.map(({ date, ...rest }) => [date.slice(0, 10), [{ time: date.slice(11, 16), ...rest }]])),
    ],
    [
      "a list for each measure",
      Object.fromEntries(SIGNS.map((sign) => [sign, ROWS.map((row) => ({ date: row.date, value: row[sign] }))])),
    ],
    [
      "named lists of measures",
      {
        data: {
          metrics: SIGNS.map((name) => ({ name, data: ROWS.map((row) => ({ date: row.date, qty: row[name] })) })),
        },
      },
    ],
    [
      "a record for each value",
      eachSign((sign, value, date) => ({
        date_from: date,
        date_to: date,
        type: sign === "pulse" ? "HEART_RATE" : `BLOOD_PRESSURE_${sign.toUpperCase()}`,
        value: { __type: "Numeric", numericValue: value },
        source_name: "Cuff",
      })),
    ],
    ["records with names of their own", eachSign((name, result, date) => ({ name, result, date }))],
    [
      "records with LOINC codes",
      eachSign((sign, value, date) => ({
        code: { systolic: "8480-6", diastolic: "8462-4", pulse: "8867-4" }[sign],
        value,
        date,
      })),
    ],
    [
      "measures inside each entry",
      ROWS.map((row) => ({ date: row.date, values: SIGNS.map((name) => ({ name, value: row[name] })) })),
    ],
    [
      "Withings' groups",
      {
        status: 0,
        body: {
          updatetime: 1.8e9,
          timezone: "UTC",
          offset: 0,
          measuregrps: [...ROWS.map((row) => withingsGroup(row)), withingsGroup({ ...ROWS[0], date: "2026-01-01" }, 2)],
        },
      },
    ],
    [
      "DynamoDB's items",
      { Items: ROWS.map((row) => mapValues(row, (value, key) => ({ [key === "date" ? "S" : "N"]: String(value) }))) },
    ],
    [
      "MongoDB's export",
      ROWS.map((row) =>
        mapValues(row, (value, key) =>
          key === "date" ? { $date: { $numberLong: String(Date.parse(value)) } } : { $numberInt: String(value) },
        ),
      ),
    ],
    [".NET's dates", ROWS.map((row) => ({ ...row, date: `/Date(${Date.parse(row.date)})/` }))],
    ["Firestore's times", ROWS.map((row) => ({ ...row, date: { _seconds: seconds(row.date), _nanoseconds: 0 } }))],
    [
      "values with their units",
      ROWS.map((row) => ({
        ...row,
        ...Object.fromEntries(
          ["systolic", "diastolic"].map((sign) => [
            sign,
            { inKilopascals: row[sign] / 7.5, inMillimetersOfMercury: row[sign] },
          ]),
        ),
      })),
    ],
    [
      "a pair for the pressure",
      ROWS.map(({ date, systolic, diastolic, pulse }) => ({ date, bp: [systolic, diastolic], pulse })),
    ],
    ["pages of lists", [[ROWS[0]], [ROWS[1]]]],
    [
      "days inside months",
      [{ label: "spring", days: ROWS.map((row) => ({ summary: { steps: 900 }, bp: { readings: [row] } })) }],
    ],
    ["NaN", JSON.stringify(ROWS.map((row) => ({ ...row, weight: "?", note: "NaN, }" }))).replaceAll('"?"', "NaN")],
    [
      "Python's quotes",
      JSON.stringify(ROWS.map((row) => ({ ...row, arm: "?" })))
        .replaceAll('"?"', "None")
        .replaceAll('"', "'"),
    ],
    ["last commas and comments", JSON.stringify(ROWS, null, 1).replace("62", "62, // rested").replace(/\n]$/, ",\n]")],
    ["a fence and a comment above", `\`\`\`json\n// exported\n${JSON.stringify(ROWS)}\n\`\`\`\n`],
    ["objects one after another", ROWS.map((row) => JSON.stringify(row, null, 1)).join("\n")],
  ])("are read from %s", async (_, value) => {
    const { readings, problems } = await read(typeof value === "string" ? value : JSON.stringify(value));
    expect([readings.map(outline), problems]).toEqual([EXPECTED, []]);
    expect(readings.map(({ patient }) => patient)).toEqual(["patient", "patient"]);
  });

  it("are read from one group, in the zone of the file", async () => {
    const body = { timezone: "Europe/Paris", measuregrps: [withingsGroup(ROWS[0])] };
    expect(await readOutlines(JSON.stringify({ body }))).toEqual(["2026-05-21 09:05 132/84 62"]);
    expect(await readOutlines(JSON.stringify(body.measuregrps))).toEqual([EXPECTED[0]]);
  });

  it("are read from Google Fit's points", async () => {
    const points = ROWS.map(({ date, systolic, diastolic }) => ({
      fitValue: [{ value: { fpVal: systolic } }, { value: { fpVal: diastolic } }, { value: {} }],
      startTimeNanos: 1e9 * seconds(date),
      dataTypeName: "com.google.blood_pressure",
    }));
    expect(await readOutlines(JSON.stringify({ "Data Points": points }))).toEqual(
      EXPECTED.map((text) => text.slice(0, -3)),
    );
  });

  it("are kept apart under each person's key", async () => {
    const { readings } = await read(JSON.stringify({ ann: { readings: ROWS }, bob: { readings: ROWS } }));
    expect(new Set(readings.map(({ patient }) => patient)).size).toBe(2);
  });
});

it.each(["20260521193000+0200", "202605211930+0200", "2026-05-21T19:30:00+02:00"])(
  "Apple Health's export may write its dates as %s",
  async (time) => {
    const records = [
      ["BloodPressureSystolic", 184],
      ["BloodPressureDiastolic", 102],
      ["HeartRate", 71],
    ].map(([type, value]) => healthRecord(type, value, { time }).replace("sourceName", "source"));
    const watch = healthRecord("HeartRate", 150, { time, source: "Other" }).replace("sourceName", "source");
    expect(await readOutlines(toHealthExport(watch, ...records))).toEqual(["2026-05-21 19:30 184/102 71"]);
  },
);
