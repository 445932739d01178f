import { createSpanFinder, joinSpans } from "../../../signal/spans.ts";
import { FRAME_RATE_HZ, runNetwork } from "../network/network.ts";
import type { EcgTrace } from "../preprocess/trace.ts";

/** The area is that of the bump which the network was trained to draw. The rest were chosen on the tuning part of `mitdb`, in noise. */
export const DETECTION = {
  /** In frames. A bump's area over this is the chance of a beat, however unsure the network is of its exact time. */
  bumpArea: 2.33,
  bumpReach: 3,
  /** No heart beats twice in this time. */
  refractorySeconds: 0.18,
  /** From the first confidence a bump is likely to be a beat. From the second it may be one. */
  likelyConfidence: 0.45,
  rivalConfidence: 0.15,
  /** From the first the network is sure of a beat. Under the second, the beat is labelled as noise. */
  sureConfidence: 0.75,
  doubtfulConfidence: 0.6,
} as const;

/** A bump in the network's output. */
export interface Detection {
  time: number;
  /** The chance that it is a beat, and that such a beat is ventricular. */
  confidence: number;
  ventricular: number;
  /** The log odds that the atria fibrillate at this time. */
  fibrillation: number;
}

const toChance = (logOdds: number): number => 1 / (1 + Math.exp(-logOdds));

function findBumps(samples: Float64Array): Detection[] {
  const { bumpArea, bumpReach, rivalConfidence } = DETECTION;
  const { beat, ventricular, fibrillation } = runNetwork(samples);
  const bumps: Detection[] = [];
  for (let frame = 0; frame < beat.length; frame++) {
    const isLower =
      (frame > 0 && beat[frame - 1] >= beat[frame]) || (frame + 1 < beat.length && beat[frame + 1] > beat[frame]);
    if (isLower) continue;
    let [area, moment] = [0, 0];
    for (let at = Math.max(0, frame - bumpReach); at <= Math.min(beat.length - 1, frame + bumpReach); at++) {
      const chance = toChance(beat[at]);
      area += chance;
      moment += at * chance;
    }
    if (!(area >= rivalConfidence * bumpArea)) continue;
    bumps.push({
      time: moment / area / FRAME_RATE_HZ,
      confidence: Math.min(1, area / bumpArea),
      ventricular: toChance(ventricular[frame]),
      fibrillation: fibrillation[frame],
    });
  }
  return bumps;
}

export interface Detections {
  beats: Detection[];
  /** What the network thought might be a beat, and passed over. */
  rivals: Detection[];
}

/** The false and missed beats that the network expects by its own confidence, for each beat that it found. */
export function measureExpectedErrors({ beats, rivals }: Detections): number {
  const sumOf = (bumps: Detection[]): number => bumps.reduce((sum, { confidence }) => sum + confidence, 0);
  return (beats.length - sumOf(beats) + sumOf(rivals)) / beats.length;
}

export function detectBeats(trace: EcgTrace): Detections {
  const isFaulty = createSpanFinder(joinSpans(trace.faults));
  const apart: Detection[] = [];
  for (const bump of findBumps(trace.samples).filter(({ time }) => !isFaulty(time))) {
    const last = apart.at(-1);
    if (!last || bump.time - last.time >= DETECTION.refractorySeconds) apart.push(bump);
    else if (bump.confidence > last.confidence) apart[apart.length - 1] = bump;
  }
  const isBeat = ({ confidence }: Detection): boolean => confidence >= DETECTION.likelyConfidence;
  return { beats: apart.filter(isBeat), rivals: apart.filter((bump) => !isBeat(bump)) };
}
