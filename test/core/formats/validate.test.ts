import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { LIMITS } from "../../../shared/core/recording/limits.ts";
import { toEdf, toRows, toText, toWav, toWfdb, toXlsx, workbookParts, zip } from "../../support/forms.ts";
import { channel, read, refusal } from "./support.ts";

const readChannels = (...channels) => read(writeRecording({ channels }));
const cuff = (unit, valueAt) => channel("cuff", unit, 100, 4000, valueAt);
const deflation = (time) => 160 - 3 * time;
const ecg = channel("ecg", "mV", 100, 1000, Math.sin);

describe("a cuff's range", () => {
  it.each([
    ["flat at zero", () => 0],
    ["flat at 12", (time) => 12 + 3 * Math.sin(997 * time)],
    ["flat at 300", () => 300],
    ["all missing", () => NaN],
    ["glitching", (time) => (time % 5 < 0.03 ? 9000 : time % 7 < 0.03 ? -9000 : deflation(time))],
  ])("is left to be judged when %s", async (_, valueAt) => {
    expect((await readChannels(cuff("mmHg", valueAt))).channels).toHaveLength(1);
  });

  it.each([
    ["kPa called mmHg", cuff("mmHg", (time) => deflation(time) / 7.5), /impossible.*Is it in kPa/],
    ["mmHg called kPa", cuff("kPa", deflation), /impossible.*Is it in mmHg/],
    ["counts called mmHg", cuff("mmHg", (time) => 20 * deflation(time)), /impossible.*--scale/],
    ["a suction", cuff("mmHg", (time) => -deflation(time)), /impossible/],
  ])("is refused for %s", async (_, wrong, message) => {
    expect((await refusal(readChannels(wrong))).message).toMatch(message);
  });
});

describe("the limits", () => {
  const microphones = (count) => Array.from({ length: count }, () => channel("pcg", "raw", 100, 10, Math.sin));

  it("allow 64 microphones beside an ECG, and two hours", async () => {
    expect((await readChannels(ecg, ...microphones(64))).channels).toHaveLength(65);
    expect((await readChannels(channel("ecg", "mV", 1, 7200, Math.sin))).channels).toHaveLength(1);
  });

  const day = (type, hours = 24) => channel(type, type === "ecg" ? "mV" : "g", 2, 7200 * hours, Math.sin);

  it.each([
    ["EDF", () => toEdf([day("ecg")])],
    ["EDF with an accelerometer", () => toEdf([day("accel-x"), day("ecg")])],
    ["WFDB", () => zip(toWfdb([day("ecg")], 212), { level: 0 })],
    ["WAV", () => toWav([day("ecg")]), { channels: ["ecg"] }],
    ["text", () => toText([["time (s)", "ecg"], ...toRows([day("ecg")], 2)])],
  ])("allow a day of ECG in %s", async (_, make, hints) => {
    const { channels } = await read(make(), hints);
    expect(channels.map(({ type, samples, rateHz }) => [type, samples.length / rateHz])).toEqual([["ecg", 86_400]]);
  });

  it("allow every lead that is not dead and can be read", async () => {
    const leads = ["I", "II", "III", "V1"].map((name) => ({ ...ecg, name }));
    const files = toWfdb(leads.with(0, { ...leads[0], samples: ecg.samples.map(() => 1) }));
    files["r2.dat"][9]++;
    expect((await read(zip(files))).channels.map(({ name }) => name)).toEqual(["II", "V1"]);
  });

  it("leave out the spare leads that memory has no room for", async ({ onTestFinished }) => {
    const { samplesWithSpareLeads } = LIMITS;
    onTestFinished(() => Object.assign(LIMITS, { samplesWithSpareLeads }));
    LIMITS.samplesWithSpareLeads = 2500;
    expect((await readChannels(ecg, ecg, ecg)).channels).toHaveLength(2);
    LIMITS.samplesWithSpareLeads = 10;
    expect((await readChannels(ecg, ecg, ecg)).channels).toHaveLength(1);
  });

  /** A zip whose directory gives its one file another size. */
  const withStatedSize = (size) => {
    const bytes = zip({ "a.csv": Buffer.alloc(2 ** 20, "1\n") });
    bytes.writeUInt32LE(size, bytes.lastIndexOf("PK\x01\x02") + 24);
    return bytes;
  };
  const withCellAt = (address) => {
    const parts = workbookParts([["ecg"], [1]]);
    const sheet = parts["xl/worksheets/sheet1.xml"]
      .replace('"A2"', `"${address}"`)
      .replace('"2"', `"${address.replace(/\D/g, "")}"`);
    return zip({ ...parts, "xl/worksheets/sheet1.xml": sheet });
  };

  it.each([
    ["65 microphones", () => writeRecording({ channels: microphones(65) }), /65 heart-sound channels.*64/],
    [
      "two cuffs",
      () => writeRecording({ channels: [cuff("mmHg", deflation), cuff("mmHg", deflation)] }),
      /Both signal 1 and signal 2/,
    ],
    ["a cuff's accelerometer with no scale", () => "time (ms),cuff (mmHg),ax\n0,150,1\n4,149,1\n", /--unit accel=g/],
    ["a longer recording", () => toWav([channel("pcg", "raw", 1, 7300, Math.sin)]), /limit of 120 minutes/],
    ["an ECG of two days", () => toEdf([day("ecg", 48)]), /lasts 48 hours, over the limit of 26 hours/],
    ["a larger file", () => Buffer.alloc(LIMITS.storedBytes + 1), /limit of 64 MiB/],
    ["a gzip bomb", () => Buffer.concat(Array(257).fill(gzipSync(Buffer.alloc(2 ** 20)))), /limit of 256 MiB/],
    ["a zip bomb", () => withStatedSize(2 ** 31), /limit of 256 MiB/],
    ["a zip that understates its size", () => withStatedSize(100), /zip is corrupt/],
    ["endless wrapping", () => gzipSync(gzipSync(gzipSync("ecg\n1\n"))), /Pack it once/],
    ["a cell far out in a workbook", () => withCellAt("ZZ1048576"), /cells are over the limit/],
    ["a cell outside any workbook", () => withCellAt("A99999999999"), /corrupt/],
    [
      "a wide table of empty rows",
      () => `${"ecg,".repeat(999)}x\n${"1,".repeat(999)}1\n${"\n".repeat(70_000)}`,
      /samples, over the limit/,
    ],
    ["JSON of countless values", () => `{"a": [${"{},".repeat(2 ** 21)}{}]}`, /keys and values/],
    [
      "an EDF+D pause of years",
      () => toEdf([channel("ecg", "mV", 100, 200, Math.sin)], { onsets: [0, 1e9] }),
      /over the limit/,
    ],
  ])("refuse %s", async (_, make, message) => {
    expect((await refusal(read(make(), { kind: "cardiac" }))).message).toMatch(message);
  });
});

