import { readFileSync } from "node:fs";
import { interpolateAt } from "../../../shared/core/signal/resample.ts";
import { mean } from "../../../shared/core/signal/statistics.ts";
import { createTremor } from "../../../shared/simulate/cuff/tremor.ts";
import { dataPath } from "../data.ts";
import { editChannel } from "./cuff-edits.ts";
import { loadWfdb } from "./wfdb.ts";

const pick = (random, choices) => choices[Math.floor(random.uniform(0, choices.length))];

/** Rises over `edge` seconds, holds, and falls. */
const plateau = (time, seconds, edge) =>
  Math.sin((Math.PI / 2) * Math.min(1, time / edge, (seconds - time) / edge)) ** 2;

function taps(random, seconds) {
  const [width, ringHz] = [random.uniform(0.015, 0.07), random.uniform(4, 18)];
  const shape = pick(random, [
    (time) => Math.exp(-(((time - 2 * width) / width) ** 2)),
    (time) => Math.exp(-time / (1.5 * width)) * Math.sin(2 * Math.PI * ringHz * time),
    (time) => Math.exp(-time / width),
    (time) => (time < 3 * width ? Math.sin((Math.PI * time) / (3 * width)) : 0),
  ]);
  const [interval, unevenness] = [1 / random.uniform(1, 5), pick(random, [0, 0.15, 0.4])];
  const vary = () => 1 + unevenness * random.uniform(-1, 1);
  const blows = [];
  for (let at = 0; at < seconds - 0.1; at += interval * vary()) blows.push({ at, size: vary() });
  return (time) =>
    blows.reduce((sum, { at, size }) => sum + (time >= at && time < at + 0.6 ? size * shape(time - at) : 0), 0);
}

function squeeze(random, seconds) {
  const [edge, times] = [random.uniform(0.2, 0.5), Math.ceil(seconds / random.uniform(1, 3))];
  return pick(random, [
    (time) => Math.sin((Math.PI * time) / seconds),
    (time) => Math.sin((Math.PI * time) / seconds) ** 2,
    (time) => plateau(time, seconds, edge),
    (time) => Math.sin((Math.PI * times * time) / seconds) ** 2,
  ]);
}

const sources = new Map();
function recorded(name, load) {
  return (random, seconds) => {
    if (!sources.has(name)) sources.set(name, load());
    const { rateHz, signals } = sources.get(name);
    const signal = pick(random, signals);
    const from = Math.floor(random.uniform(0, signal.length - seconds * rateHz - 1));
    const piece = signal.subarray(from, from + Math.ceil(seconds * rateHz));
    const [centre, edge] = [mean(piece), random.uniform(0.02, 0.3)];
    return (time) => (interpolateAt(piece, time * rateHz) - centre) * plateau(time, seconds, edge);
  };
}

function loadWalkingArms() {
  const rows = [1, 2, 3].flatMap((person) =>
    readFileSync(dataPath("motion", "arm-accel", `a09_walking_p${person}.csv`), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1),
  );
  const signals = [1, 2, 3, 4, 5, 6].map((column) => Float64Array.from(rows, (row) => Number(row.split(",")[column])));
  return { rateHz: 25, signals };
}

export const DISTURBANCES = {
  taps,
  squeeze,
  "electrode motion": recorded("em", () => loadWfdb(dataPath("cardiac", "nstdb", "em"))),
  "baseline wander": recorded("bw", () => loadWfdb(dataPath("cardiac", "nstdb", "bw"))),
  "arm swing": recorded("arm", loadWalkingArms),
};

/** Adds one disturbance, of 1 to 8 s by default, with a peak of `peakMmHg`, placed inside `between` as far as it fits. */
export function injectDisturbance(recording, { random, kind, between, peakMmHg, seconds = random.uniform(1, 8) }) {
  const [channel] = recording.channels;
  const spare = between.end - between.start - seconds;
  const start = between.start + (spare > 0 ? random.uniform(0, spare) : spare / 2);
  const shape = DISTURBANCES[kind](random, seconds);
  const added = Float64Array.from({ length: Math.floor(seconds * channel.rateHz) }, (_, index) =>
    shape(index / channel.rateHz),
  );
  const scale = peakMmHg / added.reduce((peak, value) => Math.max(peak, Math.abs(value)), 0);
  const samples = channel.samples.slice();
  const from = Math.round(start * channel.rateHz);
  for (const [index, value] of added.entries()) samples[from + index] += scale * value;
  return { recording: { ...recording, channels: [{ ...channel, samples }] }, span: { start, end: start + seconds } };
}

/** Adds a tremor at 4 to 6 Hz from start to end. */
export function injectTremor(recording, amplitudeMmHg, random) {
  const tremor = createTremor(amplitudeMmHg, random.uniform(4, 6), random);
  return editChannel(recording, "cuff", (mmHg, time) => mmHg + tremor(time));
}
