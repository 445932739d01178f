import { DISTURBANCES } from "../support/signals/cuff-injection.ts";
import { isKept, judge, judgeInjected, poolSamples, pressureErrors, shareOf } from "../support/signals/cuff-scoring.ts";
import { CUFF_ONLY, outOf, percent, SEED, show, spread } from "./cuff-tables.ts";

export function printRealCuffs(cuffs) {
  const byMethod = CUFF_ONLY.map((method) =>
    cuffs.map((cuff) => ({ ...cuff, result: judge(cuff.recording, { method }) })),
  );
  const row = (name, target, figure) => [name, ...byMethod.map(figure), target];
  const inSet = (judged, name) => judged.filter(({ set }) => set === name);
  const kept = ({ result }) => isKept(result);
  const errorRows = (set, target) =>
    ["systolic", "diastolic"].map((which) =>
      row(`${set}, ${which} error`, target, (judged) => spread(pressureErrors(inSet(judged, set))[which])),
    );
  show(
    "Real cuffs. Errors are in mmHg, over those kept. Tamura, Koo and Murthy need sensors that none has.",
    ["", ...CUFF_ONLY, "Target"],
    [
      row("Kept", "85%", (judged) => `${outOf(judged, kept)}, ${percent(shareOf(judged, kept))}`),
      ...[...new Set(cuffs.map(({ set }) => set))].map((set) =>
        row(`  ${set}`, "", (judged) => outOf(inSet(judged, set), kept)),
      ),
      ...errorRows("msc-20-ref", "mean 5, SD 8"),
      ...errorRows("tonometer-deflation", "SD 5"),
      ...errorRows("tonometer-inflation", "none: scale in doubt"),
      row("Pulse within 3 a minute", "90%", (judged) => {
        const close = ({ result, reference }) => Math.abs(result.measurements.pulse - reference.pulse) <= 3;
        const known = judged.filter(({ reference }) => reference.pulse);
        return `${outOf(known, close)}, ${percent(shareOf(known, close))}`;
      }),
    ],
  );
  const ottawa = cuffs.at(-1);
  for (const method of ["fused", "havlik-ecg"]) {
    const { verdict, measurements } = judge(ottawa.recording, { method });
    console.log(
      `With an ECG and an arterial line of 134/79, ${method}: ${measurements.systolic}/${measurements.diastolic}, ${verdict}`,
    );
  }
  const referenced = byMethod[0].filter((cuff) => kept(cuff) && cuff.reference.systolic);
  const doubts =
    (shift) =>
    ({ recording, reference }) =>
      !isKept(judge({ ...recording, reported: { ...reference, systolic: reference.systolic + shift } }));
  console.log(`With the reference as the reported value, discarded: ${outOf(referenced, doubts(0))}`);
  console.log(`With its systolic raised by 40 mmHg, discarded: ${outOf(referenced, doubts(40))}\n`);
}

export function printInjected(cuffs) {
  const cases = judgeInjected(cuffs, { seed: SEED, rounds: 4, methods: CUFF_ONLY });
  const row = (name, some) => {
    const { sensitivity, specificity } = poolSamples(some);
    const shares = [sensitivity, specificity, shareOf(some, ({ wrong }) => wrong), shareOf(some, ({ kept }) => kept)];
    return [name, String(some.length), ...shares.map(percent)];
  };
  const part = (name, holds) => row(`  ${name}`, cases.fused.filter(holds));
  show(
    "Real cuffs with one injected disturbance of 1 to 8 s and 1 to 15 mmHg, cuff channel only",
    ["", "Cases", "Sensitivity", "Specificity", "Kept, over 8 mmHg off", "Kept"],
    [
      ["Target", "", "90%", "95%", "2%", "40%"],
      row("fused", cases.fused),
      ...Object.keys(DISTURBANCES).map((name) => part(name, ({ kind }) => kind === name)),
      ...[
        [1, 2],
        [2, 5],
        [5, 15],
      ].map(([from, to]) => part(`${from} to ${to} mmHg`, ({ peakMmHg }) => peakMmHg >= from && peakMmHg < to)),
      ...CUFF_ONLY.slice(1).map((method) => row(method, cases[method])),
    ],
  );
}
