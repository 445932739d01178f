import { expect } from "vitest";
import { readRecording } from "../../../shared/core/formats/read.ts";
import { RecordingError } from "../../../shared/core/recording/errors.ts";

export const read = (file, hints) => readRecording(typeof file === "string" ? Buffer.from(file) : file, hints);

export const readJson = (fields, hints) => read(JSON.stringify({ format: 1, ...fields }), hints);

/** The error that a reading ends in. */
export async function refusal(reading) {
  const outcome = await reading.catch((error) => error);
  expect(outcome).toBeInstanceOf(RecordingError);
  return outcome;
}

export const channel = (type, unit, rateHz, length, valueAt) => ({
  type,
  unit,
  rateHz,
  samples: Float64Array.from({ length }, (_, at) => valueAt(at / rateHz)),
});

/** Infinite where only one of the two has a gap, or their lengths differ. */
export function largestDifference(actual, expected) {
  let largest = actual.length === expected.length ? 0 : Number.POSITIVE_INFINITY;
  for (let at = 0; at < actual.length; at++) {
    const difference = Math.abs(actual[at] - expected[at]);
    if (Number.isNaN(actual[at]) !== Number.isNaN(expected[at])) return Number.POSITIVE_INFINITY;
    largest = Math.max(largest, difference || 0);
  }
  return largest;
}
