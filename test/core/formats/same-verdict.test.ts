import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { writeRecording } from "../../../shared/core/formats/write.ts";
import { analyzeRecording } from "../../../shared/core/quality/analyze.ts";
import { MMHG_PER_KPA } from "../../../shared/core/recording/units.ts";
import { simulateChest } from "../../../shared/simulate/chest/chest.ts";
import { simulateCuff } from "../../../shared/simulate/cuff/cuff.ts";
import { loadCuffSet } from "../../support/data.ts";
import { toEdf, toOpenSignals, toRows, toText, toWav, toWfdb, toXlsx, zip } from "../../support/forms.ts";
import { describeWithData } from "../../support/with-data.ts";
import { read } from "./support.ts";

/** EDF holds whole data records. */
function inWholeSeconds({ kind, channels }, types) {
  const kept = channels.filter(({ type }) => types.includes(type));
  const cut = (one) => ({
    ...one,
    samples: one.samples.slice(0, one.rateHz * Math.floor(one.samples.length / one.rateHz)),
  });
  return { kind, channels: kept.map(cut) };
}

function formsOf(recording) {
  const { channels } = recording;
  const header = channels.map(({ type, unit }) => `${type} (${unit})`);
  const rows = toRows(channels);
  const roles = channels.map(({ type }) => type);
  const calibrated = {
    channels: roles,
    unit: Object.fromEntries(channels.map(({ type, unit }) => [type, unit])),
    scale: 1,
  };
  const inKpa = channels.map((one) =>
    one.type === "cuff" ? { ...one, samples: one.samples.map((value) => value / MMHG_PER_KPA) } : one,
  );
  const european = [
    ["Time [ms]", ...header.map((name) => name.replace("mmHg", "kPa"))],
    ...toRows(inKpa, 6).map(([time, ...rest]) => [(1000 * time).toFixed(2), ...rest]),
  ];
  return {
    "gzipped JSON": [gzipSync(writeRecording(recording))],
    "base64 JSON": [writeRecording(recording, { encoding: "int16" })],
    CSV: [toText([["time (s)", ...header], ...rows])],
    "UTF-16 with decimal commas": [Buffer.from(`\ufeff${toText(european, ";").replaceAll(".", ",")}`, "utf16le")],
    "bare text": [
      toText(
        rows.map((row) => row.slice(1)),
        " ",
      ),
      { ...calibrated, rateHz: channels[0].rateHz },
    ],
    xlsx: [toXlsx([["time (s)", ...header], ...rows])],
    OpenSignals: [
      toOpenSignals(
        rows.map((row, at) => row.with(0, at)),
        roles.map(() => "RAW"),
        channels[0].rateHz,
      ),
      { ...calibrated, channels: ["skip", ...roles] },
    ],
    EDF: [toEdf(channels)],
    BDF: [toEdf(channels, { bdf: true })],
    "WFDB 16": [zip(toWfdb(channels))],
    "WFDB 24": [zip(toWfdb(channels, 24))],
    WAV: [toWav(channels, { float: true }), calibrated],
  };
}

async function expectAlike(recording, verdict) {
  const expected = analyzeRecording(recording);
  expect(expected.verdict).toBe(verdict);
  for (const [form, [file, hints]] of Object.entries(formsOf(recording))) {
    const result = analyzeRecording(await read(file, hints));
    expect(result.verdict, form).toBe(verdict);
    expect(Object.keys(result.measurements), form).toEqual(Object.keys(expected.measurements));
    for (const [name, value] of Object.entries(expected.measurements))
      expect(Math.abs(result.measurements[name] - value), `${form}: ${name}`).toBeLessThanOrEqual(1);
  }
}

describe("one recording in every form gives one verdict, and measurements within 1 mmHg or 1 ms", () => {
  it.each([
    ["still", "reliable"],
    ["move-arm", "unreliable"],
  ])("a simulated cuff, %s", (task, verdict) =>
    expectAlike(inWholeSeconds(simulateCuff({ seed: 3, task }).recording, ["cuff"]), verdict),
  );

  it("a simulated chest", () =>
    expectAlike(
      inWholeSeconds(simulateChest({ seed: 3, durationSeconds: 25 }).recording, ["ecg", "pcg", "accel-z"]),
      "reliable",
    ));

  describeWithData("a real cuff", () => {
    it("d03", () => expectAlike(inWholeSeconds(loadCuffSet("tonometer-deflation")[0].recording, ["cuff"]), "reliable"));
  });
});
