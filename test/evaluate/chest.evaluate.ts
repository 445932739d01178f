import { analyzeChest } from "../../shared/core/quality/chest/analyze.ts";
import { scoreLabelledBeats, sweepPercentiles } from "../../shared/core/quality/chest/motion/roc.ts";
import { TEMPLATE_DETECTORS } from "../../shared/core/quality/chest/schema.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { differences, mean, median } from "../../shared/core/signal/statistics.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { hasData } from "../support/data.ts";
import { loadAccelerationSets, loadHeartSounds, loadNoises } from "../support/signals/chest-data.ts";
import { without } from "../support/signals/chest-editing.ts";
import { accuracyOf, cleanShare, countMatches, injectBursts, withTruth } from "../support/signals/chest-scoring.ts";
import { outOf, percent, publishTable } from "./publish.ts";

/** Seeds from here up were not used in choosing any parameter. */
const UNSEEN_SEED = 9000;
export const VALVE_INTERVALS = ["rToMitral", "rToTricuspid", "rToAortic", "rToPulmonary"];

const seeds = (length, from = UNSEEN_SEED) => Array.from({ length }, (_, at) => from + at);
const isReliable = ({ verdict }) => verdict === "reliable";

/** The pooled F1 of a sound over all beats, whatever their label. */
export function soundF1(judged, sound) {
  let matches = 0;
  let total = 0;
  for (const { result, labels } of judged) {
    const found = result.beats.flatMap((beat) => beat[sound] ?? []);
    matches += countMatches(found, labels[sound], 0.1);
    total += found.length + labels[sound].length;
  }
  return (2 * matches) / total;
}

/**
 * Beats of spoiled copies with their truth. `moved` marks those that are artifacts in the untouched file too:
 * the files hold real movement that nobody has labelled.
 */
export function judgeInjected(sets, injection, repeats, options = {}) {
  return sets.flatMap(({ recording }, file) => {
    const moved = analyzeChest(recording).beats.filter(({ label }) => label === "artifact");
    return seeds(repeats, UNSEEN_SEED + 100 * file).flatMap((seed) => {
      const { recording: spoiled, bursts } = injectBursts(recording, { ...injection, seed });
      return withTruth(analyzeChest(spoiled, options).beats, bursts).map((beat) => ({
        ...beat,
        moved: moved.some(({ time }) => Math.abs(time - beat.time) < 0.15),
      }));
    });
  });
}

export const withoutMoved = (beats) => beats.filter(({ moved }) => !moved);

export const judgeSimulated = (length, simulation, options) =>
  seeds(length).map((seed) => {
    const { recording, truth } = simulateChest({ seed, ...simulation });
    return { truth, result: analyzeChest(recording, options) };
  });

/** The error of each recovered clock offset in ms, or Infinity where the alignment was not trusted. */
export function clockErrorsMs(length, simulation) {
  return seeds(length).map((seed) => {
    const clockOffsetSeconds = createRandom(seed).uniform(-5, 5);
    const { alignment } = analyzeChest(simulateChest({ seed, clockOffsetSeconds, ...simulation }).recording).chest;
    return alignment.status === "aligned" ? 1000 * Math.abs(alignment.offsetSeconds - clockOffsetSeconds) : Infinity;
  });
}

/** Whether the pulse is trusted, and whether it lies within 5 a minute of the labelled first sounds' mean rate. */
export function scorePulse({ labels }, { trust, measurements }) {
  const cycles = differences(labels.s1);
  // The labels leave out noisy stretches.
  const reference = 60 / mean(cycles.filter((seconds) => seconds < 1.7 * median(cycles)));
  return { isTrusted: trust.pulse === "reliable", isRight: Math.abs(measurements.pulse - reference) <= 5 };
}

function listPulseRows() {
  const heldOut = loadHeartSounds().filter(({ tooNoisyToLabel, isHeldOut }) => isHeldOut && !tooNoisyToLabel);
  return [true, false].map((withEcg) => {
    const trusted = heldOut
      .map((item) => scorePulse(item, analyzeChest(withEcg ? item.recording : without(item.recording, "ecg"))))
      .filter(({ isTrusted }) => isTrusted);
    const right = trusted.filter(({ isRight }) => isRight).length;
    return [
      `Pulse from ${withEcg ? "ECG and sound" : "sound alone"}`,
      `${trusted.length} of ${heldOut.length} trusted, ${right} right`,
    ];
  });
}

