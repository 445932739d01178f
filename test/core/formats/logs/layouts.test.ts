import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { dataPath } from "../../../support/data.ts";
import { toXlsx, zip } from "../../../support/forms.ts";
import { describeWithData } from "../../../support/with-data.ts";
import { outline, read, readOutlines } from "./support.ts";

const [MORNING, EVENING] = ["2026-05-21 07:05 132/84 62", "2026-05-21 19:30 184/102 71"];
const AT_USUAL_HOURS = ["2026-05-21 08:00 132/84 62", "2026-05-21 20:00 184/102 71"];
const under = (header, delimiter = ",") =>
  [header, "2026-05-21,07:05,132,84,62", "2026-05-21,19:30,184,102,71"].join("\n").replaceAll(",", delimiter);

/** Node decodes the old code pages and cannot encode them, so each character is searched for. */
function encode(text, codePage) {
  const decoder = new TextDecoder(codePage);
  const pairs = Array.from({ length: 0x8000 }, (_, at) => Buffer.of(0x80 + (at >> 8), at & 255));
  const codes = [...Array.from({ length: 256 }, (_, byte) => Buffer.of(byte)), ...pairs];
  return Buffer.concat([...text].map((character) => codes.find((code) => decoder.decode(code) === character)));
}

describe("a log's headings", () => {
  it.each([
    "Date,Time,SYS(mmHg),DIA(mmHg),PR(BPM)",
    "measurement_date,measurement_time,systolicBloodPressure,diastolic_bp_mmhg,heartRate",
    "Day,Time of day,Top number,Bottom number,Beats per minute",
    "Date (yyyy-mm-dd),Time (24h),Systolic at home (mm Hg),Diastolic at home (mm Hg),Resting heart rate",
    "Messdatum,Uhrzeit,Systolischer Blutdruck,Diastolischer Blutdruck,Herzfrequenz (1/min)",
    "Datum,Tijd,Bovendruk,Onderdruk,Hartslag (spm)",
    "Datum,Tid,Systoliskt tryck (mmHg),Diastoliskt tryck (mmHg),Puls (slag/min)",
    "Date,Heure,Pression systolique,Pression diastolique,Fréquence cardiaque",
    "Día,Hora,Presión sistólica,Presión diastólica,Pulso (lpm)",
    "Data,Ora,Massima,Minima,Battiti",
    "Data,Godzina,Ciśnienie skurczowe,Ciśnienie rozkurczowe,Tętno",
    "Päivämäärä,Aika,Yläpaine,Alapaine,Syke",
    "Дата,Время,Верхнее (мм рт. ст.),Нижнее (мм рт. ст.),Пульс (уд/мин)",
    "日付,測定時刻,最高血圧（mmHg）,最低血圧（mmHg）,脈拍(回/分)",
    "日期,时间,收缩压,舒张压,心率",
    "날짜,시간,수축기 혈압,이완기 혈압,맥박",
    "date,time,high,low,rate",
    "date,time,bp1,bp2,hr",
    "Siku,time,Juu (mmHg),Chini (mmHg),Mapigo (bpm)",
  ])("are read from %s", async (header) => {
    expect(await readOutlines(under(header, ";"))).toEqual([MORNING, EVENING]);
  });

  it.each([
    ["shift_jis", "日付,時刻,最高血圧,最低血圧,脈拍"],
    ["windows-1251", "Дата,Время,САД,ДАД,Пульс"],
  ])("are read in the code page %s", async (codePage, header) => {
    expect(await readOutlines(encode(under(header), codePage))).toEqual([MORNING, EVENING]);
  });

  it("are not taken from columns that are only about readings", async () => {
    const { readings, columns } = await read(
      "Date of birth,Updated,Dia,Date,Target systolic,Pulse pressure,Mean BP,Systolic,Diastolic,Heart rate variability,Pulse\n" +
        "1950-01-13,2026-06-01 10:00,Thursday,2026-05-21 19:30,130,82,129,184,102,45,71",
    );
    expect(readings.map(outline)).toEqual([EVENING]);
    expect(columns.flatMap(({ position, field }) => (field ? [`${position} ${field}`] : []))).toEqual([
      "4 date",
      "8 systolic",
      "9 diastolic",
      "11 pulse",
    ]);
  });

  it("that say nothing of pressure are refused, with a mapping that works", async () => {
    const file = under("Date,Time,Foo,Bar,Pulse");
    await expect(read(file)).rejects.toThrow(/no systolic or diastolic.*"Foo".*--columns 3=systolic,4=diastolic\./);
    for (const columns of [
      { 3: "systolic", 4: "diastolic" },
      { foo: "systolic", Bar: "diastolic" },
      ["date", "time", "systolic", "diastolic", "pulse"],
    ])
      expect(await readOutlines(file, { columns })).toEqual([MORNING, EVENING]);
  });

  it("give way to a mapping, which must name a column", async () => {
    const file = "Name,Date,Sys,Dia,Other,Wobbly\nx,2026-05-21 19:30,184,102,150,yes";
    const { readings } = await read(file, { columns: { Name: "skip", Other: "systolic", Wobbly: "body-movement" } });
    expect(readings).toMatchObject([{ patient: "patient", systolic: 150, flags: ["body-movement"] }]);
    await expect(read(file, { columns: { Absent: "pulse" } })).rejects.toThrow(/"Absent", which is not among/);
    await expect(read(file, { columns: { 7: "pulse" } })).rejects.toThrow(/column 7/);
  });
});

