import { describe, expect, it } from "vitest";
import { toEdf, toWav, toWfdb, zip } from "../../support/forms.ts";
import { channel, largestDifference, read, refusal } from "./support.ts";

const ecg = channel("ecg", "mV", 250, 2500, (time) => Math.round(500 * Math.sin(9 * time)));
const VALUES = Array.from(ecg.samples, (value) => value + 0);
const START = Date.UTC(2026, 4, 21, 7, 5);
const eachSample = (write) => VALUES.map((value, at) => write(value, 4 * at));
const toLines = (write) => `${eachSample(write).join("\n")}\n`;
const inPackets = (size, write) =>
  Array.from({ length: VALUES.length / size }, (_, at) =>
    write(VALUES.slice(size * at, size * (at + 1)), 4 * size * at),
  );
const toSeconds = (ms) => (ms / 1000).toFixed(3);
const toClock = (ms) => new Date(START + ms).toISOString().slice(11, 23);

async function expectEcg(file, hints, unit = "raw") {
  const { channels } = await read(typeof file === "string" ? file : JSON.stringify(file), hints);
  expect(channels).toMatchObject([{ type: "ecg", unit, rateHz: expect.closeTo(250, 1) }]);
  expect(largestDifference(channels[0].samples, VALUES)).toBe(0);
}

describe("text that is nearly a table", () => {
  const [TIMED, RATED] = [{ channels: ["time", "ecg"] }, { channels: ["ecg"], rateHz: 250 }];

  it.each([
    ["a colon after the time", toLines((value, ms) => `${toSeconds(ms)}: ${value}`), TIMED],
    ["a bare colon", toLines((value, ms) => `${ms}:${value}`), { ...TIMED, timeUnit: "ms" }],
    ["a colon and decimal commas", toLines((value, ms) => `${toSeconds(ms).replace(".", ",")}: ${value}`), TIMED],
    ["a serial monitor's arrows", toLines((value, ms) => `${toClock(ms)} -> ${value}`), TIMED],
    ["times in brackets", toLines((value, ms) => `[${toClock(ms)}] ${value}`), TIMED],
    ["pairs in brackets", toLines((value, ms) => `(${toSeconds(ms)}, ${value})`), TIMED],
    ["a plotter's labels", `Starting...\n${toLines((value) => `ECG:${value},Threshold:300`)}`, { rateHz: 250 }],
    ["labels and units", toLines((value, ms) => `t=${ms} ms, ecg=${value} uV`), {}, "uV"],
    ["a unit after each value", toLines((value) => `${value} mV`), RATED, "mV"],
    ["units under a header", `time (s),ecg (mV)\n${toLines((value, ms) => `${toSeconds(ms)} s,${value}`)}`, {}, "mV"],
    ["all samples on one line", VALUES.join(), RATED],
    ["one line of spaces", `[ ${VALUES.join("  ")} ]`, RATED],
    ["one line of decimal commas", `${VALUES.map((value) => `${value},0`).join(";")};\r\n`, RATED],
    ["a named line for each signal", `Patch\ntime (ms),${eachSample((_, ms) => ms)}\nECG (uV),${VALUES}\n`, {}, "uV"],
    ["a named list", `fs = 250\necg = [${VALUES.join(", ")}];\n`, {}],
    [
      "a time on each packet's last row",
      `time (ms),ecg\n${toLines((value, ms) => `${ms % 400 === 396 ? ms : ""},${value}`)}`,
      {},
    ],
    [
      "the same with no header",
      toLines((value, ms) => `${ms % 200 === 196 ? ms : ""},${value}`),
      { ...TIMED, timeUnit: "ms" },
    ],
    [
      "the same with the time last",
      `ecg,time (ms)\n${toLines((value, ms) => `${value},${ms % 400 === 396 ? ms : ""}`)}`,
      {},
    ],
  ])("is read with %s", (_, file, hints, unit) => expectEcg(file, hints, unit));

  it("still names the line of a fault", async () => {
    const file = toLines((value, ms) => `${toSeconds(ms)}: ${ms === 4000 ? "#&" : value}`);
    expect((await refusal(read(file, TIMED))).message).toMatch(/^Line 1001/);
  });
});

