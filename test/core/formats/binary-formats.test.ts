import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import wavefile from "wavefile";
import { readSource } from "../../../shared/core/formats/formats.ts";
import { readWfdbAnnotations } from "../../../shared/core/formats/wfdb/annotations.ts";
import { parseWfdbHeader } from "../../../shared/core/formats/wfdb/header.ts";
import { dataPath } from "../../support/data.ts";
import { toEdf, toWfdb, zip } from "../../support/forms.ts";
import { loadBeatAnnotations, loadWfdb } from "../../support/signals/wfdb.ts";
import { describeWithData } from "../../support/with-data.ts";
import { channel, largestDifference, read, refusal } from "./support.ts";

const ecg = channel("ecg", "mV", 250, 1000, (time) => Math.sin(9 * time));

describe("WFDB", () => {
  it.each([
    [16, 1e-4],
    [24, 1e-6],
    [32, 1e-9],
    [80, 0.01],
    [212, 0.001],
  ])("format %d is read after a byte offset, with its missing samples", async (format, tolerance) => {
    const channels = [
      { ...ecg, samples: ecg.samples.slice(1).fill(NaN, 10, 13) },
      channel("pcg", "mV", 250, 999, Math.cos),
    ];
    const files = Object.entries({ ...toWfdb(channels, format, 7), "r.atr": Buffer.of(0, 0) });
    const back = await read(zip(Object.fromEntries(files.map(([name, file]) => [`folder/${name}`, file]))));
    for (const [at, { samples }] of channels.entries())
      expect(largestDifference(back.channels[at].samples, samples)).toBeLessThan(tolerance);
  });

  it("annotations are read across a skip, with their notes", () => {
    const bytes = Buffer.of(100, 1 << 2, 0, 59 << 2, 1, 0, 0, 0, 4, 28 << 2, 2, 63 << 2, 40, 78, 0, 0);
    expect(readWfdbAnnotations(bytes, 100)).toEqual([
      { time: 1, symbol: "N", beat: true },
      { time: 656.4, symbol: "+", beat: false, note: "(N" },
    ]);
    expect(() => readWfdbAnnotations(bytes.subarray(0, 7), 100)).toThrow(/truncated.*byte 7/);
  });
});

describe("EDF", () => {
  it.each([
    [false, 1e-4],
    [true, 1e-6],
  ])("is read with mixed rates and dead channels (BDF: %s)", async (bdf, tolerance) => {
    const chest = channel("accel-z", "g", 32, 128, Math.cos);
    const { channels } = await read(
      toEdf([{ ...ecg, name: "ECG I", dead: true }, { ...chest, name: "Temp", dead: true }, ecg, chest], { bdf }),
    );
    expect(channels).toMatchObject([
      { type: "ecg", rateHz: 250 },
      { type: "accel-z", unit: "g", rateHz: 32 },
    ]);
    expect(largestDifference(channels[0].samples, ecg.samples)).toBeLessThan(tolerance);
    expect(largestDifference(channels[1].samples, chest.samples)).toBeLessThan(tolerance);
  });

  it("leaves out a dead channel that has no unit", async () => {
    const cuff = channel("cuff", "mmHg", 50, 200, (time) => 160 - 3 * time);
    const { channels } = await read(toEdf([cuff, { ...cuff, type: "accel-x", unit: "", dead: true }]));
    expect(channels).toMatchObject([{ type: "cuff" }]);
  });

  it("turns the pauses of EDF+D into gaps", async () => {
    const { channels } = await read(toEdf([ecg], { onsets: [0.5, 1.5, 4.5, 5.5] }));
    const expected = [...ecg.samples.slice(0, 500), ...Array(500).fill(NaN), ...ecg.samples.slice(500)];
    expect(largestDifference(channels[0].samples, expected)).toBeLessThan(1e-4);
  });
});

