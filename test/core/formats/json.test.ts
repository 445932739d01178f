import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { channel, largestDifference, read, readJson, refusal } from "./support.ts";

const reported = { systolic: 196, diastolic: 124, pulse: 70 };
const cuff = { type: "cuff", unit: "mmHg", rateHz: 100, samples: [151.2, null, 150] };
const recording = {
  kind: "blood-pressure",
  recordedAt: "2026-12-01T08:05:00+10:00",
  reported,
  touch: { unit: "mm", events: [{ time: 1, contact: 0, phase: "down", x: 3, y: 4 }] },
  channels: [
    channel("cuff", "mmHg", 1000, 40_000, (time) => (time === 2 ? NaN : 160 - 3 * time + Math.sin(7 * time))),
    { ...channel("accel-x", "g", 50, 99, Math.cos), offsetSeconds: -0.5, clock: "phone", name: 'a "samples": [' },
  ],
};

describe("the recording JSON", () => {
  it.each([
    [undefined, 0],
    ["float64", 0],
    ["float32", 1e-5],
    ["int32", 1e-7],
    ["int16", 0.003],
  ])("is read back from %s samples", async (encoding, tolerance) => {
    const back = await read(gzipSync(writeRecording(recording, { encoding })));
    const described = ({ channels, ...rest }) => ({
      ...rest,
      channels: channels.map(({ samples: _, ...fields }) => fields),
    });
    expect(described(back)).toEqual(described(recording));
    for (const [at, { samples }] of back.channels.entries())
      expect(largestDifference(samples, recording.channels[at].samples)).toBeLessThanOrEqual(tolerance);
  });

  it("applies zero, scale and the missing value, through the escapes that encoders write", async () => {
    const text = String.raw`{"channels": [{"type": "ecg", "unit": "mV", "rateHz": 250, "encoding": "uint16",
      "zero": 1, "scale": 0.5, "missing": 65535, "samples": "AQAD\nAP\/\u002f"}]}`;
    expect((await read(text)).channels[0].samples).toEqual(Float64Array.of(0, 1, NaN));
  });

  it("reads a recording from a clock that was never set as one with no time", async () => {
    const text = JSON.stringify({ reported, recordedAt: "0000-00-00T00:00:00Z" });
    expect(await read(text)).toEqual({ kind: "blood-pressure", channels: [], reported });
  });

  it("tolerates a byte-order mark, nulls, extra fields, other spellings and NaN", async () => {
    const text = `\ufeff{"format": 1, "kind": null, "reported": null, "touch": null, "recorded_at": "2026-12-01 08:05+1000",
      "firmware": {"samples": [[1], ["a"]]}, "channels": [{"type": "accel-x", "unit": "g", "rateHz": 50, "samples": []},
      {"Type": "Cuff", "unit": "mmhg", "rate_hz": "100", "clock": null, "serial": 7, "samples": [151.2, NaN]}]}`;
    expect(await read(text)).toEqual({
      kind: "blood-pressure",
      recordedAt: recording.recordedAt,
      channels: [{ ...cuff, samples: Float64Array.of(151.2, NaN) }],
    });
  });

  it.each([
    [{ offset: 2 }, /"offset".*"offsetSeconds"/],
    [{ offsetMs: 2 }, /"offsetSeconds"/],
    [{ ofsetSeconds: 2 }, /"offsetSeconds"/],
    [{ sacle: 2 }, /"scale"/],
    [{ gain: 2 }, /"scale"/],
    [{ baseline: 2 }, /"zero"/],
    [{ rateHz: undefined }, /--rate/],
    [{ rateHz: 0 }, /rate of 0 Hz/],
    [{ unit: undefined }, /--unit/],
    [{ unit: "raw" }, /--scale/],
    [{ unit: "g" }, /does not fit/],
    [{ unit: "furlongs" }, /channels\.0\.unit/],
    [{ offsetSeconds: 1e9 }, /over the limit/],
    [{ samples: [] }, /no samples/],
    [{ samples: [150, true] }, /samples\.1 is "true"/],
    [{ samples: [150, "x"] }, /channels\.0\.samples/],
    [{ samples: [150, 1e200] }, /Sample 2/],
    [{ samples: "AQAD" }, /"encoding"/],
    [{ samples: "AQAD", encoding: "int16" }, /3 bytes/],
    [{ samples: "AQ!D", encoding: "int8" }, /character 3/],
  ])("refuses a channel with %j, and keeps the reading", async (change, message) => {
    const error = await refusal(readJson({ channels: [{ ...cuff, ...change }], reported }));
    expect(error).toMatchObject({ message: expect.stringMatching(message), reported });
  });

  it.each([
    [{ format: 2, reported }, /format/],
    [{ hello: 1 }, /neither/],
    [{ reported, recordedAt: "2026-12-01T08:05:00" }, /UTC offset/],
    [{ reported: "120/80" }, /"reported" must be an object/],
    [{ kind: "cardiac", channels: [cuff] }, /cardiac recording needs/],
    [{ kind: "blood-pressure", channels: [{ ...cuff, type: "ecg", unit: "mV" }] }, /needs a cuff/],
  ])("refuses %j", async (fields, message) => {
    expect((await refusal(readJson(fields))).message).toMatch(message);
  });

  it("names the byte at which the syntax fails", async () => {
    const text = JSON.stringify({ channels: [cuff], a: 1 }).replace(',"a"', ' "a"');
    expect((await refusal(read(text))).message).toContain(`at byte ${text.indexOf('"a"')}`);
  });

  it.each([
    ["plain", Buffer.from],
    ["gzipped", gzipSync],
  ])("keeps the reading of a %s file that is cut short", async (_, pack) => {
    const error = await refusal(read(pack(writeRecording(recording)).subarray(0, 5000)));
    expect(error).toMatchObject({ message: expect.stringMatching(/truncated.*byte 5000/), reported });
  });

  it("does not take a number that is cut short for the reading", async () => {
    expect((await refusal(read('{"reported": {"systolic": 196, "diastolic": 12'))).reported).toEqual({
      systolic: 196,
      diastolic: 0,
    });
  });
});
