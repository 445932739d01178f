import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { fillGaps } from "../../../shared/core/signal/gaps.ts";
import { resample } from "../../../shared/core/signal/resample.ts";
import { dataPath } from "../data.ts";
import { loadWfdb } from "./wfdb.ts";

const rowsOf = (text, separator) =>
  text
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(separator));

const columnOf = (rows, column) => Float64Array.from(rows, (row) => Number(row[column]));

const rawChannel = (type, rateHz, samples) => ({ type, unit: "raw", rateHz, samples });

/** The recordings of ECG and chest acceleration, `ecg-scg` and `sternum-3axis`. */
export function loadAccelerationSets() {
  const load = (set, read) =>
    readdirSync(dataPath("cardiac", set)).map((name) => ({
      set,
      name: name.split(".")[0],
      recording: { kind: "cardiac", channels: read(readFileSync(dataPath("cardiac", set, name))) },
    }));
  return [
    ...load("ecg-scg", (bytes) => {
      const rows = rowsOf(gunzipSync(bytes).toString(), ",").slice(1);
      return ["ecg", "accel-z"].map((type, column) => rawChannel(type, 1000, columnOf(rows, column)));
    }),
    ...load("sternum-3axis", (bytes) => {
      const rows = rowsOf(bytes.toString().split("# EndOfHeader")[1], "\t");
      return ["accel-x", "accel-y", "accel-z", "ecg"].map((type, at) => rawChannel(type, 1000, columnOf(rows, at + 2)));
    }),
  ];
}

/** The `cinc2016` recordings, each with the middles of its labelled sounds in seconds. */
export function loadHeartSounds() {
  const [, ...records] = rowsOf(readFileSync(dataPath("cardiac", "cinc2016", "records.csv"), "utf8"), ",");
  return records.map(([name, selection, , quality]) => {
    const path = dataPath("cardiac", "cinc2016", name);
    const { rateHz, signals, names } = loadWfdb(path);
    const states = rowsOf(readFileSync(`${path}.states.csv`, "utf8"), ",").slice(1);
    const middles = (sound) =>
      states.flatMap(([first, state], at) =>
        state === sound ? (Number(first) + Number(states[at + 1]?.[0] ?? signals[0].length) - 2) / 2 / rateHz : [],
      );
    return {
      name,
      // Every sixth record of the source was taken, so the number itself never divides by 3.
      isHeldOut: Math.floor(Number(name.slice(1)) / 6) % 3 === 0,
      scored: selection === "every6th" && quality === "1",
      tooNoisyToLabel: quality === "0",
      recording: {
        kind: "cardiac",
        channels: names.map((signal, at) => rawChannel(signal.toLowerCase(), rateHz, signals[at])),
      },
      labels: { s1: middles("S1"), s2: middles("S2") },
    };
  });
}

/** Recorded noise: electrode motion and baseline wander from `nstdb`, and the arms of people walking. */
export function loadNoises() {
  const walks = ["p1", "p2", "p3"].flatMap((person) =>
    rowsOf(readFileSync(dataPath("motion", "arm-accel", `a09_walking_${person}.csv`), "utf8"), ",").slice(1),
  );
  return {
    em: loadWfdb(dataPath("cardiac", "nstdb", "em")),
    bw: loadWfdb(dataPath("cardiac", "nstdb", "bw")),
    walking: { rateHz: 25, signals: [1, 2, 3, 4, 5, 6].map((column) => columnOf(walks, column)) },
  };
}

/**
 * Two minutes of real ECG, sound and three axes at 1 kHz, for timing. No public recording has all three, so they are
 * put together from `cinc2016` and `sternum-3axis`, each repeated to length. The ECG is that of the set named.
 */
export function composeRealChest(ecgFrom, heartName = "a0061", sternumName = "Test6_seated") {
  const channelsOf = (items, wanted) => items.find(({ name }) => name === wanted).recording.channels;
  const sets = {
    cinc2016: channelsOf(loadHeartSounds(), heartName),
    "sternum-3axis": channelsOf(loadAccelerationSets(), sternumName),
  };
  const others = Object.values(sets).flatMap((channels) => channels.filter(({ type }) => type !== "ecg"));
  const channels = [sets[ecgFrom].find(({ type }) => type === "ecg"), ...others].map(({ type, rateHz, samples }) => {
    const common = resample(fillGaps(samples, rateHz).samples, rateHz, 1000);
    return rawChannel(
      type,
      1000,
      new Float64Array(120_000).map((_, index) => common[index % common.length]),
    );
  });
  return { kind: "cardiac", channels };
}
