import { printTable } from "../../cli/output.ts";
import { analyzeChest } from "../../shared/core/quality/chest/analyze.ts";
import { scoreLabelledBeats, sweepPercentiles } from "../../shared/core/quality/chest/motion/roc.ts";
import { TEMPLATE_DETECTORS } from "../../shared/core/quality/chest/schema.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { differences, mean, median } from "../../shared/core/signal/statistics.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { CHEST_TASKS } from "../../shared/simulate/chest/tasks.ts";
import { hasData } from "../support/data.ts";
import { loadAccelerationSets, loadHeartSounds, loadNoises } from "../support/signals/chest-data.ts";
import { without } from "../support/signals/chest-editing.ts";
import {
  accuracyOf,
  cleanShare,
  countMatches,
  formatShare,
  injectBursts,
  withTruth,
} from "../support/signals/chest-scoring.ts";

/** Seeds from here up were not used in choosing any parameter. */
const UNSEEN_SEED = 9000;
export const VALVE_INTERVALS = ["rToMitral", "rToTricuspid", "rToAortic", "rToPulmonary"];

const percent = (share) => `${(100 * share).toFixed(1)}%`;
const count = (items, holds) => `${items.filter(holds).length} of ${items.length}`;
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

function printPulses() {
  const labelled = loadHeartSounds().filter(({ tooNoisyToLabel }) => !tooNoisyToLabel);
  console.log("\nReal: the pulse of the cinc2016 recordings of quality 1, right if within 5 a minute\n");
  printTable(
    ["Signals", "Part", "Trusted and right", "Trusted and wrong", "With an event"],
    [true, false].flatMap((withEcg) =>
      [true, false].map((heldOut) => {
        const scores = labelled
          .filter(({ isHeldOut }) => isHeldOut === heldOut)
          .map((item) => {
            const result = analyzeChest(withEcg ? item.recording : without(item.recording, "ecg"));
            return { ...scorePulse(item, result), events: result.events };
          });
        return [
          withEcg ? "ECG and sound" : "Sound alone",
          heldOut ? "held out" : "tuned on",
          formatShare(scores, ({ isTrusted, isRight }) => isTrusted && isRight),
          count(scores, ({ isTrusted, isRight }) => isTrusted && !isRight),
          count(scores, ({ events }) => events.length > 0),
        ];
      }),
    ),
  );
}

function printHeartSounds() {
  const judged = loadHeartSounds().map((item) => ({ ...item, result: analyzeChest(item.recording) }));
  const scored = judged.filter((item) => item.scored);
  const byEar = scored.map((item) => ({ ...item, result: analyzeChest(without(item.recording, "ecg")) }));
  const resolved = (sound) => count(scored, ({ result }) => result.chest.splits?.[sound] === "resolved");
  const reliable = (items) => count(items, ({ result }) => isReliable(result));
  console.log(`Real: cinc2016, ${scored.length} recordings of ECG and heart sound\n`);
  printTable(
    ["Figure", "Measured"],
    [
      ["F1 of S1, within 100 ms", percent(soundF1(scored, "s1"))],
      ["F1 of S2, within 100 ms", percent(soundF1(scored, "s2"))],
      ...["s1", "s2"].map((sound) => [
        `F1 of ${sound.toUpperCase()}, with the ECG taken away`,
        percent(soundF1(byEar, sound)),
      ]),
      ["Called reliable", reliable(scored)],
      ["Called reliable, of those too noisy to label", reliable(judged.filter((item) => item.tooNoisyToLabel))],
      ["S1's components told apart", resolved("s1")],
      ["S2's components told apart", resolved("s2")],
    ],
  );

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
  console.log("\nReal: the difference between the two halves of a cinc2016 recording, where both are reliable\n");
  printTable(
    ["Interval", "Pairs", "Median, ms", "Largest, ms"],
    ["rToS1", "rToS2", ...VALVE_INTERVALS].map((name) => {
      const gaps = pairs
        .map(([first, second]) => Math.abs(first.measurements[`${name}Ms`] - second.measurements[`${name}Ms`]))
        .filter(Number.isFinite);
      return [name, String(gaps.length), median(gaps).toFixed(1), Math.max(...gaps).toFixed(1)];
    }),
  );
}

