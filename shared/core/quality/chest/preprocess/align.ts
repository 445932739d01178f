import { blockMeans } from "../../../signal/decimate.ts";
import { indexOfLargest, refinePeak } from "../../../signal/envelope.ts";
import { highPass } from "../../../signal/filter.ts";
import { analyticSignalOf, crossSpectrum, spectrumOf, transformSize } from "../../../signal/fourier.ts";
import { clamp, median, roundTo } from "../../../signal/statistics.ts";
import type { Alignment } from "../schema.ts";
import { decimateTrack, indexAt, meanPower, resampleTrack, type Track } from "./track.ts";

/** The band is from Giordano et al. 2024. The rest was set by hand on the simulator. */
export const ALIGNMENT = {
  /** Where a microphone and an accelerometer hear the same thing (Giordano et al. 2024). */
  bandHz: [20, 100],
  /** Twice the top of that band. */
  lowestRateHz: 200,
  workingRateHz: 250,
  /** More adds nothing but the drift between the clocks. */
  excerptSeconds: 120,
  furthestSeconds: 30,
  /** Keeps the transform's wrap-around clear of the usual offsets. */
  paddingSeconds: 10,
  levelSeconds: 1,
  levelHz: 1,
  /** A peak this near to the best is a part of it. */
  peakWidthSeconds: 0.15,
  /** A steady heart matches itself one beat on, so the best peak must stand clear of the next best... */
  mostRivalShare: 0.85,
  /** ...and its height must be this many times the median, which chance does not reach. */
  leastProminence: 6,
} as const;

/** Turns down each block that is louder than the median block. */
function levelBlocks(values: Float64Array, blockLength: number): void {
  const track = { samples: values, rateHz: 1, start: 0, end: values.length, gaps: [] };
  const powers = Array.from({ length: Math.ceil(values.length / blockLength) }, (_, block) =>
    meanPower(track, { start: block * blockLength, end: (block + 1) * blockLength }),
  );
  const usual = median(powers.filter((power) => power > 0));
  for (const [block, power] of powers.entries()) {
    if (!(power > 0)) continue;
    const gain = 1 / Math.sqrt(Math.max(power, usual));
    const end = Math.min(values.length, (block + 1) * blockLength);
    for (let index = block * blockLength; index < end; index++) values[index] *= gain;
  }
}

/** The band's spectrum, levelled in time and in frequency so that neither a cough nor mains hum rules the match. */
function whitenBandSpectrum(track: Track, size: number): Float64Array {
  const { bandHz, workingRateHz } = ALIGNMENT;
  const samples = highPass(track.samples, workingRateHz, bandHz[0] / 2);
  levelBlocks(samples, ALIGNMENT.levelSeconds * workingRateHz);
  const spectrum = spectrumOf(samples, size);
  const indexOf = (hertz: number): number => 2 * Math.round((hertz * size) / workingRateHz);
  const [low, high] = bandHz.map(indexOf);
  levelBlocks(spectrum.subarray(low, high), indexOf(ALIGNMENT.levelHz));
  return spectrum.fill(0, 0, low).fill(0, high);
}

function cutExcerpt(track: Track, from: number): Track {
  const first = clamp(indexAt(track, from), 0, Math.max(0, indexAt(track, track.end - ALIGNMENT.excerptSeconds)));
  const samples = track.samples.subarray(first, first + Math.round(ALIGNMENT.excerptSeconds * track.rateHz));
  const excerpt = { ...track, samples, start: track.start + first / track.rateHz };
  return resampleTrack(decimateTrack(excerpt, ALIGNMENT.workingRateHz), ALIGNMENT.workingRateHz);
}

/**
 * Finds the offset of an accelerometer's clock by cross-correlation with the heart sound.
 * It takes the peak of the correlation's envelope, summed over the axes, so an axis's sign and the phase between
 * pressure and acceleration do not move it.
 */
export function alignToSound(axes: readonly Track[], sound: Track | undefined): Alignment {
  if (!sound) return { status: "no-sound" };
  const fastEnough = axes.filter(({ rateHz }) => rateHz >= ALIGNMENT.lowestRateHz);
  if (fastEnough.length === 0) return { status: "rate-too-low" };
  const { workingRateHz } = ALIGNMENT;
  const heard = cutExcerpt(sound, fastEnough[0].start);
  const felt = fastEnough.map((axis) => cutExcerpt(axis, heard.start));
  const longest = Math.max(...[heard, ...felt].map(({ samples }) => samples.length));
  const size = transformSize(longest + ALIGNMENT.paddingSeconds * workingRateHz);
  const reach = Math.min(ALIGNMENT.furthestSeconds * workingRateHz, Math.floor(longest / 2));

  const heardSpectrum = whitenBandSpectrum(heard, size);
  const power = new Float64Array(2 * reach + 1);
  for (const axis of felt) {
    const correlation = analyticSignalOf(crossSpectrum(heardSpectrum, whitenBandSpectrum(axis, size)));
    const shift = Math.round((axis.start - felt[0].start) * workingRateHz);
    for (let at = 0; at < power.length; at++) {
      const index = 2 * ((at - reach + shift) & (size - 1));
      power[at] += correlation[index] ** 2 + correlation[index + 1] ** 2;
    }
  }

  const best = indexOfLargest(power);
  const peak = power[best];
  if (!(peak > 0)) return { status: "doubtful" };
  const lagSeconds = (refinePeak(power, best) - reach) / workingRateHz;
  const width = Math.round(ALIGNMENT.peakWidthSeconds * workingRateHz);
  const floor = median(blockMeans(power, width));
  power.fill(0, Math.max(0, best - width), best + width + 1);
  const rivalShare = Math.sqrt(power[indexOfLargest(power)] / peak);
  const sure = rivalShare <= ALIGNMENT.mostRivalShare && peak >= ALIGNMENT.leastProminence ** 2 * floor;
  return {
    status: sure ? "aligned" : "doubtful",
    offsetSeconds: roundTo(heard.start - felt[0].start + lagSeconds, 4),
    rivalShare: roundTo(rivalShare, 2),
  };
}