describe("a damaged file", () => {
  const flipped = (bytes, at) => Buffer.from(bytes).fill(bytes[at] ^ 0x55, at, at + 1);
  const wfdb = toWfdb([ecg]);

  it.each([
    ["EDF", toEdf([ecg]).subarray(0, 600), /truncated.*0 of the 10 data records/],
    ["EDF header", toEdf([ecg]).fill("x", 360, 368), /physical minimum of signal 1, at byte 360/],
    ["WAV", toWav([ecg]).subarray(0, 30), /truncated.*byte 30/],
    ["WAV header", toWav([ecg]).fill(0, 22, 24), /format chunk.*0 channels/],
    ["WFDB checksum", zip({ ...wfdb, "r0.dat": flipped(wfdb["r0.dat"], 99) }), /checksum/],
    ["WFDB header alone", wfdb["r.hea"], /"r0.dat" is missing/],
    ["multi-segment WFDB", "r/2 1 100 20\nr_1 10\nr_2 10\n", /Multi-segment/],
    ["zip", flipped(zip(wfdb, { level: 0 }), 999), /"r0.dat", from byte \d+, fails its checksum/],
    ["zip of two", zip({ "a.csv": "ecg\n1\n", "b.csv": "ecg\n1\n" }), /2 files/],
    ["xlsx", toXlsx([["ecg"], [1]]).subarray(0, 500), /truncated.*byte 500/],
    ["gzip", flipped(gzipSync(toWav([ecg])), 999), /gzip file is corrupt/],
    ["xls", Buffer.of(0xd0, 0xcf, 0x11, 0xe0, 0), /Save it as xlsx/],
    ["empty", "", /empty/],
  ])("names what is wrong: %s", async (_, file, message) => {
    expect((await refusal(read(file, { kind: "cardiac" }))).message).toMatch(message);
  });
});
