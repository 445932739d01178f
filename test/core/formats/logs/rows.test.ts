import { describe, expect, it } from "vitest";
import { outline, read, readOutlines } from "./support.ts";

const withDates = (...dates) => ["Date;Sys;Dia", ...dates.map((date) => `${date};130;80`)].join("\n");
const timesOf = async (file, options) => (await readOutlines(file, options)).map((text) => text.slice(0, 16));

describe("a log's times", () => {
  it.each("de fr es it pt nl sv da nb fi pl cs hu ro hr tr el ru uk ja ko zh en-GB en-US".split(" "))(
    "are read for every month as Intl writes them in %s",
    async (locale) => {
      const instants = Array.from({ length: 12 }, (_, month) => Date.UTC(2026, month, 21, 19, 30));
      for (const month of ["long", "short"]) {
        const date = new Intl.DateTimeFormat(locale, { year: "numeric", month, day: "numeric", timeZone: "UTC" });
        const clock = new Intl.DateTimeFormat(locale, { timeStyle: "short", timeZone: "UTC" });
        const rows = instants.map((instant) => `${date.format(instant)};${clock.format(instant)};130;80`);
        const { readings, problems } = await read(["Date;Time;Sys;Dia", ...rows].join("\n"));
        expect(problems).toEqual([]);
        expect(readings.map(({ time }) => time)).toEqual(instants);
      }
    },
  );

  it.each([
    "Donnerstag, 21. Mai 2026 um 19:30 Uhr",
    "jeudi 21 mai 2026 à 19h30",
    "Thu May 21 19:30:00 CEST 2026",
    "2026/05/21 午後7:30",
    "2026年5月21日 19時30分",
    "2026-05-21_19-30-00",
    "202605211930",
    "5/21/2026 7:30p",
    "21.05.2026-19:30",
  ])("include %s", async (date) => {
    expect(await timesOf(withDates(date))).toEqual(["2026-05-21 19:30"]);
  });

  it.each([
    ["Time zone", "2026-05-21 19:30", "Asia/Tokyo", "10:30", 540],
    ["UTC offset", "2026-05-21 19:30", "-04:00", "23:30", -240],
    ["time_offset", "2026-05-21 17:30:00.000", "UTC+0200", "17:30", 120],
    ["TimeOffsetInSeconds", "1779384600", "7200", "17:30", 120],
  ])("obey a column %s", async (heading, date, zone, utc, utcOffsetMinutes) => {
    const { readings } = await read(`Date,${heading},Sys,Dia\n${date},${zone},130,80`, { timeZone: "America/Lima" });
    expect(readings).toMatchObject([{ time: Date.parse(`2026-05-21T${utc}Z`), utcOffsetMinutes }]);
  });

  it("are UTC where their heading says so", async () => {
    const file = "Timestamp (UTC),Sys,Dia\n2026-05-21 19:30,130,80";
    expect(await timesOf(file, { timeZone: "Asia/Tokyo" })).toEqual(["2026-05-21 19:30"]);
  });

  it.each([
    ["12:10", "AM", "00:10"],
    ["12:10", "PM", "12:10"],
    ["2:00", "night", "02:00"],
    ["10:00", "night", "22:00"],
    ["19:30", "PM", "19:30"],
  ])("read %s in the %s as %s", async (clock, period, expected) => {
    expect(await timesOf(`Date,Time,AM/PM,Sys,Dia\n2026-05-21,${clock},${period},130,80`)).toEqual([
      `2026-05-21 ${expected}`,
    ]);
  });

  it("take the order of day and month from the heading, or from the one order that is sorted", async () => {
    expect(await timesOf(withDates("03/04/2026").replace("Date", "Date (DD/MM/YYYY)"))).toEqual(["2026-04-03 00:00"]);
    expect(await timesOf(withDates("03.04.2026"))).toEqual(["2026-04-03 00:00"]);
    const days = ["10/02", "11/02", "12/02", "01/03", "02/03", "03/03"].map((day) => `${day}/2026`);
    const { readings, notes } = await read(withDates(...days));
    expect(outline(readings[0])).toMatch(/^2026-02-10/);
    expect(notes).toContainEqual(expect.stringContaining("read as dmy"));
    await expect(read(withDates(...days.slice(0, 3)))).rejects.toThrow(/--date-order/);
  });

  it("with no year need one, and count on across New Year in either direction", async () => {
    await expect(read(withDates("Dec 30"))).rejects.toThrow(/"Dec 30" has no year.*--year/);
    const yearsOf = async (year, ...dates) =>
      (await timesOf(withDates(...dates), { year })).map((time) => time.slice(0, 4));
    expect(await yearsOf(2025, "30/12", "31/12", "2/1")).toEqual(["2025", "2025", "2026"]);
    expect(await yearsOf(2026, "Jan 3", "Jan 2", "Dec 31", "Dec 30")).toEqual(["2026", "2026", "2025", "2025"]);
  });

  it.each(["0000-00-00 00:00:00", "00.00.0000", "0", "2026-02-30 08:00", "03/04/2026", "yesterday", ""])(
    "keep a reading whose time is %j, after its patient's row before",
    async (date) => {
      const rows = ["a,2026-05-20 08:00,130,80", "b,2026-05-21 08:00,130,80", `a,${date},195,100`];
      const { readings, notes, problems } = await read(["Patient,Date,Sys,Dia", ...rows].join("\n"));
      expect(readings[2]).toMatchObject({ systolic: 195, clock: "missing", time: readings[0].time });
      expect([...notes, ...problems.map(({ line }) => `line ${line}`)].join()).toContain("line 4");
    },
  );
});

