import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { toText, toWav } from "../../support/forms.ts";
import { channel, read, refusal } from "./support.ts";

const VALUES = Array.from({ length: 60 }, (_, at) => Number((900 * Math.sin(at) + 0.125).toFixed(3)));
const SAMPLES = Float64Array.from(VALUES);
const linesOf = (write) => VALUES.map((value, at) => `${write(value.toFixed(3), at)}\n`).join("");

describe("a watch's ECG", () => {
  const header = (...[recorded, symptoms, rate, lead]) =>
    `Name,A B\nBorn,"2 Mar 1950"\n${recorded},2026-05-21 19:30:00 -0400\n${symptoms}\nVersion,2\nDevice,"Watch7,2"\n${rate}\n\n\n${lead},µV\n\n`;
  const comma = (value) => value.replace(".", ",");

  it.each([
    ["English", ["Recorded Date", "Symptoms,", "Sample Rate,512 hertz", "Lead,Lead I\nUnit"], String, 512],
    ["German", ["Datum", "Symptome,", "Messrate,511,422 Hertz", "Ableitung,Ableitung I\nEinheit"], comma, 511.422],
    [
      "French",
      ["Date", "Symptômes,", 'Fréquence,"512,5\u00a0hertz"', "Dérivation,Dérivation I\nUnité"],
      (value) => `"${comma(value)}"`,
      512.5,
    ],
    ["Japanese", ["記録日", "症状,", "サンプルレート,512ヘルツ", "誘導,第Ⅰ誘導\n単位"], String, 512],
    [
      "a spreadsheet's copy",
      ["Recorded Date", "Symptoms,", "Sample Rate,512 Hz", "Lead,Lead I\nUnit"],
      (value) => `${value},`,
      512,
    ],
  ])("in %s needs no hint", async (_, lines, write, rateHz) => {
    expect(await read(header(...lines) + linesOf(write))).toEqual({
      kind: "cardiac",
      recordedAt: "2026-05-21T19:30:00-04:00",
      channels: [{ type: "ecg", unit: "uV", name: "ECG lead I", rateHz, samples: SAMPLES }],
    });
  });

  it("carries the symptoms that the patient chose", async () => {
    const lines = [
      "Date",
      'Symptoms,"Rapid, pounding heartbeat, Fainting"',
      "Sample Rate,512 hertz",
      "Lead,Lead I\nUnit",
    ];
    expect((await read(header(...lines) + linesOf(String))).symptoms).toEqual([
      "fainting",
      "Rapid, pounding heartbeat",
    ]);
  });
});

describe("a logger's table", () => {
  const biopac = "a.acq\n4 msec/sample\n2 channels\nRespiration\nVolts\nECG (.5 - 35 Hz)\nmV\n";
  const labChart = "Interval=\t4 ms\nTimeFormat=\tStartOfBlock\nChannelTitle=\tResp\tECG\nRange=\t10.000 V\t2.000 mV\n";
  const stamp = (at) => `2026/05/21 19:30:00.${String(4 * at).padStart(3, "0")}`;

  it.each([
    [
      "BIOPAC",
      `${biopac}min,CH1,CH2,\n,60 samples,60 samples,\n${linesOf((value, at) => `${(at / 15_000).toFixed(4)},1,${value},`)}`,
    ],
    ["BIOPAC with no time", `${biopac}CH1\tCH2\t\n600\t600\t\n${linesOf((value) => `1\t${value}\t`)}`],
    ["LabChart", labChart + linesOf((value, at) => `${at / 250}\t1\t${value}${at % 50 ? "" : "\t#* a comment"}`)],
    ["LabChart with no time", labChart + linesOf((value) => `1\t${value.replace(".", ",")}`)],
    [
      "Shimmer",
      `"sep=\t"\nS_1A_TimestampSync_FormattedUnix_CAL\tS_1A_ECG_EMG_Status1_CAL\tS_1A_ECG_LL-RA_24BIT_CAL\t\nyyyy/mm/dd hh:mm:ss.000\tno_units\tmV\t\n${linesOf((value, at) => `${stamp(at)}\t128\t${value}\t`)}`,
    ],
    [
      "rows that leave out their last cells",
      `time (ms),ecg (mV),hr,rr\n${linesOf((value, at) => `${4 * at},${value}${at % 20 === 9 ? ",72,833" : ""}`)}`,
    ],
    [
      "a title that names the signal",
      `  ECG   21.05.26\nTime (ms),Sample (mV)\n${linesOf((value, at) => `${4 * at},${value}`)}`,
    ],
    [
      "two clocks",
      `Phone timestamp;sensor timestamp [ns];ecg [mV]\n${linesOf((value, at) => `${stamp(0)};${6e17 + 4e6 * at};${value}`)}`,
    ],
  ])("from %s needs no hint", async (_, file) => {
    expect((await read(file)).channels).toMatchObject([{ type: "ecg", unit: "mV", rateHz: 250, samples: SAMPLES }]);
  });

  it.each([
    ["a negative value", (at) => [at * 2, at < 5 ? -3 : at]],
    ["a row number", (at) => [at, 400 + (at % 7)]],
  ])("of two whole numbers is not one of decimal commas, as %s shows", async (_, rowAt) => {
    const rows = VALUES.map((_, at) => rowAt(at));
    const { channels } = await read(toText(rows), { channels: { 2: "ecg" }, rateHz: 250 });
    expect([...channels[0].samples]).toEqual(rows.map(([, value]) => value));
  });

  it("has a gap where an Arduino wrote that the leads were off", async () => {
    const { channels } = await read("!\n400\n!\n!\n410\n", { channels: ["ecg"], rateHz: 125 });
    expect([...channels[0].samples]).toEqual([NaN, 400, NaN, NaN, 410]);
  });

  it("is read whole from a WAV file whose recorder never wrote its length", async () => {
    const file = Buffer.from(toWav([channel("pcg", "raw", 1000, 500, Math.sin)]));
    const { channels } = await read(file, { kind: "cardiac" });
    file.writeUInt32LE(0, file.indexOf("data") + 4);
    expect((await read(file, { kind: "cardiac" })).channels).toEqual(channels);
  });
});

