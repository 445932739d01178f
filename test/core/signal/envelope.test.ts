import { expect, it } from "vitest";
import { blockMeans } from "../../../shared/core/signal/decimate.ts";
import {
  createLocalEnvelope,
  hilbertEnvelope,
  indexOfLargest,
  refinePeak,
} from "../../../shared/core/signal/envelope.ts";
import { analyticSignalOf, crossSpectrum, spectrumOf } from "../../../shared/core/signal/fourier.ts";
import { removeHum } from "../../../shared/core/signal/hum.ts";

const bell = (index) => Math.exp(-0.5 * ((index - 500.3) / 20) ** 2);
const burst = Float64Array.from({ length: 1000 }, (_, index) => bell(index) * Math.sin(0.4 * index));
const largestError = (values, expected) => Math.max(...values.map((value, index) => Math.abs(value - expected(index))));

it("gives the envelope of a tone burst, whole or in part", () => {
  expect(largestError(hilbertEnvelope(burst), bell)).toBeLessThan(1e-6);
  const power = new Float64Array(200);
  createLocalEnvelope(1000, 20)(burst, 400, power, 0, 200);
  const part = power.map(Math.sqrt);
  expect(largestError(part, (index) => bell(400 + index))).toBeLessThan(0.01);
});

it("places a peak between samples", () => {
  const envelope = hilbertEnvelope(burst);
  expect(refinePeak(envelope, indexOfLargest(envelope))).toBeCloseTo(500.3, 2);
});

it("cross-correlates", () => {
  const [left, right] = [
    [0, 0, 1, 2],
    [3, 4],
  ].map((values) => spectrumOf(Float64Array.from(values), 8));
  const real = analyticSignalOf(crossSpectrum(left, right)).filter((_, index) => index % 2 === 0);
  expect(largestError(real, (lag) => [0, 4, 11, 6][lag] ?? 0)).toBeLessThan(1e-12);
});

it("averages whole blocks", () => {
  expect([...blockMeans(Float64Array.of(1, 3, 5, 9, 100), 2)]).toEqual([2, 7]);
});

it("removes hum, and leaves a signal without it untouched", () => {
  const tone = Float64Array.from({ length: 6000 }, (_, index) => Math.sin(0.2 * index));
  expect(removeHum(tone, 1000)).toBe(tone);
  const humming = tone.map((value, index) => value + Math.sin(0.12 * Math.PI * index));
  expect(largestError(removeHum(humming, 1000).subarray(2000, 4000), (index) => tone[2000 + index])).toBeLessThan(0.01);
});
