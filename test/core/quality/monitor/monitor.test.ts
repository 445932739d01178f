import { describe, expect, it } from "vitest";
import { analyzeRecording } from "../../../../shared/core/quality/analyze.ts";
import { chooseReading } from "../../../../shared/core/quality/counted-reading.ts";
import { simulateChest } from "../../../../shared/simulate/chest/chest.ts";
import { simulateCuff } from "../../../../shared/simulate/cuff/cuff.ts";

const NUMBERS = { systolic: 122, diastolic: 78, pulse: 68 };
const bare = { kind: "blood-pressure", channels: [] };
const cuff = simulateCuff({ seed: 1 }).recording;
const judge = (recording, fields, options) =>
  analyzeRecording({ ...recording, reported: { ...NUMBERS, ...fields } }, options);
const codesOf = ({ reasons }) => reasons.map(({ code }) => code);

describe.each(["body-movement", "cuff-loose", "position"])("the flag %s", (flag) => {
  it("discards a reading that has no waveform, with advice", () => {
    const result = judge(bare, { flags: [flag] });
    expect(result).toMatchObject({ verdict: "unreliable", trust: { pressure: "unreliable", pulse: "unreliable" } });
    expect(result.reasons[0]).toMatchObject({ code: flag, advice: expect.stringMatching(/measure again/) });
  });

  it("gives way to a clean waveform, and leaves a note", () => {
    const result = judge(cuff, { flags: [flag] });
    expect([result.verdict, codesOf(result)]).toEqual(["reliable", ["flag-not-confirmed"]]);
  });

  it("can be ignored, alone", () => {
    expect(judge(bare, { flags: [flag] }, { ignoreFlags: [flag] }).verdict).toBe("unverified");
    expect(judge(bare, { flags: [flag] }, { ignoreFlags: ["irregular-pulse"] }).verdict).toBe("unreliable");
  });
});

it.each([
  ["alone", bare, ["irregular-pulse"], [], "irregular", "unverified"],
  ["beside movement", bare, ["irregular-pulse", "body-movement"], [], "irregular", "unreliable"],
  ["beside a clean, regular waveform", cuff, ["irregular-pulse"], [], "regular", "reliable"],
])("takes an irregular pulse %s", (_case, recording, flags, ignoreFlags, rhythm, trust) => {
  expect(judge(recording, { flags }, { ignoreFlags })).toMatchObject({ rhythm, trust: { rhythm: trust } });
});

it("can ignore an irregular pulse", () => {
  expect(judge(bare, { flags: ["irregular-pulse"] }, { ignoreFlags: ["irregular-pulse"] }).rhythm).toBe("unknown");
});

it("names unread fields in a note that changes no verdict", () => {
  const result = judge(bare, { unread: ["spo2"] });
  expect([result.verdict, result.reasons.at(-1).message]).toEqual(["unverified", expect.stringContaining("spo2")]);
});

it("judges the waveform alone where the device left both pressures blank", () => {
  const reading = chooseReading(judge(cuff, { systolic: 0, diastolic: 0 }));
  expect(reading).toMatchObject({ source: "estimated", pulseSource: "reported", trust: { pressure: "reliable" } });
});

it("lets no chest signal vouch for a pressure, or for a pulse that it contradicts", () => {
  const { recording } = simulateChest({ seed: 1 });
  const { pulse } = analyzeRecording(recording).measurements;
  expect(chooseReading(judge(recording, { pulse })).trust).toEqual({ pressure: "unverified", pulse: "reliable" });
  expect(chooseReading(judge(recording, { pulse: 2 * pulse })).trust.pulse).toBe("unreliable");
});
