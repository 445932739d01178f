import { expect, it } from "vitest";
import { chooseReading } from "../../../shared/core/quality/counted-reading.ts";

const measurements = { systolic: 131, diastolic: 84, pulse: 66, systolicUncertainty: 7 };

it("prefers the device's numbers, and takes from the waveform only a measure that the device lacks", () => {
  const reported = { systolic: 128, diastolic: 82, pulse: 255 };
  expect(chooseReading({ verdict: "reliable", trust: { pulse: "unreliable" }, measurements, reported })).toEqual({
    systolic: 128,
    diastolic: 82,
    pulse: 66,
    source: "reported",
    pulseSource: "estimated",
    trust: { pressure: "reliable", pulse: "unreliable" },
  });
});

it.each([0, 255, 2047])("falls back on the estimate, with its uncertainty, where both pressures are %d", (code) => {
  const reported = { systolic: code, diastolic: code, pulse: 34 };
  expect(chooseReading({ verdict: "unreliable", measurements, reported })).toMatchObject({
    ...measurements,
    pulse: 34,
    source: "estimated",
  });
});

it.each([
  [205, 2047, undefined],
  [100, 200, 200],
])("keeps what is possible of %d/%d, and no clinician can make it trusted", (systolic, diastolic, kept) => {
  const reported = { systolic, diastolic, pulse: 70 };
  expect(chooseReading({ verdict: "unreliable", measurements, reported }, "reliable")).toMatchObject({
    systolic,
    diastolic: kept,
    trust: { pressure: "unreliable", pulse: "reliable" },
  });
});

it("trusts nothing that was never judged, and gives nothing where there is no number", () => {
  expect(chooseReading({ reported: { systolic: 220, diastolic: 130 } }).trust).toEqual({ pressure: "unreliable" });
  expect(chooseReading({ verdict: "unreliable", reported: { systolic: 0, diastolic: 0, pulse: 0 } })).toBeUndefined();
});