describe("a log's values", () => {
  it.each([
    ["Date,Sys,Dia,Unit\n2026-05-21,24,12,kPa\n2026-05-21,180,90,mmHg", {}],
    ["Date,BP (kPa)\n2026-05-21,24.0/12.0", {}],
    ["Date,Tension\n2026-05-21,18/9", { pressureUnit: "cmHg" }],
  ])("are converted in %j", async (file, options) => {
    for (const reading of (await read(file, options)).readings)
      expect(reading).toMatchObject({ systolic: 180, diastolic: 90 });
  });

  it("are refused where all are too low for mmHg, and error codes are left for the rules", async () => {
    await expect(read("Date,Sys,Dia\n2026-05-21,27.2,15.1")).rejects.toThrow(/--pressure-unit kPa/);
    expect((await read("Date,Sys,Dia,Pulse\n2026-05-21,205,2047,0")).readings).toMatchObject([
      { diastolic: 2047, pulse: 0 },
    ]);
  });

  it.each([
    ["Irregular heartbeat detected", "Detected", "Not detected", "irregular-pulse"],
    ["Unregelmäßiger Herzschlag festgestellt", "Ja", "Nein", "irregular-pulse"],
    ["Possible AFib", "true", "-", "irregular-pulse"],
    ["IHB", "♥", "0", "irregular-pulse"],
    ["不規則脈波検出", "検出", "未検出", "irregular-pulse"],
    ["Lichaamsbeweging", "Gedetecteerd", "Niet gedetecteerd", "body-movement"],
    ["Cuff wrap guide", "Loose", "OK", "cuff-loose"],
    ["Cuff OK", "no", "yes", "cuff-loose"],
    ["測定姿勢ガイド", "低い", "正しい", "position"],
    ["Flags", "body-movement", "no body movement", "body-movement"],
  ])("carry the flag under %s", async (heading, raised, clear, flag) => {
    const { readings } = await read(`Date,Sys,Dia,${heading}\n2026-05-21,130,80,${raised}\n2026-05-22,130,80,${clear}`);
    expect(readings.map(({ flags }) => flags)).toEqual([[flag], undefined]);
  });

  it("raise no flag from a posture, a mood, a count or a mark that could mean either", async () => {
    const { readings, notes } = await read(
      "Date,Sys,Dia,Position,Emotion,IHB count,Cuff wrap guide\n2026-05-21,130,80,1,bad,1,yes",
    );
    expect(readings[0].flags).toBeUndefined();
    expect(notes).toContain('An unknown mark under "Cuff wrap guide" raises no flag: line 2.');
  });

  it("carry symptoms, and keep other words as they are", async () => {
    const cells = ["Chest pain; Shortness of breath", "no chest pain", "None", "-"];
    const { readings } = await read(
      ["Date,Sys,Dia,Symptoms", ...cells.map((cell) => `2026-05-21,130,80,${cell}`)].join("\n"),
    );
    expect(readings.map(({ symptoms }) => symptoms)).toEqual([
      ["chest-pain", "breathless"],
      ["no chest pain"],
      undefined,
      undefined,
    ]);
  });

  it("mark an average only where its parts are there", async () => {
    const rows = ["21 08:00,141,84,", "21 08:01,135,84,", "21 08:01,138,84,Average", "22 08:01,190,84,Average"];
    const { readings } = await read(["Date,Sys,Dia,Mode", ...rows.map((row) => `2026-05-${row}`)].join("\n"));
    expect(readings.map(({ average }) => average)).toEqual([undefined, undefined, true, undefined]);
  });
});