describeWithData("the public format samples", () => {
  const bytesOf = (...parts) => readFileSync(dataPath("formats", ...parts));
  const signalsOf = async (...parts) => (await readSource(bytesOf(...parts), {})).signals;
  const filesIn = (folder, pattern) => readdirSync(dataPath("formats", folder)).filter((name) => pattern.test(name));

  it.each([
    ["test01_00s", "record-1a", {}],
    ["3000003_0003", "record-1d", { from: 125, first: 1, physical: true }],
    ["binformats", "record-1f.gz", {}],
    ["310derive", "record-2d", { from: 2 }],
    ["311derive", "record-2e", { from: 1, physical: true }],
  ])("WFDB %s matches rdsamp", (record, output, { from = 0, first = 0, physical }) => {
    const bytes = bytesOf("wfdb", "expected", output);
    const rows = String(output.endsWith(".gz") ? gunzipSync(bytes) : bytes)
      .trim()
      .split("\n")
      .map((row) => row.trim().split(/\s+/));
    const { signals } = loadWfdb(dataPath("formats", "wfdb", record));
    const lines = parseWfdbHeader(bytesOf("wfdb", `${record}.hea`)).signals;
    for (const column of rows[0].keys()) {
      const { gain, baseline } = lines[first + column];
      const expected = rows.map((row) => (physical ? Number(row[column]) : (row[column] - baseline) / gain));
      expect(largestDifference(signals[first + column].subarray(from, from + rows.length), expected)).toBeLessThan(
        1e-8,
      );
    }
  });

  it("every WFDB signal adds up to its header's checksum, or needs FLAC", () => {
    const records = filesIn("wfdb", /\.hea$/).map((name) => name.slice(0, -4));
    expect(records).toHaveLength(15);
    for (const record of records) {
      const load = () => loadWfdb(dataPath("formats", "wfdb", record));
      if (record === "flacformats") expect(load).toThrow(/FLAC/);
      else expect(load().signals[0].length).toBeGreaterThan(400);
    }
  });

  it("WFDB skew, frames and a missing length give the plain record's samples", () => {
    const load = (record) => loadWfdb(dataPath("formats", "wfdb", record)).signals;
    const plain = load("test01_00s");
    expect(largestDifference(load("test01_00s_skew")[1], [...plain[1].slice(3), NaN, NaN, NaN])).toBe(0);
    expect(
      largestDifference(
        load("test01_00s_frame")[1],
        [...plain[1]].flatMap((value, at) => [value, plain[2][at]]),
      ),
    ).toBe(0);
    expect(largestDifference(load("a103l-no-len")[0], load("a103l")[0])).toBe(0);
  });

  it("MIT-BIH record 101 has its 1,865 beats", () => {
    expect(loadBeatAnnotations(dataPath("cardiac", "mitdb", "101"))).toHaveLength(1865);
  });

  it("every EDF and BDF signal is read, and a file of annotations alone is refused", async () => {
    const paths = ["edf-devices", "edf-edfio", "edf-pyedflib"].flatMap((folder) =>
      filesIn(folder, /\.[eb]df$/).map((name) => [folder, name]),
    );
    expect(paths).toHaveLength(13);
    for (const path of paths) {
      if (path[1].includes("Hypnogram"))
        expect((await refusal(signalsOf(...path))).message).toMatch(/annotations only/);
      else for (const signal of await signalsOf(...path)) expect(signal.read().every(Number.isFinite)).toBe(true);
    }
  });

  it("EDF matches its reference header, and its BDF twin", async () => {
    const reference = JSON.parse(bytesOf("edf-edfio", "short_psg_header_reference.json"));
    expect(await signalsOf("edf-edfio", "short_psg.edf")).toMatchObject(
      reference.map((signal) => ({ name: signal.label, rateHz: signal.sampling_frequency })),
    );
    for (const name of ["short_psg", "mne_test"]) {
      const [edf, bdf] = [await signalsOf("edf-edfio", `${name}.edf`), await signalsOf("edf-edfio", `${name}.bdf`)];
      for (const [at, signal] of edf.entries()) expect(largestDifference(signal.read(), bdf[at].read())).toBe(0);
    }
  });

  it.each([
    ["test_generator.edf", "sine 8 Hz", 8],
    ["test_generator.bdf", "sine 5Hz", 5],
  ])("%s holds its %s", async (file, name, hertz) => {
    const signal = (await signalsOf("edf-pyedflib", file)).find((one) => one.name === name);
    const samples = signal.read();
    const peak = samples.reduce((most, value) => Math.max(most, value));
    const sine = samples.map((_, at) => peak * Math.sin((2 * Math.PI * hertz * (at + 1)) / signal.rateHz));
    expect(largestDifference(samples, sine) / peak).toBeLessThan(0.01);
  });

  it("every WAV file matches another reader or its 24-bit twin, or needs mu-law", async () => {
    const names = filesIn("wav", /\.wav$/);
    expect(names).toHaveLength(17);
    const twin = await signalsOf("wav", "test-8000Hz-le-3ch-5S-24bit.wav");
    for (const name of names) {
      if (name.includes("ulaw")) {
        expect((await refusal(signalsOf("wav", name))).message).toMatch(/mu-law/);
        continue;
      }
      const signals = await signalsOf("wav", name);
      const expected = (at) => {
        if (/3ch-5S-(36|45|53|64)bit/.test(name)) return twin[at].read();
        const other = new wavefile.WaveFile(bytesOf("wav", name.replace("-be", "-le")));
        const [width, count] = [other.fmt.blockAlign / other.fmt.numChannels, other.fmt.numChannels];
        const data = Buffer.from(other.data.samples);
        const scaled = (byte) => {
          if (name.includes("float")) return width === 4 ? data.readFloatLE(byte) : data.readDoubleLE(byte);
          return width === 1 ? data[byte] / 128 - 1 : data.readIntLE(byte, width) / 2 ** (8 * width - 1);
        };
        return Array.from({ length: data.length / width / count }, (_, frame) => scaled(width * (frame * count + at)));
      };
      for (const [at, signal] of signals.entries())
        expect(largestDifference(signal.read(), expected(at)), name).toBeLessThan(1e-6);
    }
  });
});