describe("a log's layout", () => {
  it.each([
    ["no header", "2026-05-21,07:05,132,84,62\n2026-05-21,19:30,184,102,71"],
    ["no header, and spaces", "My log\n21 May 2026 7:05 am 132 84 62\n21 May 2026 7:30 pm 184 102 71 after a walk\n"],
    ["no header, and joined pressures", "2026-05-21 07:05: 132 / 84 62\n2026-05-21 19:30: 184/102 71\n"],
    ["no header, and times as digits", "2026-05-21,705,132,84,62\n2026-05-21,1930,184,102,71"],
    [
      "a range of heart rates",
      "Date,Sys,Dia,HR [Min],HR [Max],HR [Avg]\n2026-05-21 07:05,132,84,45,99,62\n2026-05-21 19:30,184,102,45,99,71",
    ],
    ["no header, and timestamps", "1779347100\t132\t84\t62\n1779391800\t184\t102\t71\n"],
    [
      "padded columns",
      "Date        Time     Sys  Dia  Heart rate\n21/05/2026  7:05 AM  132  84   62\n21/05/2026  7:30 PM  184  102  71",
    ],
    [
      "Markdown",
      "| Date | BP | HR |\n|---|---|---|\n| 2026-05-21 07:05 | 132/84 | 62 |\n| 2026-05-21 19:30 | 184/102 | 71 |",
    ],
    ["all values in a cell", "When,Reading\n2026-05-21 07:05,132/84/62\n2026-05-21 19:30,184 over 102 (71)"],
    [
      "units in the cells",
      'Datum - Uhrzeit;Systole;Diastole;Puls\n"21.05.2026 - 07:05";"132 mmHg";"84 mmHg";"62 bpm"\n"21.05.2026 - 19:30";"184 mmHg";"102 mmHg";"71 bpm"',
    ],
    [
      "times as digits",
      "date,time,sys,dia,pulse\n5/21/26,705,132,84,62\n5/21/26,1930,184,102,71\nTotal,2635,316,186,133",
    ],
    ["AM and PM apart", "Date,Time,,Sys,Dia,Pulse\n2026-05-21,7:05,AM,132,84,62\n2026-05-21,7:30,PM,184,102,71"],
    ["the date written once", "Date,Time,Sys,Dia,Pulse\n2026-05-21,7.05,132,84,62\n,19h30,184,102,71"],
    [
      "the date above its rows",
      'Time,Systolic,Diastolic,Pulse\n"May 21, 2026",,,\n7:05 AM,132,84,62\n7:30 PM,184,102,71',
    ],
    [
      "the date in three columns",
      "Year,Month,Day,Hour,Minute,Sys,Dia,Pulse\n2026,5,21,7,5,132,84,62\n2026,May,21,19,30,184,102,71",
    ],
    [
      "the year in its title",
      "Pressures 2026\nDate,Time,Sys,Dia,Pulse\n21-May,07:05,132,84,62\n21-May,19:30,184,102,71",
    ],
    [
      "a comma in the date",
      "Date,Sys,Dia,Pulse,Note\n5/21/2026, 7:05:00 AM,132,84,62,\nMay 21, 2026, 7:30 PM,184,102,71,",
    ],
    [
      "commas in a note",
      "Date,Sys,Dia,Pulse,Note\n2026-05-21 07:05,132,84,62,a, b\n2026-05-21 19:30,184,102,71,c, 2, d",
    ],
    [
      "a time for each reading",
      "Date,Time,Sys,Dia,Pulse,Time,Sys,Dia,Pulse\n2026-05-21,07:05,132,84,62,19:30,184,102,71",
    ],
    [
      "a 12-hour time for each",
      "Date,AM time,AM BP,AM pulse,PM time,PM BP,PM pulse\n2026-05-21,7:05,132/84,62,7:30,184/102,71",
    ],
    [
      "a row's own average",
      "Date,Time 1,Sys 1,Dia 1,HR 1,Time 2,Sys 2,Dia 2,HR 2,Avg sys,Avg dia,Avg HR\n2026-05-21,07:05,132,84,62,19:30,184,102,71,158,93,67",
    ],
    [
      "one value a row",
      "type,unit,startDate,value\nSystolic,mmHg,2026-05-21 07:05,132\nSystolic,mmHg,2026-05-21 19:30,184\nWeight,kg,2026-05-21 19:30,90\nDiastolic,mmHg,2026-05-21 19:30,102\nDiastolic,mmHg,2026-05-21 07:05,84\nHeart rate,bpm,2026-05-21 07:05,62\nHeart rate,bpm,2026-05-21 12:00,170\nHeart rate,bpm,2026-05-21 19:30,71",
    ],
    [
      "other sections",
      `Export\nName;A\n\nWEIGHT\nDate;Time;kg;Fat;Water\n${"2026-05-20;06:00;90;30;50\n".repeat(150)}\nPRESSURE\n${under("Date,Time,Sys,Dia,Pulse", ";")}\n\nGLUCOSE\nDate;Time;mg/dl;Meal;Dose\n2026-05-21;08:00;200;120;40`,
    ],
    ["a summary under it", `${under("Date,Time,Sys,Dia,Pulse")}\n\nSummary,,Sys,Dia,Pulse\nEvenings,,184,102,71`],
    ["ditto marks", 'Date,Time,Sys,Dia,Pulse,Note\n2026-05-21,07:05,132,84,62,"odd\n",19:30,184,102,71,\n'],
    [
      "its date last",
      "Sys,Dia,Pulse,Date/Time\n132,84,62,May 21 2026 07:05:00 AM -05:00\n184,102,71,May 21 2026 07:30:00 PM -05:00",
    ],
    [
      "its columns changed midway",
      "Date,Sys,Dia,Pulse\n2026-05-21 07:05,132,84,62\nDate,Pulse,Dia,Sys\n2026-05-21 19:30,71,102,184",
    ],
    [
      "a remark between its rows",
      "Date,Sys,Dia,Pulse\n2026-05-21 07:05,132,84,62\nnew pills,day,,\n2026-05-21 19:30,184,102,71",
    ],
    [
      "JSON objects",
      JSON.stringify({
        tags: [{ a: 1 }],
        data: [
          { at: "2026-05-21T07:05Z", bp: { sys: 132, dia: 84 }, pulse: 62 },
          { at: "2026-05-21T19:30Z", bp: { sys: 184, dia: 102 }, pulse: 71, note: "a\nb" },
        ],
      }),
    ],
    [
      "other files in its zip",
      zip({ "weight.csv": "Date,Weight,Fat\n2026-05-21,90,60", "bp.csv": under("Date,Time,Sys,Dia,Pulse") }),
    ],
    [
      "a workbook's dates and times",
      toXlsx([
        ["Date", "Time", "Sys", "Dia", "Pulse"],
        [new Date("2026-05-21"), 425 / 1440, 132, 84, 62],
        [new Date("2026-05-21"), new Date("1899-12-30T19:30Z"), 184, 102, 71],
      ]),
    ],
  ])("may have %s", async (_, file) => {
    const { readings, problems } = await read(file);
    expect(readings.map(outline)).toEqual([MORNING, EVENING]);
    expect(new Set(readings.map(({ patient }) => patient))).toEqual(new Set(["patient"]));
    expect(problems).toEqual([]);
  });

  it.each([
    ["in brackets", "Date,Sys (AM),Dia (AM),HR (AM),Sys (PM),Dia (PM),HR (PM)\n2026-05-21,132,84,62,184,102,71"],
    ["grouped by measure", "Date,SysAM,SysPM,DiaPM,DiaAM,PulseAM,PulsePM\n2026-05-21,132,184,102,84,62,71"],
    ["as the only heading", "Date,Morning,Evening\n2026-05-21,132/84/62,184/102/71"],
    ["in a header of two rows", "Date,Morgens,,,Abends,,\n,Sys,Dia,Puls,Sys,Dia,Puls\n2026-05-21,132,84,62,184,102,71"],
    [
      "in Japanese",
      "日付,朝の最高血圧,朝の最低血圧,朝の脈拍,夜の最高血圧,夜の最低血圧,夜の脈拍\n2026年5月21日(木),132,84,62,184,102,71",
    ],
    ["as a letter", "date,time,upper,lower,pulse\n2026-05-21,m,132,84,62\n2026-05-21,e,184,102,71"],
    ["in a column", "Date,When,Sys,Dia,Pulse\n2026-05-21,Before breakfast,132,84,62\n2026-05-21,Evening,184,102,71"],
  ])("may give the part of the day %s", async (_, file) => {
    expect(await readOutlines(file)).toEqual(AT_USUAL_HOURS);
  });

  it("keeps the undated rows of a patient called Max", async () => {
    expect(await readOutlines("Name,Date,BP\nMax,2026-05-21,132/84\nMax,,184/102\nTotal,,316/186")).toHaveLength(2);
  });

  it("keeps two equal readings of one row apart, and in order", async () => {
    const { readings } = await read("Date,Sys,Dia,Sys 2,Dia 2,Sys 3,Dia 3\n2026-05-21,150,90,150,90,,\n");
    expect(readings.map(({ time }) => time - Date.parse("2026-05-21"))).toEqual([0, 1000]);
    expect(await readOutlines('Date,BP\n2026-05-21,"150/90, 141/88"')).toHaveLength(2);
  });

  it.each([
    ["the diastolic may come first", "2026-05-21 84 132\n2026-05-22 80 128\n"],
    ["a weight may come first", "2026-05-21 180 122 84\n2026-05-22 181 118 80\n"],
    ["they are heights and weights", "Date,Height,Weight\n2026-05-21,170,80\n"],
  ])("is not guessed from values where %s", async (_, file) => {
    await expect(read(file)).rejects.toThrow(/--columns/);
  });

  it("joins sheets that follow each other, and parts those of the same days", async () => {
    const sheet = (...days) => [["Date", "Sys", "Dia"], ...days.map((day) => [`2026-05-${day}`, 130, 80])];
    const patientsOf = async (...sheets) => (await read(toXlsx(...sheets))).readings.map(({ patient }) => patient);
    expect(await patientsOf(sheet(11, 12), sheet(13))).toEqual(["patient", "patient", "patient"]);
    expect(await patientsOf(sheet(11, 14), sheet(13))).toEqual(["sheet 1", "sheet 1", "sheet 2"]);
  });
});

