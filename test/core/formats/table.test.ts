import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { toOpenSignals, toText, toXlsx, zip } from "../../support/forms.ts";
import { largestDifference, read, refusal } from "./support.ts";

const PRESSURES = Array.from({ length: 50 }, (_, at) => Number((151.37 - 1.13 * at).toFixed(2)));
const ROWS = PRESSURES.map((pressure, at) => [(4 * at) / 1000, pressure]);
const HEADER = ["time (s)", "cuff (mmHg)"];
const CSV = toText([HEADER, ...ROWS]);
const BODY = toText(ROWS);
const commas = (text) => text.replaceAll(".", ",");
const timed = (header, timeOf) =>
  toText([[header, "cuff_mmhg"], ...PRESSURES.map((value, at) => [timeOf(4 * at), value])]);
const START = Date.parse("2026-12-01T23:59:59.900Z");
const iso = (ms) => new Date(START + ms).toISOString();

describe("a table", () => {
  it.each([
    ["commas", CSV],
    ["semicolons and decimal commas", commas(toText([HEADER, ...ROWS], ";"))],
    ["tabs and decimal commas", commas(toText([HEADER, ...ROWS], "\t"))],
    ["spaces", toText([["time (s)", "Cuff Pressure [mmHg]"], ...ROWS], " ")],
    ["padded spaces and decimal commas", commas(toText([HEADER, ...ROWS], "    "))],
    [
      "quoted decimal commas",
      commas(toText([HEADER, ...ROWS], ";"))
        .replace(/[^;\n]+/g, '"$&"')
        .replaceAll(";", ","),
    ],
    ["a delimiter after each row", CSV.replaceAll("\n", ",\n")],
    ["CRLF", CSV.replaceAll("\n", "\r\n")],
    ["CR", CSV.replaceAll("\n", "\r")],
    ["a byte-order mark", `\ufeff${CSV}`],
    ["UTF-16", Buffer.from(`\ufeff${CSV}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(CSV, "utf16le").swap16()],
    [
      "windows-1252",
      Buffer.from(
        timed("Zeit [µs]", (ms) => 1000 * ms),
        "latin1",
      ),
    ],
    [
      "titles, comments, empty rows and a total",
      `Export 7\nAge,64\n\n# note\n${CSV.replace("0.1,", "\n,\n# pause\n0.1,")}Total,6184\n`,
    ],
    ["a date for a title", `2026-12-01,08:05\n${CSV}`],
    ["a header in a comment", `# time cuff_mmHg\n${toText(ROWS, " ")}`],
    ["a row of units", `TIME,PRESSURE\ns,mmHg\n${BODY}`],
    ["units twice", `time (s),cuff [mmHg]\ns,-\n${BODY}`],
    ["other columns", toText([["note", "abp_mmhg", ...HEADER], ...ROWS.map((row) => ["at rest", 90, ...row])])],
    ["exponents", toText([HEADER, ...ROWS.map((row) => row.map((value) => value.toExponential()))])],
    ["milliseconds", timed("timeMs", (ms) => ms + 500)],
    ["thousands marks", timed("t/ms", (ms) => `"${(ms + 900).toLocaleString("en-US")}"`)],
    ["seconds that can be nothing else", timed("time", (ms) => ms / 1000)],
    ["clock times across midnight", timed("time", (ms) => iso(ms).slice(11, -1))],
    ["dates", timed("timestamp", iso)],
    ["Unix milliseconds", timed("timestamp", (ms) => START + ms)],
    ["a rate above it", `Sampling rate: 0.25 kHz\nUnit: mmHg\ncuff\n${PRESSURES.join("\n")}`],
    ["one column of decimal commas", commas(`# fs=250\ncuff_mmhg\n${PRESSURES.join("\n")}`)],
    ["double spacing", `# fs=250\ncuff_mmhg\n\n${PRESSURES.join("\n\n")}`],
    ["gzip", gzipSync(CSV)],
    ["a zip", zip({ "a.csv": CSV, "__MACOSX/._a.csv": "x" })],
    ["a workbook with a cover sheet", toXlsx([["Notes"]], [["Export"], [], HEADER, ...ROWS])],
  ])("is read with %s", async (_, file) => {
    const { kind, channels } = await read(file);
    expect(kind).toBe("blood-pressure");
    expect(channels).toMatchObject([
      { type: "cuff", unit: "mmHg", rateHz: 250, samples: Float64Array.from(PRESSURES) },
    ]);
  });

  it.each([
    ["decimal commas", commas(PRESSURES.join("\n")), { channels: ["cuff"], rateHz: 250 }, PRESSURES],
    ["decimal commas and no roles", commas(PRESSURES.join("\n")), { rateHz: 250 }, PRESSURES],
    ["spaces and decimal commas", commas(toText(ROWS, " ")), { channels: ["time", "cuff"] }, PRESSURES],
    ["two whole numbers", "0,151\n4,150\n8,149\n", { channels: ["time", "cuff"], timeUnit: "ms" }, [151, 150, 149]],
    ["a sample counter", "7,151\n8,150\n9,149\n", { channels: ["time", "cuff"], rateHz: 250 }, [151, 150, 149]],
    ["gaps", "NaN\n151\n\nn/a\n149\n\n", { rateHz: 250 }, [NaN, 151, NaN, NaN, 149]],
  ])("with no header is read with %s", async (_, file, hints, samples) => {
    const { channels } = await read(file, { unit: "mmHg", ...hints });
    expect(channels).toMatchObject([{ type: "cuff", rateHz: 250, samples: Float64Array.from(samples) }]);
  });

  it.each([
    ["ECG II (µV),Heart Sound 1,mic2,AccX [m/s²],y_accel_g,HR", "ecg uV,pcg raw,pcg raw,accel-x m/s2,accel-y g"],
    [
      "Cuff Pressure [hPa],Microphone,tabletZ (g),Cuff Accel X (mg),ABP (mmHg)",
      "cuff kPa,korotkoff raw,tablet-z g,accel-x g",
    ],
    ["ECG quality,ECG LA-RA (mV),V5,x,y,z", "ecg mV,ecg raw,accel-x raw,accel-y raw,accel-z raw"],
  ])("takes roles and units from %s", async (header, expected) => {
    const row = (value) => header.replace(/[^,]+/g, value);
    const { channels } = await read([header, row("150"), row("149")].join("\n"), { rateHz: 100 });
    expect(channels.map(({ type, unit }) => `${type} ${unit}`).join()).toBe(expected);
  });

  it("starts at its first date, in any of its time columns", async () => {
    expect((await read(timed("time", iso))).recordedAt).toBe(iso(0));
    const both = toText([
      ["time", "seconds_elapsed", "ecg"],
      ...ROWS.map(([time]) => [1e6 * START + 1e9 * time, time, 1]),
    ]);
    expect((await read(both)).recordedAt).toBe(iso(0));
  });

  it.each([
    ["a word", CSV.replace("149.11", "abc"), /Line 4, column 2 .*"abc" is not a number/],
    ["a word in its first row", CSV.replace("151.37", "about 151"), /Line 2, column 2/],
    ["infinity", CSV.replace("149.11", "inf"), /Line 4/],
    ["a second header", CSV + CSV, /Line 52, column 1/],
    ["a row cut short", CSV.slice(0, CSV.lastIndexOf(",")), /Line 51 has 1 cell.*truncated/],
    ["commas for both jobs", `${HEADER}\n${commas(BODY)}`, /decimal commas/],
    ["time going back", CSV.replace("0.012", "0.001"), /Line 5: the time goes back/],
    ["a time that implies a huge array", `${CSV}1e9,90\n`, /line 52.*over the limit of 120 minutes/],
    [
      "too many samples implied",
      "time (s),ecg\n0,1\n0.00001,2\n0.00002,3\n0.00003,3\n7000,4\n",
      /over the limit|rate of/,
    ],
    ["a time with no unit", timed("time", (ms) => ms), /--time-unit/],
    ["an ambiguous number", 'ecg\n996\n"1,004"\n"1,012"\n', /Line 3.*1\.004 or 1004/],
    ["no rate", "ecg\n1\n2\n", /--rate/],
    ["neither rate nor unit", "cuff\n150\n149\n", /--unit mmHg.*--rate/],
    ["an arterial line alone", `time (s),ABP (mmHg)\n${BODY}`, /"ABP \(mmHg\)".*--channels/],
    ["no rows", "time,cuff\n", /no rows/],
    ["its samples in one row", `${"1,".repeat(2000)}1\n`, /--channels 1=ecg/],
  ])("is refused for %s", async (name, file, message) => {
    expect((await refusal(read(file, name === "an ambiguous number" ? { rateHz: 250 } : {}))).message).toMatch(message);
  });
});

describe("a time column", () => {
  const wave = (time) => Math.sin(2 * Math.PI * 2 * time);
  const readTimes = async (times, written = (time) => time) =>
    (await read(toText([["time (s)", "ecg"], ...times.map((time) => [written(time), wave(time)])]))).channels[0];
  const even = (rateHz, length = 2000) => Array.from({ length }, (_, at) => at / rateHz);
  const errorOf = ({ samples, rateHz }) =>
    largestDifference(
      samples,
      samples.map((_, at) => wave(at / rateHz)),
    );

  it.each([
    [360, 3],
    [960, 3],
    [1024, 3],
    [2000, 3],
    [250, 2],
    [128, 4],
  ])("rounded from %d Hz to %d places leaves the samples alone", async (rateHz, places) => {
    const ecg = await readTimes(even(rateHz), (time) => time.toFixed(places));
    expect(ecg.rateHz).toBe(rateHz);
    expect(errorOf(ecg)).toBe(0);
  });

  it.each([100, 250, 1000])("with dropped rows at %d Hz leaves gaps", async (rateHz) => {
    const isDropped = (at) => at === 700 || (at >= 1200 && at < 1500);
    const ecg = await readTimes(even(rateHz).filter((_, at) => !isDropped(at)));
    expect(ecg.rateHz).toBe(rateHz);
    expect(
      largestDifference(
        ecg.samples,
        even(rateHz).map((time, at) => (isDropped(at) ? NaN : wave(time))),
      ),
    ).toBe(0);
  });

  it("that jitters is interpolated, but not across a pause", async () => {
    const random = createRandom(1);
    const times = even(200).map((time) => time && time + random.uniform(-0.002, 0.002));
    expect(errorOf(await readTimes(times))).toBeLessThan(0.003);
    const { samples, rateHz } = await readTimes(times.filter((time) => time < 4 || time > 5));
    expect(samples.filter(Number.isNaN).length / rateHz).toBeCloseTo(1, 1);
  });

  it("that changes rate keeps the waveform's timing", async () => {
    expect(errorOf(await readTimes([...even(200, 1000), ...even(100, 500).map((time) => time + 5)]))).toBeLessThan(
      0.003,
    );
  });

  it("stamped once a packet is spread over the packet", async () => {
    const times = even(250).filter((time) => time < 3 || time >= 4);
    const { samples, rateHz } = await readTimes(times, (time) => Math.floor(10 * time + 1e-9) / 10);
    expect(Math.abs(rateHz - 250)).toBeLessThan(5);
    expect(samples[Math.round(6.13 * rateHz)]).toBeCloseTo(wave(6.13), 1);
    expect(samples[Math.round(3.5 * rateHz)]).toBeNaN();
  });

  it("gives a slower sensor its own rate and offset", async () => {
    const rows = even(200).map((time, at) => [time, wave(time), at % 4 === 1 ? at : ""]);
    const { channels } = await read(toText([["time (s)", "ecg", "scg"], ...rows]));
    expect(channels).toMatchObject([{ rateHz: 200 }, { rateHz: 50, offsetSeconds: 0.005 }]);
    expect([...channels[1].samples.slice(0, 3)]).toEqual([1, 5, 9]);
  });
});

describe("OpenSignals text", () => {
  const file = toOpenSignals(
    [
      [14, 500, 7],
      [15, 501, 8],
      [0, 502, 9],
      [3, 503, 10],
    ],
    ["ECGBIT", "ACC"],
    1000,
  );

  it.each(["\t", ";", ","])(
    "with %j takes roles from its sensors, and gaps from its wrapping counter",
    async (delimiter) => {
      expect(await read(String(file).replaceAll("\t", delimiter), { timeZone: "Australia/Brisbane" })).toMatchObject({
        kind: "cardiac",
        recordedAt: "2026-12-01T08:05:00+10:00",
        channels: [
          { type: "ecg", unit: "raw", rateHz: 1000, samples: Float64Array.of(500, 501, 502, NaN, NaN, 503) },
          { type: "accel-z" },
        ],
      });
    },
  );

  it("is refused with half a header", async () => {
    expect((await refusal(read(file.subarray(0, 80)))).message).toMatch(/header is truncated/);
  });
});
