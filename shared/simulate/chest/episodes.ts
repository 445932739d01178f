import type { RhythmEvent } from "../../core/quality/result.ts";
import type { Random } from "../../core/signal/random.ts";
import type { Span } from "../../core/signal/spans.ts";
import { expectAorticMs, type SimulatedBeat } from "./heart.ts";

/** A stretch of another rhythm, or one in which an ECG electrode is off while the heart beats on. */
export interface SimulatedEpisode extends Span {
  kind: RhythmEvent["kind"] | "lead-off";
  /** Beats or waves a minute. By default 32 when slow, 170 when fast or in a run, and 300 in fibrillation. */
  pulse?: number;
}

/** Typical values from physiology. The sizes are assumptions. */
const EPISODES = {
  pulse: { slow: 32, fast: 170, "ventricular-run": 170, fibrillation: 300 },
  /** The usual beats keep this far from an episode's own. */
  clearSeconds: 0.35,
  cycleScatter: 0.015,
  /** A ventricle that is paced from its own wall fills poorly, and closes its valves late and unevenly. */
  ventricular: { strength: [0.4, 1], delayMs: 35 },
  /** The waves of fibrillation drift in pace and in size, each over about this long. */
  fibrillation: { sizeMv: 0.45, paceScatter: 0.15, sizeScatter: 0.35, driftSeconds: 0.4, harmonicShare: 0.15 },
  /** An electrode that comes off jolts the amplifier, which settles and then picks up hum. */
  leadOff: { joltMv: 4, settlingSeconds: 0.5, humMv: 0.05, humHz: 50, noiseMv: 0.01 },
} as const;

function createBeats(
  { kind, start, end, pulse }: SimulatedEpisode,
  usual: SimulatedBeat,
  random: Random,
): SimulatedBeat[] {
  if (kind === "pause" || kind === "fibrillation" || kind === "lead-off") return [];
  const rate = pulse ?? EPISODES.pulse[kind];
  const ectopic = kind === "ventricular-run";
  const { strength, delayMs } = EPISODES.ventricular;
  const beats: SimulatedBeat[] = [];
  for (let time = start; time <= end; time += (60 / rate) * random.normal(1, EPISODES.cycleScatter)) {
    const mitral = time + usual.mitral - usual.time + (ectopic ? delayMs / 1000 : 0);
    const aortic = time + expectAorticMs(rate) / 1000;
    beats.push({
      time,
      mitral,
      tricuspid: mitral + usual.tricuspid - usual.mitral,
      aortic,
      pulmonary: aortic + usual.pulmonary - usual.aortic,
      ectopic,
      strength: ectopic ? random.uniform(...strength) : usual.strength,
    });
  }
  return beats;
}

/** Replaces the beats in each episode with its own. A pause and fibrillation have none, and so make no sound. */
export function applyEpisodes(
  usual: SimulatedBeat[],
  episodes: readonly SimulatedEpisode[],
  random: Random,
): SimulatedBeat[] {
  for (const { kind, start, end, pulse = 60 } of episodes) {
    if (!(end > start && Number.isFinite(end - start) && pulse >= 10 && pulse <= 600)) {
      throw new RangeError(`A ${kind} episode must end after it starts, and have a pulse from 10 to 600`);
    }
  }
  const ofHeart = episodes.filter(({ kind }) => kind !== "lead-off");
  const isReplaced = ({ time }: SimulatedBeat): boolean =>
    ofHeart.some(({ kind, start, end }) => {
      const margin = kind === "pause" ? 0 : EPISODES.clearSeconds;
      return time > start - margin && time < end + margin;
    });
  const own = usual.length > 0 ? ofHeart.flatMap((episode) => createBeats(episode, usual[0], random)) : [];
  return [...usual.filter((beat) => !isReplaced(beat)), ...own].sort((a, b) => a.time - b.time);
}

function addFibrillation(samples: Float64Array, rateHz: number, pulse: number, random: Random): void {
  const { sizeMv, paceScatter, sizeScatter, driftSeconds, harmonicShare } = EPISODES.fibrillation;
  const memory = Math.exp(-1 / (driftSeconds * rateHz));
  const drift = (value: number): number => memory * value + Math.sqrt(1 - memory ** 2) * random.normal();
  let [pace, size, smoothSize, phase] = [0, 0, 0, 0];
  for (let index = 0; index < samples.length; index++) {
    [pace, size] = [drift(pace), drift(size)];
    smoothSize = memory ** 4 * smoothSize + (1 - memory ** 4) * size;
    phase += (2 * Math.PI * (pulse / 60) * Math.exp(paceScatter * pace)) / rateHz;
    samples[index] +=
      sizeMv * Math.exp(sizeScatter * smoothSize) * (Math.sin(phase) + harmonicShare * Math.sin(2 * phase));
  }
}

function takeLeadOff(samples: Float64Array, rateHz: number, random: Random): void {
  const { joltMv, settlingSeconds, humMv, humHz, noiseMv } = EPISODES.leadOff;
  for (let index = 0; index < samples.length; index++) {
    const seconds = index / rateHz;
    const hum = humMv * Math.sin(2 * Math.PI * humHz * seconds);
    samples[index] = joltMv * Math.exp(-seconds / settlingSeconds) + hum + random.normal(0, noiseMv);
  }
}

/** Draws on an ECG, in place, the episodes that are not made of beats. */
export function drawEpisodes(
  ecg: Float64Array,
  rateHz: number,
  episodes: readonly SimulatedEpisode[],
  random: Random,
): void {
  for (const { kind, start, end, pulse = EPISODES.pulse.fibrillation } of episodes) {
    const samples = ecg.subarray(Math.max(0, Math.round(start * rateHz)), Math.max(0, Math.round(end * rateHz)));
    if (kind === "fibrillation") addFibrillation(samples, rateHz, pulse, random);
    if (kind === "lead-off") takeLeadOff(samples, rateHz, random);
  }
}
