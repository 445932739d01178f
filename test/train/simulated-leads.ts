import { createRandom } from "../../shared/core/signal/random.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";

const [SECONDS, RATE_HZ] = [16, 500];

const logUniform = (random, low, high) => low * (high / low) ** random.uniform();
const chance = (random, share) => random.uniform() < share;

function addWaves(samples, times, widthSeconds, heightMv) {
  for (const time of times) {
    const last = Math.min(samples.length - 1, (time + 5 * widthSeconds) * RATE_HZ);
    for (let at = Math.max(0, Math.ceil((time - 5 * widthSeconds) * RATE_HZ)); at <= last; at++)
      samples[at] += heightMv * Math.exp(-0.5 * ((at / RATE_HZ - time) / widthSeconds) ** 2);
  }
}

/** Beats from before the start to beyond the end. `next(beat, time)` gives the cycle that ends at each, and its kind. */
function listBeats(random, next) {
  const beats = [];
  for (let time = -random.uniform(0, 1); time < SECONDS; ) {
    const [cycle, isVentricular = false] = next(beats.length, time);
    time += cycle * random.normal(1, 0.01);
    beats.push({ time, isVentricular });
  }
  return beats;
}

const listSteady = (random, slowest, fastest, isVentricular = false) => {
  const cycle = 60 / logUniform(random, slowest, fastest);
  return listBeats(random, () => [cycle, isVentricular]);
};

const timesOf = (beats, delay = 0) => beats.map(({ time }) => time + delay);

/** Each gives the beats, and may give `simulateEcg`'s options, more `waves`, or say that the waves are the whole beat. */
const CASES = {
  anyRate: (random) => ({ beats: listSteady(random, 22, 250), paced: chance(random, 0.2) }),
  oddWaves: (random) => ({
    beats: listSteady(random, 45, 140),
    ...(chance(random, 0.7) ? { tWaveMv: logUniform(random, 0.8, 4) } : { pWaveMv: random.uniform(0.3, 1) }),
  }),
  fibrillation(random) {
    const cycle = 60 / logUniform(random, 50, 160);
    const beats = listBeats(random, () => [cycle * random.uniform(0.6, 1.4)]);
    return { beats, fibrillates: true, ...(chance(random, 0.6) && { pWaveMv: 0 }) };
  },
  ectopy(random) {
    const [cycle, period, isVentricular] = [
      random.uniform(0.65, 1.1),
      chance(random, 0.6) ? 2 : 3,
      chance(random, 0.7),
    ];
    const coupling = random.uniform(0.33, 0.7 * cycle);
    const pattern = [[coupling, isVentricular], [2 * cycle - coupling], [cycle]];
    return { beats: listBeats(random, (beat) => pattern[beat % period]) };
  },
  run(random) {
    const [start, cycle, isVentricular] = [random.uniform(-6, 8), 60 / random.uniform(100, 250), chance(random, 0.75)];
    const [end, usual] = [start + random.uniform(7, 25), random.uniform(0.7, 1)];
    return { beats: listBeats(random, (_, time) => (time > start && time < end ? [cycle, isVentricular] : [usual])) };
  },
  block(random) {
    const atrial = listSteady(random, 55, 110, chance(random, 0.3));
    const [stop, ratio] = [random.uniform(-1, 8), chance(random, 0.7) ? 1 : Math.floor(random.uniform(2, 4))];
    const restart = ratio > 1 ? stop : stop + random.uniform(4, 20);
    const beats = atrial.filter(({ time }, beat) => beat % ratio === 0 && (time < stop || time > restart));
    const pWaves = [
      timesOf(atrial, -random.uniform(0.14, 0.2)),
      random.uniform(0.016, 0.032),
      random.uniform(0.1, 0.35),
    ];
    return { beats, pWaveMv: 0, waves: [pWaves] };
  },
  peakedT(random) {
    const [beats, width] = [listSteady(random, 50, 90), random.uniform(0.012, 0.028)];
    const tWaves = [
      timesOf(beats, random.uniform(0.24, 0.38)),
      width * random.uniform(1.3, 2),
      random.uniform(0.7, 1.3),
    ];
    return { beats, isDrawn: true, waves: [[timesOf(beats), width, 1], tWaves] };
  },
  flatT(random) {
    const [beats, width] = [listSteady(random, 45, 200), random.uniform(0.007, 0.012)];
    const alternate = timesOf(beats).filter((_, beat) => beat % 2);
    return {
      beats,
      isDrawn: true,
      waves: [
        [timesOf(beats), width, 0.8],
        [alternate, width, random.uniform(0, 0.4)],
      ],
    };
  },
  notched(random) {
    const beats = listSteady(random, 50, 110);
    const parts = [0, 1, 2].map((part) => [
      timesOf(beats, 0.011 * part),
      random.uniform(0.003, 0.007),
      (-1) ** part * random.uniform(0.4, 1.5),
    ]);
    const others = [
      [timesOf(beats, 0.29), 0.045, random.uniform(0.2, 0.8)],
      [timesOf(beats, -0.16), 0.022, 0.15],
    ];
    return { beats, isDrawn: true, keepsSpikes: true, waves: [...parts, ...others] };
  },
};

/** The project's own simulator, on the rhythms and shapes that fool beat detectors. Ectopy, runs and block come twice. */
export function simulateLeads(count) {
  const cases = [...Object.values(CASES), CASES.ectopy, CASES.run, CASES.block];
  return Array.from({ length: count }, (_, index) => {
    const seed = 100_000 + index;
    const random = createRandom(seed);
    const { beats, waves = [], isDrawn, keepsSpikes, fibrillates, ...options } = cases[index % cases.length](random);
    const samples = simulateEcg({
      seed,
      rateHz: RATE_HZ,
      durationSeconds: SECONDS,
      rPeaksSeconds: isDrawn ? [] : timesOf(beats),
      ectopicBeats: [...beats.keys()].filter((beat) => beats[beat].isVentricular),
      ...(chance(random, 0.4) && { sWaveMv: -random.uniform(0, 1.3), tWaveMv: random.uniform(-0.3, 0.6) }),
      ...options,
    });
    for (const wave of waves) addWaves(samples, ...wave);
    const symbolOf = ({ isVentricular }) => (isVentricular ? "V" : options.paced || isDrawn ? "Q" : "N");
    const marks = [
      { time: 0, symbol: "+", beat: false, note: fibrillates ? "(AFIB" : "(N" },
      ...beats.map((beat) => ({ time: beat.time, symbol: symbolOf(beat), beat: true })),
    ];
    return { set: "project", name: String(seed), samples, rateHz: RATE_HZ, marks, keepsSpikes };
  });
}
