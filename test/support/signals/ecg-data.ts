import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { readWfdbAnnotations } from "../../../shared/core/formats/wfdb/annotations.ts";
import { mean, standardDeviation } from "../../../shared/core/signal/statistics.ts";
import { dataPath } from "../data.ts";
import { loadBeatAnnotations, loadWfdb } from "./wfdb.ts";

const namesEnding = (set, ending) =>
  readdirSync(dataPath("cardiac", set))
    .filter((file) => file.endsWith(ending))
    .map((file) => file.slice(0, -ending.length));

/** The records of `mitdb` or `nstdb` that have reference beats. */
export const annotatedNames = (set) => namesEnding(set, ".atr");

export function loadAnnotated(set, name, lead = 0) {
  const path = dataPath("cardiac", set, name);
  const { rateHz, signals } = loadWfdb(path);
  return { name, rateHz, samples: signals[lead], labels: loadBeatAnnotations(path) };
}

/** Both leads of some noises of `nstdb`: the first two thirds for "tuning", or the last for "held-out". */
export function loadNoiseAlone(part, names = ["em", "bw"]) {
  return names.flatMap((name) => {
    const { rateHz, signals } = loadWfdb(dataPath("cardiac", "nstdb", name));
    const border = Math.round((2 * signals[0].length) / 3);
    return signals.map((all) => ({
      rateHz,
      samples: part === "tuning" ? all.subarray(0, border) : all.subarray(border),
    }));
  });
}

/** The `cinc2017` recordings whose names pass a test, each labelled normal, af, other or noisy. */
export function loadHomeEcgs(isWanted = () => true) {
  const [, ...lines] = readFileSync(dataPath("cardiac", "cinc2017", "labels.csv"), "utf8")
    .trim()
    .split(/\r?\n/);
  return lines
    .map((line) => line.split(","))
    .filter(([name]) => isWanted(name))
    .map(([name, label]) => {
      const { rateHz, signals } = loadWfdb(dataPath("cardiac", "cinc2017", name));
      return { name, label, rateHz, samples: signals[0] };
    });
}

/** The `ecg-artifacts` recordings, each with its graded segments in seconds. */
export function loadGraded() {
  const rateHz = 500;
  const linesOf = (text) => String(text).trim().split(/\r?\n/).slice(1);
  return namesEnding("ecg-artifacts", ".csv.gz").map((name) => {
    const path = dataPath("cardiac", "ecg-artifacts", name);
    const segments = linesOf(readFileSync(`${path}_2.labels.csv`)).map((line) => {
      const [first, last, , grade] = line.split(";").map(Number);
      return { start: first / rateHz, end: last / rateHz, grade };
    });
    const samples = Float64Array.from(linesOf(gunzipSync(readFileSync(`${path}.csv.gz`))), Number);
    return { name, rateHz, samples, segments };
  });
}

/**
 * Adds noise in the manner of `nstdb`: from the fifth minute, for two minutes in every four. The signal's power is an
 * eighth of the squared height of a normal beat, and the noise's is taken second by second.
 */
export function addStress(record, noise, snrDb) {
  const { samples, rateHz, labels } = record;
  const stretch = (signal, start, end) => signal.subarray(Math.round(start * rateHz), Math.round(end * rateHz));
  const heights = labels
    .filter(({ symbol }) => symbol !== "V")
    .slice(1, 301)
    .map(({ time }) => stretch(samples, time - 0.05, time + 0.05))
    .map((complex) => Math.max(...complex) - Math.min(...complex));
  const sizes = Array.from({ length: 300 }, (_, second) => standardDeviation(stretch(noise, second, second + 1)));
  const gain = mean(heights) / Math.sqrt(8) / mean(sizes) / 10 ** (snrDb / 20);
  let added = 0;
  const stressed = samples.map((sample, index) => {
    const seconds = index / rateHz - 300;
    if (seconds >= 0 && seconds % 240 < 120) added += gain * (noise[index] - noise[index - 1]);
    return sample + added;
  });
  return { ...record, samples: stressed };
}

/** The wearable recordings of `cpsc2019`, with the organisers' beats. They are for scoring only. */
export function loadWearables() {
  const rows = readFileSync(dataPath("cardiac", "cpsc2019", "beats.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return namesEnding("cpsc2019", ".hea").map((name) => {
    const { rateHz, signals } = loadWfdb(dataPath("cardiac", "cpsc2019", name));
    const labels = rows.flatMap(([record, seconds]) => (record === name ? { time: Number(seconds) } : []));
    return { name, rateHz, samples: signals[0], labels };
  });
}

/** Where the cardiologists marked atrial fibrillation or flutter in a record of `mitdb`. */
export function loadFibrillationSpans(name) {
  const marks = readWfdbAnnotations(readFileSync(dataPath("cardiac", "mitdb", `${name}.atr`)), 360);
  const changes = marks.filter(({ symbol }) => symbol === "+");
  return changes.flatMap(({ time, note }, at) =>
    note.startsWith("(AF") ? { start: time, end: (changes[at + 1] ?? marks.at(-1)).time } : [],
  );
}
