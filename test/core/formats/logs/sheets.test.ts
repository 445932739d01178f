import { describe, expect, it } from "vitest";
import { readReadingsCsv } from "../../../../shared/core/formats/logs/csv.ts";
import { outline, read } from "./support.ts";

const DAYS = ["2026-05-13", "2026-05-14", "2026-05-15", "2026-05-16"];
const CALM = ["118,72,61", "120,75,58", "114,70,65", "123,79,60"];
const HIGH = ["132,84,62", "126,78,71", "196,108,80", "140,87,73"];
const joined = (values) => values.replace(",", "/");
const lines = (...parts) => `${parts.flat().join("\n")}\n`;
const eachDay = (write) => DAYS.map((day, at) => write(day, CALM[at], HIGH[at]));
const systolicsOf = ({ readings }) =>
  Object.fromEntries(
    Object.entries(Object.groupBy(readings, ({ patient }) => patient)).map(([name, own]) => [
      name,
      own.map(({ systolic }) => systolic).join(),
    ]),
  );

describe("two people on one sheet", () => {
  const beside = eachDay((day, calm, high) => `${day},${calm},${high}`);
  const SIX = "Date,Sys,Dia,Pulse,Sys,Dia,Pulse";
  const stacked = (above) =>
    lines(
      above("Ann"),
      eachDay((day, calm) => `${day},${calm}`),
      "",
      above("Bob"),
      eachDay((day, _, high) => `${day},${high}`),
    );

  it.each([
    ["above their columns", lines("Our readings,,,,,,", ",Ann,,,Bob,,", SIX, beside)],
    ["over the middle of their columns", lines(",,Ann,,,Bob,", ",,,,,,", SIX, beside)],
    ["above comments", lines(",Ann,,,Bob,,", "# Exported", "# by Sheets", SIX, beside)],
    [
      "with their date last",
      lines(
        "Ann,,,Bob,,,",
        "Sys,Dia,Pulse,Sys,Dia,Pulse,Date",
        eachDay((day, calm, high) => `${calm},${high},${day}`),
      ),
    ],
    [
      "in forms over their blocks",
      lines(
        "Name:,Ann,,,Name:,Bob,,",
        "Date,Sys,Dia,Pulse,Date,Sys,Dia,Pulse",
        eachDay((day, calm, high) => `${day},${calm},${day},${high}`),
      ),
    ],
    ["beside a title", lines("Family,Ann,,,Bob,,", SIX, beside)],
    ["beside the date's heading", lines("Date,Ann,,,Bob,,", SIX.replace("Date", ""), beside)],
    ["over every column", lines(",Ann,Ann,Ann,Bob,Bob,Bob", SIX, beside)],
    [
      "over blocks with their own dates",
      lines(
        "Ann,,,,,Bob,,,",
        "Date,Sys,Dia,Pulse,,Date,Sys,Dia,Pulse",
        eachDay((day, calm, high) => `${day},${calm},,${day},${high}`),
      ),
    ],
    ["before each heading", lines("Date,Ann Sys,Ann Dia,Ann Pulse,Bob Sys,Bob Dia,Bob Pulse", beside)],
    ["after each heading", lines("Date,Sys (Ann),Dia (Ann),Pulse (Ann),Sys (Bob),Dia (Bob),Pulse (Bob)", beside)],
    [
      "as the only headings",
      lines(
        "Date,Ann,Bob",
        eachDay((day, calm, high) => `${day},${joined(calm).slice(0, -3)},${joined(high).slice(0, -3)}`),
      ),
    ],
    [
      "as owners",
      lines(
        "Date,Ann's BP,Ann's pulse,Bob's BP,Bob's pulse",
        eachDay((day, calm, high) => `${day},${joined(calm)},${joined(high)}`),
      ),
    ],
    [
      "in a column of each block",
      lines(
        "Date,Name,Sys,Dia,Pulse,Name,Sys,Dia,Pulse",
        eachDay((day, calm, high) => `${day},Ann,${calm},Bob,${high}`),
      ),
    ],
    ["above tables that are stacked", stacked((name) => [name, "Date,Sys,Dia,Pulse"])],
    ["in a line of a form", stacked((name) => [`Name:,${name},,`, "Date,Sys,Dia,Pulse"])],
    [
      "between the rows",
      lines(
        "Date,Sys,Dia,Pulse",
        stacked((name) => `${name},,,`),
      ),
    ],
  ])("are kept apart when named %s", async (_, file) => {
    const log = await read(file);
    expect(systolicsOf(log)).toEqual({ Ann: "118,120,114,123", Bob: "132,126,196,140" });
    expect(log.problems).toEqual([]);
    expect(log.notes.join()).not.toMatch(/names nobody/);
  });

  it.each([
    ["Person A", "Person B"],
    ["User 1", "User 2"],
    ["Mum", "Dad"],
    ["Max", "Jan"],
    ["Adam", "Eve"],
    ["Mr Lee", "Mrs Lee"],
  ])("may be %s and %s", async (left, right) => {
    const log = await read(lines(`,${left},,,${right},,`, SIX, beside));
    expect(Object.keys(systolicsOf(log))).toEqual([left, right]);
    expect(log.readings.filter(({ patient }) => patient === right).map(({ pulse }) => pulse)).toEqual([62, 71, 80, 73]);
  });

  it("may be numbered in their headings", async () => {
    const header = `Date,${["User 1", "User 2"].flatMap((user) => ["Sys", "Dia", "Pulse"].map((sign) => `${user} ${sign}`))}`;
    expect(systolicsOf(await read(lines(header, beside)))["User 2"]).toBe("132,126,196,140");
  });

  it("each keep their own symptoms", async () => {
    const file = lines(",Ann,,,Bob,,", "Date,Sys,Dia,Notes,Sys,Dia,Notes", "2026-05-13,118,72,,150,90,chest pain");
    expect((await read(file)).readings.map(({ symptoms }) => symptoms)).toEqual([undefined, ["chest-pain"]]);
  });

  it.each([
    ["Left arm", "Right arm"],
    ["Before tablets", "After tablets"],
    ["Home", "Clinic"],
    ["Week 1", "Week 2"],
    ["March", "April"],
    ["Morning", "Evening"],
    ["Reading 1", "Reading 2"],
  ])("are not made of %s and %s", async (left, right) => {
    expect(Object.keys(systolicsOf(await read(lines(`,${left},,,${right},,`, SIX, beside))))).toEqual(["patient"]);
    expect(
      Object.keys(systolicsOf(await read(stacked((name) => [name === "Ann" ? left : right, "Date,Sys,Dia,Pulse"])))),
    ).toEqual(["patient"]);
  });

  it.each([
    ["Name:,Ann,,,Doctor:,Roe,", SIX],
    [",Ann,,,Hillside,,", "Date,Sys AM,Dia AM,HR AM,Sys PM,Dia PM,HR PM"],
  ])("are not made of the title %s", async (title, header) => {
    expect(Object.keys(systolicsOf(await read(lines(title, header, beside))))).toEqual(["patient"]);
  });

  it("are not made of a title and a remark", async () => {
    const rows = eachDay((day, calm) => `${day},${calm}`).toSpliced(2, 0, "Holiday,,,");
    expect(Object.keys(systolicsOf(await read(lines("Ann", "Date,Sys,Dia,Pulse", rows))))).toEqual(["patient"]);
  });
});

