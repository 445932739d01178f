import { describe, expect, it } from "vitest";
import { outline, read, readOutlines } from "./support.ts";

const readSymptoms = async (file) => (await read(file)).readings.map(({ symptoms }) => symptoms);

describe("a log in another language", () => {
  it.each(["Utente", "Użytkownik", "Utilizador", "Пациент", "患者"])(
    "keeps apart the people under %s",
    async (heading) => {
      const { readings } = await read(`${heading};Date;Sys;Dia\nAnna;2026-05-21;132;84\nJan;2026-05-21;184;102`);
      expect(readings.map(({ patient }) => patient)).toEqual(["Anna", "Jan"]);
    },
  );

  it.each(["Pulsação", "Frequenza", "Tepová frekvence"])("has its pulse under %s", async (heading) => {
    expect(await readOutlines(`Date;Sys;Dia;${heading}\n2026-05-21;132;84;35`)).toEqual(["2026-05-21 00:00 132/84 35"]);
  });

  it.each([
    ["Ruch ciała;Założenie mankietu", "Nie wykryto;OK", "Wykryto;Luźny"],
    ["Movimento corporal;Colocação da braçadeira", "Não detetado;Correto", "Detetado;Solta"],
    ["Movimento del corpo;Guida al posizionamento del bracciale", "Non rilevato;Corretto", "Rilevato;Allentato"],
    ["Movimiento corporal;Colocación del manguito", "No detectado;Correcto", "Detectado;Flojo"],
    ["Mov;Enroulement du brassard", "0;OK", "1;Desserré"],
  ])("has its flags under %s", async (headings, sound, faulty) => {
    const log = await read(`Date;Sys;Dia;${headings}\n2026-05-21;132;84;${sound}\n2026-05-22;184;102;${faulty}`);
    expect(log.readings.map(({ flags }) => flags)).toEqual([undefined, ["body-movement", "cuff-loose"]]);
    expect(JSON.stringify(log.notes)).not.toMatch(/unknown mark/);
  });
});