describe("a bad row", () => {
  const HEADER = "Name,Date,Time,Sys,Dia,Pulse\na,2026-05-20,08:00,130,80,60\nb,2026-05-20,08:00,130,80,60\n";

  it.each([
    ["an error for one value", "a,2026-05-21,08:00,205,Err,70\n", /diastolic is "Err"/, "2026-05-21 08:00 205/- 70"],
    ["a slip in its time", "a,2026-05-21,8;0,205,99,70\n", /not a time of day/, "2026-05-21 00:00 205/99 70"],
    ["no last cell", "a,2026-05-21,08:00,205,99\n", /5 cells/, "2026-05-21 08:00 205/99"],
    ["a cell too many", "a,2026-05-21,08:00,205,99,70,tired\n", /7 cells/, "2026-05-21 08:00 205/99 70"],
    ["its end cut off", "a,2026-05-21,08:00,205,10", /cut short/, "2026-05-21 08:00 205/-"],
    ["a cell missing before its values", "a,2026-05-21,120,80,66\n", /5 cells/, "2026-05-21 00:00 120/80 66"],
    ["a comma before its values", "Lee, a,2026-05-21,08:00,120,80,66\n", /7 cells/, "2026-05-21 08:00 120/80 66"],
    ["nothing legible", "a,2026-05-21,08:00,high,,\n", /systolic is "high"/, undefined],
    ["no patient among several", ",2026-05-21,08:00,205,99,70\n", /patient is empty/, undefined],
  ])("with %s is named, and costs no other", async (_, row, message, expected) => {
    const { readings, problems } = await read(HEADER + row);
    expect(problems).toEqual([{ line: 4, message: expect.stringMatching(message), kept: expected !== undefined }]);
    expect(readings.slice(2).map(outline)).toEqual(expected ? [expected] : []);
    expect(readings.slice(0, 2).map(({ patient }) => patient)).toEqual(["a", "b"]);
  });

  it("refuses the file only if it is the only kind", async () => {
    await expect(read("Date,Sys,Dia\nsoon,130,80")).rejects.toThrow(/No reading has a usable time\. Line 2: "soon"/);
  });
});

it("a log's report accounts for every column, and every row with a number", async () => {
  const rows = [
    "1,2026-05-21 08:00,17,11,tired,150/95",
    "2,2026-05-22 08:00,,,away,",
    "3,2026-05-23 08:00,17,11,,",
    "Average,,17,11,,",
  ];
  const { columns, notes } = await read(["id,Date,Sys (kPa),Dia (kPa),Notes,Clinic", ...rows].join("\n"));
  expect(columns).toEqual([
    { heading: "id", position: 1, detail: "it numbers the rows" },
    { heading: "Date", position: 2, field: "date" },
    { heading: "Sys (kPa)", position: 3, field: "systolic", detail: "in kPa" },
    { heading: "Dia (kPa)", position: 4, field: "diastolic", detail: "in kPa" },
    { heading: "Notes", position: 5 },
    { heading: "Clinic", position: 6, detail: "its values could be pressures" },
  ]);
  expect(notes.join("\n")).toMatch(/no values is left out: line 3\.\n.*total is left out: line 5\.\n.*read as UTC/);
});