describe("a row that sums up others", () => {
  const HEADER = "Date,Sys,Dia,Pulse";
  const rows = eachDay((day, _, high) => `${day},${high}`);

  it.each([
    ["under empty rows", [rows, ",,,", ",,,", ",149,89,72"]],
    ["straight under them", [rows, ",148.5,89.25,71.5"]],
    ["with its fractions cut off, and no pulse", [rows, ",148,89,"]],
    ["with the highest, the lowest and the sum", [rows, ",149,89,72", ",196,108,80", ",126,78,62", ",594,357,286"]],
    ["as a median", [rows, ",,,", ",136,85.5,72"]],
    ["above them", [",149,89,72", rows]],
    ["after each part", [rows.slice(0, 2), ",129,81,67", rows.slice(2), ",168,98,77"]],
    ["under a label that is not known", [rows, "Snitt,149,89,72"]],
  ])("is left out and named %s", async (_, parts) => {
    const file = lines(HEADER, ...parts);
    const log = await read(file);
    expect([systolicsOf(log), log.problems]).toEqual([{ patient: "132,126,196,140" }, []]);
    expect(log.notes.join()).toMatch(/sums up other rows is left out: line/);
    expect(await readReadingsCsv(Buffer.from(file))).toHaveLength(4);
  });

  it("is not made of a day's second reading, even an equal one", async () => {
    const log = await read(lines(HEADER, rows.toSpliced(3, 0, ",196,108,80", ",181,101,77")));
    expect(systolicsOf(log)).toEqual({ patient: "132,126,196,196,181,140" });
  });

  it("is not made of one of many such readings that equals the mean by chance", async () => {
    const seconds = [",151,93,70", ",125,80,66", ",140,88,66", ",144,90,70", ",139,81,77", ",131,85,64"];
    const file = lines(HEADER, rows[0], seconds.slice(0, 1), ",142,89,66", seconds.slice(1), rows.slice(1));
    expect((await read(file)).readings).toHaveLength(11);
  });

  it("counts, and is named, if it does not add up", async () => {
    const { readings, notes } = await read(lines(HEADER, rows, ",,,", ",190,115,72"));
    expect([readings.length, notes.join()]).toEqual([5, expect.stringMatching(/may be a summary: line 7/)]);
  });
});

