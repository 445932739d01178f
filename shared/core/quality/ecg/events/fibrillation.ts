import { createSpanFinder, type Span } from "../../../signal/spans.ts";
import { meanMagnitude, meanSquare } from "../../../signal/statistics.ts";
import { TRACE } from "../preprocess/trace.ts";
import { type EcgEvent, type EventWindow, type FastRhythm, selectEvents } from "./event.ts";
import EVENT_MODELS from "./models.json" with { type: "json" };
import { compareSize, countSteadyCycles, type NormalRhythm, weighMatch } from "./normal-beat.ts";
import { type EcgWaves, measureSwing, selectWithin, sliceSpan } from "./waves.ts";

/** The window is the usual alarm's. The rest was set by hand on the tuning parts of `cudb` and `cinc2015`. */
const FIBRILLATION = {
  windowSeconds: 4,
  /** A window is not measured if more of its power than this lies above the smooth band, or its waves are slower. */
  mostSharpness: 0.12,
  lowestHz: 2.2,
  /** Flutter is from 250 to 360 a minute. A steady tone any faster is a machine's. */
  flutterPulse: 250,
  toneHz: 6,
  toneLeakage: 0.2,
  /** The detail of a beat with less sharpness than this cannot be looked for among other waves. */
  traceableSharpness: 0.05,
  /** Waves may be e times larger or smaller than the normal beat before their size counts against them. */
  freeLogSize: 1,
} as const;

/** The frequency of the sine wave that has the same mean size and mean slope. */
function measureMeanHz(samples: Float64Array): number {
  let slopes = 0;
  for (let index = 1; index < samples.length; index++) slopes += Math.abs(samples[index] - samples[index - 1]);
  return (TRACE.rateHz * slopes) / (2 * Math.PI * samples.length * meanMagnitude(samples));
}

/** Kuo and Dillman's VF filter: what is left when a signal is added to itself half a period on. A sine leaves nothing. */
function measureLeakage(samples: Float64Array, hertz: number): number {
  const half = Math.round(TRACE.rateHz / hertz / 2);
  let left = 0;
  let whole = 0;
  for (let index = half; index < samples.length; index++) {
    left += Math.abs(samples[index] + samples[index - half]);
    whole += Math.abs(samples[index]) + Math.abs(samples[index - half]);
  }
  return left / whole;
}

function measureOscillation(waves: EcgWaves, normal: NormalRhythm, span: Span, hertz: number, sharpness: number) {
  const wave = sliceSpan(waves.wave, span);
  const size = compareSize(measureSwing(waves.wave, span), normal);
  const inside = selectWithin(normal.matches, span);
  const { cycleSeconds = 0, sharpness: normalSharpness = 0 } = normal.beat ?? {};
  const cycleShare = cycleSeconds / FIBRILLATION.windowSeconds;
  const complexes = inside.reduce((sum, { sharp }) => sum + weighMatch(sharp), 0);
  return {
    leakage: measureLeakage(wave, hertz),
    logHz: Math.log(hertz),
    logSharpness: Math.log(sharpness + 0.003),
    /** Fibrillation never rests on the baseline. */
    fullness: meanMagnitude(sliceSpan(waves.smooth, span)) / Math.sqrt(meanSquare(wave)),
    largeness: Math.max(0, size - FIBRILLATION.freeLogSize),
    smallness: Math.max(0, -size - FIBRILLATION.freeLogSize),
    /** Under a tremor the normal beats keep their pace and their detail. */
    normalPace: cycleShare * countSteadyCycles(inside, cycleSeconds),
    normalDetail: normalSharpness > FIBRILLATION.traceableSharpness ? Math.min(1, cycleShare * complexes) : 0,
  };
}

export type FibrillationFeature = keyof ReturnType<typeof measureOscillation>;

/** A window for each second, measured if it is smooth and quick enough. */
export function listFibrillationWindows(waves: EcgWaves, normal: NormalRhythm): EventWindow<FibrillationFeature>[] {
  const { windowSeconds } = FIBRILLATION;
  const [sharpPowers, powers] = [waves.sharp, waves.wave].map((samples) =>
    Array.from({ length: Math.floor(waves.seconds) }, (_, start) =>
      meanSquare(sliceSpan(samples, { start, end: start + 1 })),
    ),
  );
  const windows: EventWindow<FibrillationFeature>[] = [];
  for (let start = 0, end = windowSeconds; end <= powers.length; start++, end++) {
    const sum = (values: number[]): number => values.slice(start, end).reduce((total, value) => total + value);
    const sharpness = sum(sharpPowers) / sum(powers);
    if (!(sharpness < FIBRILLATION.mostSharpness) || waves.isFaulty(start, end)) continue;
    const hertz = measureMeanHz(sliceSpan(waves.smooth, { start, end }));
    if (!(hertz >= FIBRILLATION.lowestHz)) continue;
    const features = measureOscillation(waves, normal, { start, end }, hertz, sharpness);
    const isTone = hertz > FIBRILLATION.toneHz && features.leakage < FIBRILLATION.toneLeakage;
    if (!isTone) windows.push({ start, end, pulse: 60 * hertz, features });
  }
  return windows;
}

/**
 * Ventricular fibrillation and flutter: smooth, quick waves without rest, in place of the normal beats.
 * Where one of the `sustained` trains is slower than flutter, the waves are those of a tachycardia.
 */
export function findFibrillation(waves: EcgWaves, normal: NormalRhythm, sustained: readonly FastRhythm[]): EcgEvent[] {
  const isTachycardia = createSpanFinder(sustained.filter(({ pulse }) => pulse < FIBRILLATION.flutterPulse));
  const windows = listFibrillationWindows(waves, normal).filter(({ start, end }) => !isTachycardia((start + end) / 2));
  return selectEvents("fibrillation", windows, EVENT_MODELS.fibrillation);
}