describe("a log's symptoms", () => {
  it.each([
    ["Dolor de pecho, falta de aire", ["chest-pain", "breathless"]],
    ["ból w klatce piersiowej", ["chest-pain"]],
    ["dolore al petto e vertigini", ["chest-pain", "dizziness"]],
    ["胸闷，呼吸困难", ["chest-pain", "breathless"]],
    ["chest pain and sweating", ["chest-pain", "sweating"]],
    ["Chest pain / SOB", ["chest-pain", "breathless"]],
    ["denies dizziness and chest pain", ["denies dizziness and chest pain"]],
    ["no dizziness/chest pain", ["no dizziness/chest pain"]],
    ["tired and hungry", ["tired and hungry"]],
    ["nessuno", undefined],
  ])("are read from %s", async (cell, symptoms) => {
    expect(await readSymptoms(`Date;Sys;Dia;Beschwerden\n2026-05-21;150;92;${cell}`)).toEqual([symptoms]);
  });

  it("are named in the report if no rule knows them", async () => {
    const { notes } = await read("Date,Sys,Dia,Symptoms\n2026-05-21,150,92,dizzy\n2026-05-22,150,92,elephant on chest");
    expect(JSON.stringify(notes)).toMatch(/no rule knows[^"]*line 3\./);
  });

  it.each(["Notes", "Comment", "Bemerkung", "Symptoms / notes"])(
    "are found under %s, where other remarks are not kept",
    async (heading) => {
      const notes = ["woke with chest pain", "no chest pain", "after work", "retake 190/110"];
      const log = await read(
        [`Date,Sys,Dia,${heading}`, ...notes.map((note) => `2026-05-21,150,92,${note}`)].join("\n"),
      );
      expect(log.readings.map(({ symptoms }) => symptoms)).toEqual([[notes[0]], undefined, undefined, undefined]);
      expect(log.notes).toContain("A pressure in a note is left out: line 5.");
    },
  );

  it("count in a row of their own, and are named in a remark", async () => {
    const log = await read("Date,Sys,Dia,Symptoms\n2026-05-21,150,92,\n,,,chest pain\nfainted at the shops,,,");
    expect(log.readings.map(({ symptoms }) => symptoms)).toEqual([undefined, ["chest-pain"]]);
    expect(log.notes).toContain("A remark that names a symptom is left out: line 4.");
  });

  it("may each have a column", async () => {
    const rows = ["no,,", "yes,x,cough", "maybe,0,"].map((cells) => `2026-05-21,150,92,${cells}`);
    const log = await read(["Date,Sys,Dia,Chest pain?,Dizzy (y/n),Symptoms", ...rows].join("\n"));
    expect(log.readings.map(({ symptoms }) => symptoms)).toEqual([
      undefined,
      ["chest-pain", "dizziness", "cough"],
      ["chest-pain: maybe"],
    ]);
  });
});

describe("a log's numbers", () => {
  it.each(["Pulse amplitude", "Pulse wave velocity", "Pulse Ox"])("are no pulse under %s", async (heading) => {
    expect(await readOutlines(`Date,Sys,Dia,${heading}\n2026-05-21,122,84,38`)).toEqual(["2026-05-21 00:00 122/84"]);
  });

  it("may be rough, or in bold", async () => {
    expect(await readOutlines("Date,Sys,Dia\n2026-05-21,~190,**102**")).toEqual(["2026-05-21 00:00 190/102"]);
  });

  it("are named where one row seems to be in another unit", async () => {
    const { problems } = await read("Date;Tension\n2026-05-21;132/84\n2026-05-22;22/12\n2026-05-23;0/0");
    expect(problems).toMatchObject([{ line: 3, message: expect.stringContaining("cmHg") }]);
  });

  it.each(["", " (mmHg)"])("make no reading from the ends of a day's ranges%s", async (unit) => {
    const headings = ["Max systolic", "Min systolic", "Max diastolic", "Min diastolic"].map((name) => name + unit);
    await expect(read(`Date,${headings}\n2026-05-21,184,132,102,84`)).rejects.toThrow(/no systolic or diastolic/);
  });
});

describe("an app's JSON", () => {
  const at = (time, systolic, diastolic) => ({ timestamp: `2026-05-21T${time}:00`, systolic, diastolic });

  it("gives the readings inside each day, and not the day's summary", async () => {
    const range = { highSystolic: 184, highDiastolic: 102, lowSystolic: 132, lowDiastolic: 84 };
    const day = { startDate: "2026-05-21", ...range, measurements: [at("07:05", 132, 84), at("19:30", 184, 102)] };
    expect(await readOutlines(JSON.stringify({ days: [day] }))).toEqual([
      "2026-05-21 07:05 132/84",
      "2026-05-21 19:30 184/102",
    ]);
  });

  it("keeps each patient's list as theirs", async () => {
    const patients = [
      { id: "a", readings: [{ id: 1, ...at("07:05", 132, 84) }] },
      { id: "b", readings: [{ id: 2, ...at("19:30", 184, 102) }] },
    ];
    const { readings } = await read(JSON.stringify({ patients }));
    expect(readings.map((reading) => `${reading.patient} ${outline(reading)}`)).toEqual([
      "a 2026-05-21 07:05 132/84",
      "b 2026-05-21 19:30 184/102",
    ]);
  });

  it("does not repeat a reading for a list of something else", async () => {
    const readings = [{ ...at("07:05", 132, 84), tags: [{ label: "home" }, { label: "rested" }] }];
    expect(await readOutlines(JSON.stringify({ readings }))).toEqual(["2026-05-21 07:05 132/84"]);
  });

  it("refuses a long text that every reading would repeat", async () => {
    const days = [{ note: "x".repeat(2 ** 20), readings: Array(200).fill(at("07:05", 132, 84)) }];
    await expect(read(JSON.stringify({ days }))).rejects.toThrow(/over the limit/);
  });

  it("is dated by when a reading was taken, and not by when it was filed", async () => {
    const body = { systolic: 184, diastolic: 102, effective_time_frame: { date_time: "2026-05-21T19:30:00Z" } };
    const points = [{ header: { creation_date_time: "2026-06-01T10:00:00Z" }, body }];
    expect(await readOutlines(JSON.stringify(points))).toEqual(["2026-05-21 19:30 184/102"]);
  });
});
