import { DISTURBANCES } from "../support/signals/cuff-injection.ts";
import { isKept, isUsable, judge, poolSamples, pressureErrors, shareOf } from "../support/signals/cuff-scoring.ts";
import {
  hasTimelyReference,
  judgeInjected,
  judgeSqueezed,
  judgeTremor,
  modelReferences,
  NO_DETECTORS,
} from "../support/signals/cuff-trials.ts";
import { CUFF_ONLY, outOf, percent, SEED, show, spread } from "./cuff-tables.ts";

const setsOf = (cuffs) => [...new Set(cuffs.map(({ set }) => set))];
const inSet = (cuffs, name) => cuffs.filter(({ set }) => set === name);
const kept = ({ result }) => isKept(result);
const shareWith = (cases, key) => percent(shareOf(cases, (one) => one[key]));

/** Whether a cuff stays reliable under the tightest limit on uncertainty that keeps the other monitors' cuffs. */
function isKeptWhenLeftOut(judged, cuff) {
  const uncertaintyOf = ({ result }) => Math.max(...Object.values(result.cuff.uncertaintyMmHg));
  const others = judged.filter((other) => other.set !== cuff.set && !other.heldOut && kept(other));
  return kept(cuff) && uncertaintyOf(cuff) <= Math.max(...others.map(uncertaintyOf));
}

export function printRealCuffs(cuffs) {
  const clean = cuffs.filter(({ disturbed }) => !disturbed);
  const judged = clean.map((cuff) => ({ ...cuff, result: judge(cuff.recording) }));
  const row = (name, some) => {
    const heldOut = some.filter((cuff) => cuff.heldOut);
    return [
      name,
      outOf(some, kept),
      outOf(some, (cuff) => isKeptWhenLeftOut(judged, cuff)),
      heldOut.length > 0 ? outOf(heldOut, kept) : "-",
      ...CUFF_ONLY.slice(1).map((method) => outOf(some, ({ recording }) => isKept(judge(recording, { method })))),
      outOf(some, ({ result }) => result.rhythm === "irregular"),
    ];
  };
  show(
    "Real: clean cuffs that are reliable with no reported number. Tamura, Koo and Murthy need sensors that none has.",
    ["Monitor", "fused", "Limit refitted without it", "Held-out third", ...CUFF_ONLY.slice(1), "Called irregular"],
    [...setsOf(judged).map((set) => row(set, inSet(judged, set))), row("All", judged)],
  );
  printErrors(judged.filter(({ reference }) => reference.systolic));
}

function printErrors(referenced) {
  const isCovered =
    (which) =>
    ({ result: { measurements }, reference }) =>
      Math.abs(measurements[which] - reference[which]) <= measurements[`${which}Uncertainty`];
  const isUsableWith =
    (shift) =>
    ({ recording, reference }) =>
      isUsable(judge({ ...recording, reported: { ...reference, systolic: reference.systolic + shift } }));
  const rows = setsOf(referenced).map((set) => {
    const some = inSet(referenced, set);
    const { systolic, diastolic } = pressureErrors(some);
    const withPulse = some.filter(({ reference }) => reference.pulse);
    return [
      set,
      spread(systolic),
      spread(diastolic),
      ...["systolic", "diastolic"].map((which) => outOf(some.filter(kept), isCovered(which))),
      withPulse.length > 0
        ? outOf(withPulse, ({ result, reference }) => Math.abs(result.measurements.pulse - reference.pulse) <= 3)
        : "-",
      outOf(some, isUsableWith(0)),
      outOf(some, isUsableWith(40)),
    ];
  });
  show(
    "Real: the waveform's estimate less the reference, in mmHg, and the reference given as the monitor's number",
    [
      "Monitor",
      "Systolic",
      "Diastolic",
      "Systolic within uncertainty",
      "Diastolic within",
      "Pulse within 3",
      "Usable",
      "Usable if 40 too high",
    ],
    rows,
  );
}

export function printInjected(first, later) {
  const methods = [...CUFF_ONLY, NO_DETECTORS];
  const cases = judgeInjected(first, { seed: SEED, rounds: 4, methods });
  const laterCases = judgeInjected(later, { seed: SEED, rounds: 2, methods: ["fused", NO_DETECTORS] });
  const row = (name, some) => {
    const { sensitivity, specificity } = poolSamples(some);
    return [
      name,
      String(some.length),
      percent(sensitivity),
      percent(specificity),
      shareWith(some, "wrong"),
      shareWith(some, "kept"),
    ];
  };
  const part = (name, holds) => row(`  ${name}`, cases.fused.filter(holds));
  show(
    "Real cuffs with one injected disturbance of 1 to 8 s and 1 to 15 mmHg, cuff channel only",
    ["", "Cases", "Sensitivity", "Specificity", "Kept, over 8 mmHg off", "Kept"],
    [
      row("fused", cases.fused),
      ...Object.keys(DISTURBANCES).map((name) => part(name, ({ kind }) => kind === name)),
      ...[
        [1, 2],
        [2, 5],
        [5, 15],
      ].map(([from, to]) => part(`${from} to ${to} mmHg`, ({ peakMmHg }) => peakMmHg >= from && peakMmHg < to)),
      ...methods.slice(1).map((method) => row(method, cases[method])),
      row("fused, under 1 mmHg of tremor", judgeInjected(first, { seed: SEED, rounds: 1, tremorMmHg: 1 }).fused),
      ...setsOf(later).flatMap((set) =>
        Object.entries(laterCases).map(([method, some]) => row(`${set}, ${method}`, inSet(some, set))),
      ),
    ],
  );
}

export function printTremor(trials) {
  const bySize = [0.25, 0.5, 1, 2].map((tremorMmHg, at) => [
    `${tremorMmHg} mmHg`,
    [0, 1].flatMap((round) => judgeTremor(trials, { seed: SEED + 10 * round + at, tremorMmHg })),
  ]);
  const all = bySize.flatMap(([, cases]) => cases);
  show(
    "Real cuffs with an injected tremor at 4 to 6 Hz, and no reported number",
    ["", "Cases", "Kept", "Kept, over 10 mmHg off", "Pulse trusted, over 10 off"],
    [...bySize, ["All", all], ["Held-out third", all.filter(({ heldOut }) => heldOut)]].map(([name, cases]) => [
      name,
      String(cases.length),
      ...["kept", "wrong", "wrongPulse"].map((key) => shareWith(cases, key)),
    ]),
  );
}

export function printSqueezed(trials) {
  const [known, unknown] = [10, 0].map((earlier) =>
    judgeSqueezed(trials.filter(hasTimelyReference), { seed: SEED, rounds: 4, earlier }),
  );
  const modelled = judgeSqueezed(modelReferences(trials, SEED), { seed: SEED, rounds: 2, earlier: 10 });
  const row = (name, cases) => [name, String(cases.length), shareWith(cases, "right"), shareWith(cases, "fooled")];
  show(
    "Real cuffs with an injected 2 s squeeze of 1 to 15 mmHg",
    ["The monitor's number", "Cases", "Usable, number right", "Usable, number 15/9 too high"],
    [
      row("The reference, ten earlier readings", known),
      ...setsOf(known).map((set) => row(`  ${set}`, inSet(known, set))),
      row("The reference, no earlier reading", unknown),
      row("Modelled, ten earlier readings", modelled),
      ...setsOf(modelled).map((set) => row(`  ${set}`, inSet(modelled, set))),
    ],
  );
}
