import { describe, expect, it } from "vitest";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { hintsSchema, mergeHints } from "../../../shared/core/recording/hints.ts";
import { toEdf, toWav } from "../../support/forms.ts";
import { channel, read, refusal } from "../formats/support.ts";

const cuff = channel("cuff", "mmHg", 100, 1000, (time) => 160 - 10 * time);
const arm = channel("accel-x", "g", 50, 500, Math.sin);
const reported = { systolic: 196, diastolic: 124 };
const json = (...channels) => writeRecording({ channels });

describe("hints", () => {
  it("parse to the same text in any order", () => {
    const text = (hints) => JSON.stringify(hintsSchema.parse(hints));
    expect(text({ unit: { cuff: "kPa", accel: "g" }, channels: { b: "ecg", a: "cuff" } })).toBe(
      text({ channels: { a: "cuff", b: "ecg" }, unit: { accel: "g", cuff: "kPa" } }),
    );
  });

  it.each([
    { rate: 250 },
    { rateHz: 0 },
    { scale: 0 },
    { zero: 1e-200 },
    { unit: { arm: "g" } },
    { channels: Array(200).fill("pcg") },
    { channels: { ["x".repeat(200)]: "ecg" } },
    { timeZone: "Mars/Olympus" },
    { reported: { systolic: 1e300, diastolic: 80 } },
  ])("refuse %j", (hints) => {
    expect(hintsSchema.safeParse(hints).success).toBe(false);
  });

  it("of a request lie over the profile's, which gives no time or reading", () => {
    const profile = {
      rateHz: 250,
      zero: 3,
      unit: { cuff: "mmHg", accel: "g" },
      reported,
      recordedAt: "2026-12-01T08:05:00Z",
    };
    expect(mergeHints(profile, { rateHz: 500, zero: undefined, unit: { cuff: "kPa" } })).toEqual({
      rateHz: 500,
      zero: 3,
      unit: { cuff: "kPa", accel: "g" },
    });
  });

  it("calibrate counts, the cuff by a single value and other channels by name", async () => {
    const hints = { rateHz: 100, unit: { cuff: "mmHg", accel: "g" }, scale: { cuff: 0.5, accel: 0.25 }, zero: 100 };
    const { channels } = await read("cuff,acc_x,ecg\n400,4,7\n", {
      ...hints,
      offsetSeconds: { ecg: 0.5 },
      clock: { accel: "b" },
    });
    expect(channels.map(({ samples }) => samples[0])).toEqual([150, 1, 7]);
    expect(channels).toMatchObject([{ unit: "mmHg" }, { unit: "g", clock: "b" }, { unit: "raw", offsetSeconds: 0.5 }]);
  });

  it.each([
    ["JSON", json(cuff, arm)],
    ["EDF", toEdf([cuff, arm])],
    ["CSV", "cuff (mmHg),time (ms)\n150,0\n149,10\n"],
  ])("leave alone %s that describes itself", async (_, file) => {
    const profile = {
      kind: "cardiac",
      channels: ["time", "cuff"],
      rateHz: 7,
      unit: "kPa",
      scale: 3,
      zero: 9,
      timeUnit: "us",
    };
    expect(await read(file, profile)).toEqual(await read(file));
  });

  it("give the time and the reading only where the file has none", async () => {
    const own = { recordedAt: "2026-12-01T08:05:00+10:00", reported: { systolic: 120, diastolic: 80 } };
    const hints = { recordedAt: "2026-12-02T09:00:00Z", reported, timeZone: "America/New_York" };
    expect(await read(writeRecording({ ...own, channels: [] }), hints)).toMatchObject(own);
    expect(await read(toEdf([cuff]), hints)).toMatchObject({ recordedAt: hints.recordedAt, reported });
    expect((await read(toEdf([cuff]), { timeZone: hints.timeZone })).recordedAt).toBe("2026-12-01T08:05:00-05:00");
    expect((await read(toEdf([cuff]))).recordedAt).toBeUndefined();
  });

  it("keep the reading when the file is unreadable", async () => {
    expect((await refusal(read(Buffer.of(0, 255, 1), { reported }))).reported).toEqual(reported);
  });

  it.each([
    [undefined, "I"],
    [{ v5: "ecg" }, "V5"],
    [{ 3: "ecg" }, "V5"],
    [["skip", "skip", "ecg"], "V5"],
  ])("choose the ECG lead: %j gives %s", async (channels, name) => {
    expect((await read("II,I,V5\n0,1,2\n0,2,3\n", { rateHz: 250, channels })).channels[0].name).toBe(name);
  });

  it("of blood pressure do not let a file with an unknown cuff pass as cardiac", async () => {
    const hints = { kind: "blood-pressure", rateHz: 100 };
    expect((await refusal(read("ecg,sensor 2\n1,150\n2,149\n", hints))).message).toMatch(/needs a cuff.*--channels/);
    expect((await read("ECG quality,ECG LA-RA\n1,1\n1,2\n", { ...hints, channels: { 1: "skip" } })).kind).toBe(
      "cardiac",
    );
  });

  it("say what a WAV file recorded", async () => {
    const file = toWav([cuff, cuff], { float: true });
    const types = async (hints) => (await read(file, hints)).channels.map(({ type }) => type);
    expect(await types({ kind: "cardiac" })).toEqual(["pcg", "pcg"]);
    expect(await types({ channels: ["cuff", "korotkoff"], unit: "mmHg", scale: 1 })).toEqual(["cuff", "korotkoff"]);
    expect((await refusal(read(file))).message).toMatch(/--kind/);
    expect((await refusal(read(file, { channels: ["ecg"] }))).message).toMatch(/2 signals.*lists 1/);
  });
});