describe("the flags that a refusal suggests", () => {
  const beats = Array.from({ length: 2000 }, (_, at) => Math.round(300 * Math.sin(at / 20) ** 9) + 0);
  const cuff = beats.map((beat, at) => 170 - at / 16 + beat / 300);

  it.each([
    ["a named time", ["Time (ms)", "A0"], (at) => [4 * at, beats[at]], "ecg", beats],
    ["a counter", ["point", "value"], (at) => [at + 1, beats[at]], "ecg", beats],
    ["a constant and a packet counter", ["dev", "seq", "adc"], (at) => [7, at % 256, beats[at]], "ecg", beats],
    [
      "timestamps and no header",
      undefined,
      (at) => [1.8e12 + 4 * at, beats[at] + 0.5],
      "ecg",
      beats.map((beat) => beat + 0.5),
    ],
    ["a slow sweep", ["t", "sensor"], (at) => [at / 250, cuff[at]], "cuff", cuff],
  ])("work on a table with %s", async (_, header, rowAt, type, samples) => {
    const file = toText([...(header ? [header] : []), ...beats.map((_, at) => rowAt(at))]);
    const [, roles, unit, rate] = /give --channels (\S*\w)(?: --unit (\w+))?(.*--rate)?/.exec(
      (await refusal(read(file))).message,
    );
    const channels = Object.fromEntries(roles.split(",").map((role) => role.split("=")));
    const recording = await read(file, { channels, unit, rateHz: rate && 250 });
    expect(recording.channels).toMatchObject([{ type, rateHz: 250, samples: Float64Array.from(samples) }]);
  });
});

describe("samples that were stamped in packets", () => {
  /** Each sample's value is its own number, so that its place shows any error. */
  function logPackets({ rateHz, size, jitterMs, stallMs = 0, lost = [], stampsAll = true, seed = 1 }) {
    const random = createRandom(seed);
    const rows = [];
    const count = Math.floor((30 * rateHz) / size);
    for (let packet = 0, arrival = 0; packet < count; packet++) {
      if (lost.some((share) => Math.floor(share * count) === packet)) continue;
      const stall = packet === Math.floor(count / 2) ? stallMs : 0;
      arrival = Math.max(arrival, (1000 * (packet + 1) * size) / rateHz + random.uniform(0, jitterMs) + stall);
      for (let at = 0; at < size; at++) {
        if (stampsAll) arrival += 0.05;
        rows.push([stampsAll || at === 0 ? arrival.toFixed(2) : "", packet * size + at]);
      }
    }
    return toText([["time_ms", "ecg"], ...rows]);
  }

  async function expectTrueTiming(link) {
    const [{ rateHz, samples }] = (await read(logPackets(link))).channels;
    expect(Math.abs(rateHz / link.rateHz - 1)).toBeLessThan(0.003);
    expect(samples.filter((value, at) => !Number.isNaN(value) && value !== at)).toHaveLength(0);
    expect(samples.filter(Number.isNaN)).toHaveLength((link.lost?.length ?? 0) * link.size);
  }

  it.each([
    ["on arrival", { rateHz: 130, size: 73, jitterMs: 60 }],
    ["on the first row alone", { rateHz: 130, size: 73, jitterMs: 0, stampsAll: false }],
    ["after a stall", { rateHz: 250, size: 20, jitterMs: 30, stallMs: 900 }],
    ["with packets lost", { rateHz: 130, size: 73, jitterMs: 60, lost: [0.2, 0.7] }],
    ["on the first row, with packets lost", { rateHz: 200, size: 16, jitterMs: 0, stampsAll: false, lost: [0.3] }],
  ])("%s get their true rate, and gaps only where samples were lost", (_, link) => expectTrueTiming(link));

  it("do so over any link whose jitter is under a third of a packet", async () => {
    const links = fc.record({
      rateHz: fc.constantFrom(125, 130, 200, 256),
      size: fc.integer({ min: 16, max: 80 }),
      jitter: fc.integer({ min: 0, max: 33 }),
      lost: fc.subarray([0.2, 0.4, 0.8]),
      stampsAll: fc.boolean(),
      seed: fc.nat(),
    });
    const property = fc.asyncProperty(links, (link) =>
      expectTrueTiming({ ...link, jitterMs: (10 * link.jitter * link.size) / link.rateHz }),
    );
    await fc.assert(property, { seed: 3, numRuns: Number(process.env.MUTATION_RUNS ?? 25) });
  });
});
