import { describe, expect, it } from "vitest";
import { outline, read } from "./support.ts";

const ROWS = [
  ["2026-05-13", 132, 84, 62],
  ["2026-05-14", 126, 78, 71],
  ["2026-05-15", 196, 108, 80],
  ["2026-05-16", 140, 87, 73],
];
const ALL = ROWS.map(([day, upper, lower, pulse]) => `${day} 00:00 ${upper}/${lower} ${pulse}`);
const each = (write) => ROWS.map((row) => `${write(...row)}\n`).join("");
const toElements = (d, s, a, p) => `<r><date>${d}</date><pulse>${p}</pulse><dia>${a}</dia><sys>${s}</sys></r>`;
const toJson = (date, sys, dia, pulse) => JSON.stringify({ date, pulse, dia, sys });
const patientsOf = ({ readings }) => [...new Set(readings.map(({ patient }) => patient))];

it.each([
  ["XML elements", `<?xml version="1.0"?><!-- <r> --><log><list>${each(toElements)}</list></log>`],
  [
    "XML attributes",
    `<log>${each((d, s, a, p) => `<r note="a > b" date="${d}" sys='${s}' dia="${a}" pulse="${p}"/>`)}</log>`,
  ],
  [
    "typed XML values",
    `<log>${each((d, s, a, p) => `<m date="${d}"><v type="systolic">${s}</v><v type="diastolic">${a}</v><v type="pulse">${p}</v></m>`)}</log>`,
  ],
  [
    "XML with CDATA and an open tag",
    `<log>${each(toElements).replace("</r>", "<note><![CDATA[</r>]]><br></note></r>")}</log>`,
  ],
  ["a database's XML", `<db>${each(toElements).replace(/<(\w{3,})>(.*?)<\/\1>/g, '<field name="$1">$2</field>')}</db>`],
  ["JSON with bare keys", `[${each((d, s, a, p) => `{date: "${d}", sys: ${s}, dia: ${a}, pulse: ${p}},`)}]`],
  ["a logger's labels", each((d, s, a, p) => `${d} SYS=${s} DIA=${a} PUL=${p}`)],
  ["labels and units", each((d, s, a, p) => `${d} Sys: ${s} mmHg, Dia: ${a} mmHg, Pulse: ${p}`)],
  ["a note under a title", `My BP\n${each((d, s, a, p) => `${d} - ${s}/${a} pulse ${p}`)}`],
])("reads %s", async (_, file) => {
  const { readings, problems } = await read(file);
  expect([readings.map(outline), problems]).toEqual([ALL, []]);
});

it("does not count a dated row that a note calls the day's mean", async () => {
  const rows = ["130,80,", "140,90,average", "135,85,Daily average"].map((row) => `2026-05-13,${row}\n`);
  const { readings } = await read(`Date,Sys,Dia,Notes\n${rows.join("")}`);
  expect(readings.map(({ average }) => average)).toEqual([undefined, undefined, true]);
});

describe("a file that breaks off", () => {
  it.each([
    ["JSON", `{"readings": [${ROWS.map((row) => toJson(...row))}]}`],
    ["JSON lines", each(toJson)],
    ["XML", `<log>${each(toElements)}</log>`],
  ])("is read up to the break, and never inside a number: %s", async (_, file) => {
    const { readings, problems } = await read(file.slice(0, file.lastIndexOf("140") + 2));
    expect(readings.flatMap(({ systolic }) => systolic ?? [])).toEqual([132, 126, 196]);
    expect(problems).toMatchObject([{ message: expect.stringMatching(/breaks off/), kept: false }]);
  });

  it("is refused if whole entries follow the fault", async () => {
    await expect(read(each(toJson).replace("126}", "12"))).rejects.toThrow(/invalid/);
  });
});

describe("a column that may tell people apart", () => {
  const sheet = (heading, labels) =>
    `Date,${heading},Sys,Dia\n${each((day, upper, lower) => labels.map((label) => `${day},${label},${upper},${lower}`).join("\n"))}`;

  it.each([
    ["Who", ["M", "J"]],
    ["Family member", ["Mum", "Dad"]],
    ["profileId", ["1", "2"]],
    ["", ["Ann", "Bob"]],
  ])("does so under %j", async (heading, labels) => {
    expect(patientsOf(await read(sheet(heading, labels)))).toEqual(labels);
  });

  it.each([
    ["WHO", ["Optimal", "Grade 1"]],
    ["Who", ["Nurse", "Self"]],
    ["Profile", ["Day", "Night"]],
    ["", ["Left", "Right"]],
    ["", ["AM", "PM"]],
  ])("does not under %j with %j", async (heading, labels) => {
    expect(patientsOf(await read(sheet(heading, labels)))).toEqual(["patient"]);
  });

  it("is pointed out under an unknown heading", async () => {
    const log = await read(sheet("Household", ["Ann", "Bob"]));
    expect(patientsOf(log)).toEqual(["patient"]);
    expect(log.notes.join()).toMatch(/--columns 2=patient/);
  });
});

it("refuses XML that is nested without end", async () => {
  await expect(read(`<?xml version="1.0"?>${"<a>".repeat(99)}`)).rejects.toThrow(/over the limit/);
});