function printMotion() {
  const sets = loadAccelerationSets();
  const noises = loadNoises();
  const untouched = sets.map(({ recording }) => analyzeChest(recording).beats);
  console.log("\nReal: beats that stay clean in the untouched ecg-scg and sternum-3axis files\n");
  printTable(
    ["File", "Beats", "Clean"],
    [
      ...sets.map(({ name }, at) => [name, String(untouched[at].length), percent(cleanShare(untouched[at])), ""]),
      ...["ecg-scg", "sternum-3axis"].map((name) => {
        const beats = untouched.filter((_, at) => sets[at].set === name).flat();
        return [`All of ${name}`, String(beats.length), percent(cleanShare(beats))];
      }),
      ["Both sets", String(untouched.flat().length), percent(cleanShare(untouched.flat()))],
    ],
  );

  const row = (noise, sizes, { into, detector = "adaptive" } = {}) => [
    `${noise}${into ? ", ECG too" : ""}`,
    [...new Set(sizes)].join(" to "),
    detector,
    ...[0.2, 0.6].flatMap((share) => {
      const beats = judgeInjected(sets, { noise: noises[noise], sizes, share, into }, 3, { detector });
      return [withoutMoved(beats), beats].map((kept) => percent(accuracyOf(kept).balanced));
    }),
  ];
  console.log("\nReal, with bursts of recorded noise: balanced accuracy");
  console.log(
    "Size is the noise's SD over the channel's usual SD. 'All beats' counts real movement as false alarms.\n",
  );
  printTable(
    ["Noise", "Size", "Detector", "20% of time", "all beats", "60% of time", "all beats"],
    [
      row("em", [3, 12]),
      row("walking", [3, 12]),
      row("bw", [3, 12]),
      row("em", [3, 12], { into: ["accel", "ecg"] }),
      ...[1.5, 3, 6, 12].map((size) => row("em", [size, size])),
      ...TEMPLATE_DETECTORS.map((detector) => row("em", [3, 12], { detector })),
    ],
  );
}

function printSimulatedLabels() {
  console.log("\nSimulated: the ROC sweep over 10 subjects, as balanced accuracy at the best percentile\n");
  printTable(
    ["Task", ...TEMPLATE_DETECTORS],
    ["protocol", ...CHEST_TASKS].map((task) => {
      const labelled = seeds(10).map((seed) => {
        const { recording, truth } = simulateChest({ seed, task });
        return scoreLabelledBeats(recording, truth.tasks);
      });
      const bests = TEMPLATE_DETECTORS.map((detector) => sweepPercentiles(labelled, detector).best);
      return [task, ...bests.map((best) => `${percent(best.balancedAccuracy)} at ${best.percentile}`)];
    }),
  );

  const row = (name, simulation, options) => {
    const beatsOf = (tasks) =>
      judgeSimulated(10, { ...simulation, ...tasks }, options).flatMap(({ result, truth }) =>
        withTruth(result.beats, truth.tasks),
      );
    const balanced = (taskShare) => percent(accuracyOf(beatsOf({ task: "protocol", taskShare })).balanced);
    return [name, percent(cleanShare(beatsOf({}))), balanced(0.25), balanced(0.6), balanced(0.85)];
  };
  console.log("\nSimulated: clean beats when still, and balanced accuracy by the tasks' share of the time\n");
  printTable(
    ["Detector", "Still", "25%", "60%", "85%"],
    [
      row("adaptive"),
      row("adaptive, no accelerometer", { axes: 0 }),
      row("adaptive, no microphone", { microphones: 0 }),
      ...TEMPLATE_DETECTORS.map((detector) => row(detector, {}, { detector })),
    ],
  );
}

function printSimulatedTiming() {
  const judged = judgeSimulated(40, { task: "protocol" });
  console.log(`\nSimulated: intervals of ${judged.length} subjects doing the five tasks\n`);
  printTable(
    ["Interval", "Given", "Mean error, ms", "Largest", "SD before", "after", "Least cut"],
    VALVE_INTERVALS.map((name) => {
      const given = judged.filter(({ result }) => result.measurements[`${name}Ms`] !== undefined);
      const errors = given.map(({ result, truth }) => Math.abs(result.measurements[`${name}Ms`] - truth[`${name}Ms`]));
      const spreads = given.map(({ result }) => result.chest.intervals[name]);
      return [
        name,
        `${given.length} of ${judged.length}`,
        mean(errors).toFixed(2),
        Math.max(...errors).toFixed(2),
        ...["before", "after"].map((when) => mean(spreads.map((spread) => spread[when].sdMs)).toFixed(1)),
        percent(Math.min(...spreads.map(({ before, after }) => 1 - after.sdMs / before.sdMs))),
      ];
    }),
  );

  console.log("\nSimulated: clock offsets from -5 to 5 s, during the five tasks\n");
  printTable(
    ["Accelerometer", "Aligned", "Largest error, ms"],
    [1000, 416, 200].map((accelerationRateHz) => {
      const errors = clockErrorsMs(20, { task: "protocol", accelerationRateHz });
      const largest = Math.max(...errors.filter(Number.isFinite));
      return [`${accelerationRateHz} Hz`, count(errors, Number.isFinite), largest.toFixed(2)];
    }),
  );
}

export async function run() {
  if (hasData) {
    printHeartSounds();
    printPulses();
    printMotion();
  } else console.log("Skipped the real recordings: they are not in ../shared/data");
  printSimulatedLabels();
  printSimulatedTiming();
}
