import type { Random } from "../../core/signal/random.ts";

/** How far each breath moves the heart's interval (as a share), the arterial pressure and the cuff. Assumed sizes. */
export const BREATHING = {
  quiet: { rateHz: 0.24, intervalShare: 0.03, arterialMmHg: 1.5, cuffMmHg: 0 },
  deep: { rateHz: 0.13, intervalShare: 0.16, arterialMmHg: 6, cuffMmHg: 0.3 },
};

export type Breathing = (typeof BREATHING)["quiet"];

/** Which beats come early, by their number. */
const ECTOPY = {
  bigeminy: (beat: number): boolean => beat % 2 === 1,
  trigeminy: (beat: number): boolean => beat % 3 === 2,
  occasional: (beat: number, random: Random): boolean => beat % 2 === 1 && random.uniform() < 0.2,
};

export interface HeartRhythm {
  /** 68 a minute by default. */
  pulse?: number;
  fibrillating?: boolean;
  /** Premature beats, each weak and followed by a compensatory pause: every second, every third, or one in ten. */
  ectopy?: keyof typeof ECTOPY;
  /** Beat-to-beat intervals, in place of `pulse`. They repeat if they run out. */
  intervalsSeconds?: readonly number[];
}

export interface SimulatedBeats {
  /** When each pulse reaches the arm. */
  beats: number[];
  /** What each ejects, as a share of a normal beat with the same time to fill. */
  strokes: number[];
}

export function planBeats(
  { pulse, fibrillating, ectopy, intervalsSeconds }: HeartRhythm & { pulse: number },
  breathing: Breathing,
  durationSeconds: number,
  random: Random,
): SimulatedBeats {
  const beats: number[] = [];
  for (let time = random.uniform(-3, -2); time < durationSeconds; ) {
    beats.push(time);
    const sinus = 1 + breathing.intervalShare * Math.sin(2 * Math.PI * breathing.rateHz * time);
    const variation = fibrillating ? Math.exp(random.normal(-0.03, 0.24)) : sinus + random.normal(0, 0.012);
    time += Math.max(
      0.25,
      intervalsSeconds?.[(beats.length - 1) % intervalsSeconds.length] ?? (60 / pulse) * variation,
    );
  }
  const strokes = beats.map(() => 1);
  if (!ectopy) return { beats, strokes };
  const [coupling, stroke] = [random.uniform(0.55, 0.75), random.uniform(0.3, 0.9)];
  for (let beat = 1; beat < beats.length; beat++) {
    if (!ECTOPY[ectopy](beat, random)) continue;
    beats[beat] = beats[beat - 1] + random.normal(coupling, 0.015) * (beats[beat] - beats[beat - 1]);
    strokes[beat] = stroke * random.uniform(0.9, 1.1);
  }
  return { beats, strokes };
}