describe("an app's own JSON", () => {
  const watch = {
    samplingFrequency: 250,
    start: "2026-05-21 09:05:00 +0200",
    voltageMeasurements: eachSample((voltage, ms) => ({ voltage, units: "mcV", date: (START + ms) / 1000 })),
  };

  it.each([
    ["an object for each sample", { data: { ecg: [watch] } }, {}, "uV"],
    ["a list beside its rate", { accel_fs: 50, fs: 250, unit: "mV", ecg: VALUES, rr: VALUES.slice(0, 60) }, {}, "mV"],
    [
      "counts with a factor of the app's",
      { ecgReadings: [{ samplingFrequencyHz: 250, unit: "mV", scalingFactor: 10_922, waveformSamples: VALUES }] },
    ],
    ["a type and its values", { type: "ECG", meta: { sample_rate: 250 }, values: VALUES }],
    ["a list for each column", { time_ms: eachSample((_, ms) => ms), ecg: VALUES }],
    [
      "packets among another sensor's",
      {
        data: inPackets(20, (Samples, ms) => [
          { ecg: { Timestamp: START + ms, Samples } },
          { imu: { Timestamp: START + ms, Gyro: [1, 2] } },
        ]).flat(),
      },
    ],
    ["a packet on each line", inPackets(50, (ecg, ms) => JSON.stringify({ timestamp: START + ms, ecg })).join("\n")],
    [
      "named leads",
      {
        sampleRate: 250,
        leads: [
          { name: "Resp", data: [1, 2] },
          { name: "II", data: VALUES },
        ],
      },
    ],
    ["pairs", eachSample((value, ms) => [ms / 1000, value]), { channels: ["time", "ecg"] }],
    ["a bare list", VALUES, { channels: ["ecg"], rateHz: 250 }],
    ["a signal that it does not name", { body: { signal: VALUES, sampling_frequency: 250 } }, { channels: ["ecg"] }],
  ])("is read with %s", (_, file, hints, unit) => expectEcg(file, hints, unit));

  it("gives its start and its symptoms", async () => {
    const recording = await read(JSON.stringify({ symptoms: ["chest pain"], ecg: watch }));
    expect([Date.parse(recording.recordedAt), recording.symptoms]).toEqual([START, ["chest-pain"]]);
  });

  it("is refused if it holds several recordings", async () => {
    expect((await refusal(read(JSON.stringify({ ecg: [watch, watch] })))).message).toMatch(/2 recordings/);
  });
});

describe("a logger's message between samples", () => {
  it("is passed over where the rows have times", () =>
    expectEcg(`time (ms),ecg\n${toLines((value, ms) => `${ms},${value}${ms === 5000 ? "\nBattery low" : ""}`)}`));

  it("is a gap where they have none", async () => {
    const file = toLines((value, ms) => (ms >= 5000 && ms < 5400 ? "Leads off!" : value));
    const [{ samples }] = (await read(file, { channels: ["ecg"], rateHz: 250 })).channels;
    expect([samples.length, samples.filter(Number.isNaN).length]).toEqual([2500, 100]);
  });
});

describe("a header that its file contradicts", () => {
  const withText = (bytes, at, text) => Buffer.from(bytes).fill(text, at, at + text.length);
  const withLength = (length) =>
    Buffer.concat([
      toWav([ecg]).subarray(0, 40),
      Buffer.from(Uint32Array.of(length).buffer),
      toWav([ecg]).subarray(44),
    ]);
  const wfdb = toWfdb([ecg]);

  it.each([
    ["EDF that holds more", withText(toEdf([ecg]), 236, "4 "), 2500],
    ["EDF that was never closed", withText(toEdf([ecg]), 236, "0 "), 2500],
    ["EDF that counts nothing", withText(toEdf([ecg]), 236, "  "), 2500],
    ["EDF whose header's length is wrong", withText(toEdf([ecg]), 184, "256"), 2500],
    ["EDF padded with zeros", toEdf([ecg]).map((byte, at) => (at < 512 && byte === 32 ? 0 : byte)), 2500],
    ["WFDB that holds more", zip({ ...wfdb, "r0.dat": Buffer.concat([wfdb["r0.dat"], wfdb["r0.dat"]]) }), 5000],
    ["WFDB padded to a block", zip({ ...wfdb, "r0.dat": Buffer.concat([wfdb["r0.dat"]], 5120) }), 2500],
    ["EDF that holds less", toEdf([ecg]).subarray(0, 3600), 1500, /6 of the 10 data records/],
    ["WAV that holds more", withLength(1000), 2500],
    ["WAV with a tag after it", Buffer.concat([toWav([ecg]), Buffer.from("LIST\x04\0\0\0INFO")]), 2500],
    ["WAV that holds less", toWav([ecg]).subarray(0, 3045), 1500, /1500 of the 2500 samples/],
    ["WFDB that holds less", zip({ ...wfdb, "r0.dat": wfdb["r0.dat"].subarray(0, 3000) }), 1500, /1500 of the 2500/],
    ...["out/batch7/", "C:\\My Data\\", "./"].map((folder) => [
      `WFDB written in ${folder}`,
      zip({ ...wfdb, "r.hea": wfdb["r.hea"].replace(/^r/gm, `${folder}r`) }),
      2500,
    ]),
  ])("gives way in %s", async (_, file, length, cutShort) => {
    const recording = await read(file, { channels: ["ecg"] });
    expect(recording.channels[0].samples).toHaveLength(length);
    expect(recording.cutShort).toEqual(cutShort && expect.stringMatching(cutShort));
  });

  it("leaves an ECG with no range in counts, and says that a cuff needs one", async () => {
    const { channels } = await read(toEdf([{ ...ecg, dead: true }]));
    expect([channels[0].unit, Math.max(...channels[0].samples) > 30_000]).toEqual(["raw", true]);
    expect((await refusal(read(toEdf([{ ...ecg, type: "cuff", dead: true }])))).message).toMatch(/no range/);
  });
});

it.each([
  ["EEG EKG1-REF", true],
  ["POL ECG", true],
  ["EEG ECGL-LE", true],
  ["Ch 3 EKG", true],
  ["HR from ECG", false],
  ["EDR ECG", false],
])("a signal called %s is an ECG: %s", async (name, isEcg) => {
  const outcome = await read(
    toEdf([
      { ...ecg, name: "EEG FP2-REF" },
      { ...ecg, name },
    ]),
  ).catch(() => undefined);
  expect(outcome?.channels.map((one) => one.name)).toEqual(isEcg ? [name] : undefined);
});