describe("a log's patients", () => {
  const patientsOf = async (heading, keys) =>
    (await read([`${heading},Date,Sys,Dia`, ...keys.map((key) => `${key},2026-05-21,130,80`)].join("\n"))).readings.map(
      ({ patient }) => patient,
    );

  it.each([
    ["id", [7, 9, 12], ["patient", "patient", "patient"]],
    ["_id", ["65f1c0de00000000000000a1", "65f1c0de00000000000000a2"], ["patient", "patient"]],
    ["No.", [1, 2], ["patient", "patient"]],
    ["id", [7, 7, 12], ["7", "7", "12"]],
    ["id", ["ann", "bob"], ["ann", "bob"]],
    ["Patient ID", [1, 2, 3], ["1", "2", "3"]],
    ["First name,Last name", ["Ann,Lee", "Ann,Roe"], ["Ann Lee", "Ann Roe"]],
    ["Name", ["Ann", "", ""], ["Ann", "Ann", "Ann"]],
  ])("under %s with %j are %j", async (heading, keys, expected) => {
    expect(await patientsOf(heading, keys)).toEqual(expected);
  });
});

describeWithData("a real log of many people", () => {
  it("is read whole, as it lies", async () => {
    const { readings, problems } = await read(readFileSync(dataPath("logs", "welltory.csv")));
    expect([readings.length, new Set(readings.map(({ patient }) => patient)).size, problems]).toEqual([721, 28, []]);
    expect(readings.every(({ systolic, diastolic }) => systolic > diastolic)).toBe(true);
  });
});
