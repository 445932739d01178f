import { isKept, isUsable, judge, poolSamples, pressureErrors, shareOf } from "../support/signals/cuff-scoring.ts";
import {
  hasTimelyReference,
  judgeInjected,
  judgeSqueezed,
  judgeTremor,
  NO_DETECTORS,
} from "../support/signals/cuff-trials.ts";
import { CUFF_ONLY, publish, SEED, spread } from "./cuff-tables.ts";
import { outOf, percent } from "./publish.ts";

const kept = ({ result }) => isKept(result);
const shareWith = (cases, key) => percent(shareOf(cases, (one) => one[key]));

/** The held-out recordings, and then each monitor's others. */
const groupByMonitor = (cuffs) => [
  ...Map.groupBy(
    cuffs.toSorted((left, right) => Boolean(right.heldOut) - Boolean(left.heldOut)),
    ({ set, heldOut }) => (heldOut ? "**Held out**" : set),
  ),
];

export function publishRealCuffs(cuffs) {
  const judged = cuffs
    .filter(({ disturbed }) => !disturbed)
    .map((cuff) => ({ ...cuff, result: judge(cuff.recording) }));
  publish(
    "kept",
    ["Monitor", "Cuffs", ...CUFF_ONLY, "Called irregular"],
    groupByMonitor(judged).map(([name, some]) => [
      name,
      some.length,
      ...CUFF_ONLY.map((method) => some.filter(({ recording }) => isKept(judge(recording, { method }))).length),
      some.filter(({ result }) => result.rhythm === "irregular").length,
    ]),
  );
  publishErrors(judged.filter(({ reference }) => reference.systolic));
}

function publishErrors(referenced) {
  const isCovered = ({ result: { measurements }, reference }) =>
    ["systolic", "diastolic"].every(
      (which) => Math.abs(measurements[which] - reference[which]) <= measurements[`${which}Uncertainty`],
    );
  const countUsable = (some, shift) =>
    some.filter(({ recording, reference }) =>
      isUsable(judge({ ...recording, reported: { ...reference, systolic: reference.systolic + shift } })),
    ).length;
  publish(
    "errors",
    ["Monitor", "Cuffs", "Systolic", "Diastolic", "Both within uncertainty", "Usable", "Usable, 40 high"],
    groupByMonitor(referenced).map(([name, some]) => [
      name,
      some.length,
      ...Object.values(pressureErrors(some)).map(spread),
      outOf(some.filter(kept), isCovered),
      countUsable(some, 0),
      countUsable(some, 40),
    ]),
  );
}

export function publishInjected(first, later) {
  const methods = [...CUFF_ONLY, NO_DETECTORS];
  const cases = judgeInjected(first, { seed: SEED, rounds: 4, methods });
  const heldOut = judgeInjected(
    later.filter((cuff) => cuff.heldOut),
    { seed: SEED, rounds: 4, methods: ["fused", NO_DETECTORS] },
  );
  const row = (name, some) => {
    const { sensitivity, specificity } = poolSamples(some);
    return [
      name,
      some.length,
      percent(sensitivity),
      percent(specificity),
      shareWith(some, "kept"),
      shareWith(some, "wrong"),
    ];
  };
  publish(
    "injected",
    ["Method", "Cases", "Sensitivity", "Specificity", "Kept", "Kept, over 8 off"],
    [
      ...Object.entries(heldOut).map(([method, some]) => row(`**Held out**, ${method}`, some)),
      ...methods.map((method) => row(method, cases[method])),
      row(
        "fused, under 2 mmHg",
        cases.fused.filter(({ peakMmHg }) => peakMmHg < 2),
      ),
    ],
  );
}

export function publishTremor(trials) {
  const cases = [0.25, 0.5, 1, 2].flatMap((tremorMmHg, at) =>
    [0, 1].flatMap((round) => judgeTremor(trials, { seed: SEED + 10 * round + at, tremorMmHg })),
  );
  publish(
    "tremor",
    ["Recordings", "Cases", "Kept", "Kept, over 10 off", "Pulse trusted, over 10 off"],
    [
      ["**Held out**", cases.filter(({ heldOut }) => heldOut)],
      ["Tuning", cases.filter(({ heldOut }) => !heldOut)],
    ].map(([name, some]) => [name, some.length, ...["kept", "wrong", "wrongPulse"].map((key) => shareWith(some, key))]),
  );
}

export function publishSqueezed(trials) {
  const [known, unknown] = [10, 0].map((earlier) =>
    judgeSqueezed(trials.filter(hasTimelyReference), { seed: SEED, rounds: 4, earlier }),
  );
  publish(
    "squeezed",
    ["Monitor", "Cases", "Usable, number right", "Usable, 15/9 too high"],
    [...groupByMonitor(known), ["All, no earlier reading", unknown]].map(([name, cases]) => [
      name,
      cases.length,
      shareWith(cases, "right"),
      shareWith(cases, "fooled"),
    ]),
  );
}