describe("a slip in typing", () => {
  const withRow = (row) =>
    lines(
      "Date,Time,Sys,Dia,Pulse,Comment,,",
      HIGH.map((values, at) => (at === 2 ? row : `${13 + at}.05.2026,08:10,${values},,,`)),
    );

  it.each([
    "15.05,2026,08:10,196,108,80,,",
    "15,05.2026,08:10,196,108,80,,,",
    "15.05.2026,08,10,196,108,80,,",
    "15.05.2026,08:10,,196,108,80,,",
    "15.05.2026,08:10,196,,108,80,,",
    ",15.05.2026,08:10,196,108,80,,",
    "15.05.2026,08:10,196,0,108,80,,",
    "15.05.2026,08:10,19,6,108,80,,",
    "15.05.2026,08:10,196,1,08,80,,",
    "15.05.2026,08:10,196.108,80,,,,",
    "15.05.2026,08:10,196 108,80,,,,",
    "15.05.2026,08:10,196/108,80,,,,",
    "15.05.2026,08:10,196,108.80,,,,",
    "15.05.2026,08:10;196,108,80,,,",
  ])("that moves the cells of %s is named and put right", async (row) => {
    const { readings, problems, notes } = await read(withRow(row));
    expect(readings.map(outline)[2]).toBe("2026-05-15 08:10 196/108 80");
    expect([...problems.map(({ line }) => `line ${line}`), ...notes].join()).toContain("line 4");
  });

  it("that leaves out the time does not make a pressure of the pulse", async () => {
    const { readings, problems } = await read(withRow("15.05.2026,135,108,80,,,,"));
    expect([outline(readings[2]), problems[0].line]).toEqual(["2026-05-15 00:00 135/108 80", 4]);
  });

  it("that has no one way back costs its row", async () => {
    const { readings, problems } = await read(withRow("15.05.2026,08:10,19,6,8,80,,"));
    expect([readings.length, problems]).toMatchObject([3, [{ line: 4, kept: false }]]);
  });

  it.each([
    ".196,108,80",
    "19.6,108,80",
    "1966,108,80",
    "-196,108,80",
    "196,10.8,80",
    "196,1088,80",
    "196,108,1.52",
    "108,196,80",
    "196,,80",
    "19,108,80",
    "196,0,80",
    "196,0,0",
    "196,Err,80",
  ])("in the values %s is named, and moves no cell", async (values) => {
    const { readings, problems, notes } = await read(withRow(`15.05.2026,08:10,${values},,,`));
    const [systolic, diastolic, pulse] = values.split(",").map((text) => (/\d/.test(text) ? Number(text) : undefined));
    expect([readings[2].systolic, readings[2].diastolic, readings[2].pulse]).toEqual([systolic, diastolic, pulse]);
    expect([...problems.map(({ line }) => `line ${line}`), ...notes].join()).toContain("line 4");
  });
});