function listRepeatRows(scored) {
  const halve = ({ channels }, half) => ({
    kind: "cardiac",
    channels: channels.map(({ samples, ...channel }) => ({
      ...channel,
      samples: samples.subarray((half * samples.length) / 2, ((half + 1) * samples.length) / 2),
    })),
  });
  const pairs = scored
    .map(({ recording }) => [0, 1].map((half) => analyzeChest(halve(recording, half))))
    .filter((pair) => pair.every(isReliable));
  return ["S1", "S2"].map((sound) => {
    const gaps = pairs
      .map(([first, second]) => Math.abs(first.measurements[`rTo${sound}Ms`] - second.measurements[`rTo${sound}Ms`]))
      .filter(Number.isFinite);
    return [
      `R to ${sound}, between halves`,
      `median ${median(gaps).toFixed(1)} ms, largest ${Math.max(...gaps).toFixed(1)}`,
    ];
  });
}

function publishHeartSounds() {
  const judged = loadHeartSounds().map((item) => ({ ...item, result: analyzeChest(item.recording) }));
  const scored = judged.filter((item) => item.scored);
  const byEar = scored.map((item) => ({ ...item, result: analyzeChest(without(item.recording, "ecg")) }));
  const f1Of = (items) => ["s1", "s2"].map((sound) => percent(soundF1(items, sound))).join(", ");
  const reliable = (items) => outOf(items, ({ result }) => isReliable(result));
  publishTable(
    "chest.md",
    "sounds",
    ["Figure", "Measured"],
    [
      ...listPulseRows(),
      ["F1 of S1 and S2", f1Of(scored)],
      ["The same without the ECG", f1Of(byEar)],
      ["Reliable intervals", reliable(scored)],
      ["Of those too noisy to label", reliable(judged.filter((item) => item.tooNoisyToLabel))],
      ...listRepeatRows(scored),
    ],
  );
}

function publishMotion() {
  const [sets, noises] = [loadAccelerationSets(), loadNoises()];
  const untouched = percent(cleanShare(sets.flatMap(({ recording }) => analyzeChest(recording).beats)));
  const row = (title, noise, { sizes = [3, 12], into, detector = "adaptive" } = {}) => [
    title,
    ...[0.2, 0.6].map((share) => {
      const beats = judgeInjected(sets, { noise: noises[noise], sizes, share, into }, 3, { detector });
      return `${percent(accuracyOf(withoutMoved(beats)).balanced)} (${percent(accuracyOf(beats).balanced)})`;
    }),
  ];
  publishTable(
    "chest.md",
    "motion",
    ["Noise", "20% of the time", "60%"],
    [
      ["None: beats kept", untouched, untouched],
      row("Electrode motion", "em"),
      row("At size 1.5", "em", { sizes: [1.5, 1.5] }),
      row("In the ECG too", "em", { into: ["accel", "ecg"] }),
      ...TEMPLATE_DETECTORS.map((detector) => row(`By \`${detector}\``, "em", { detector })),
      row("Walking arms", "walking"),
      row("Baseline wander", "bw"),
    ],
  );
}

function publishSimulated() {
  const judged = judgeSimulated(40, { task: "protocol" });
  const errors = VALVE_INTERVALS.flatMap((name) =>
    judged.map(({ result, truth }) => Math.abs(result.measurements[`${name}Ms`] - truth[`${name}Ms`])),
  );
  const spreadOf = (when) =>
    mean(
      VALVE_INTERVALS.flatMap((name) => judged.map(({ result }) => result.chest.intervals[name][when].sdMs)),
    ).toFixed(1);
  const offsets = [1000, 416, 200].flatMap((accelerationRateHz) =>
    clockErrorsMs(20, { task: "protocol", accelerationRateHz }),
  );
  const beats = judged.flatMap(({ result, truth }) => withTruth(result.beats, truth.tasks));
  const labelled = seeds(10).map((seed) => {
    const { recording, truth } = simulateChest({ seed, task: "protocol" });
    return scoreLabelledBeats(recording, truth.tasks);
  });
  publishTable(
    "chest.md",
    "simulated",
    ["Figure", "Measured"],
    [
      [
        "Error of the four valve intervals",
        `mean ${mean(errors).toFixed(2)} ms, largest ${Math.max(...errors).toFixed(2)}`,
      ],
      ["Their SD without artifacts", `${spreadOf("after")} ms, from ${spreadOf("before")}`],
      ["Largest error of a clock offset", `${Math.max(...offsets).toFixed(2)} ms`],
      ["Balanced accuracy, `adaptive`", percent(accuracyOf(beats).balanced)],
      ...TEMPLATE_DETECTORS.map((detector) => [
        `\`${detector}\`, at its best percentile`,
        percent(sweepPercentiles(labelled, detector).best.balancedAccuracy),
      ]),
    ],
  );
}

export async function run() {
  if (hasData) {
    publishHeartSounds();
    publishMotion();
  } else console.log("Skipped the real recordings: they are not in ../shared/data");
  publishSimulated();
}
