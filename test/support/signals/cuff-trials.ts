import { analyzeCuff } from "../../../shared/core/quality/cuff/analyze.ts";
import { learnUsualOffset } from "../../../shared/core/quality/cuff/offset.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { DISTURBANCES, injectDisturbance, injectTremor } from "./cuff-injection.ts";
import { countSamples, distance, isKept, isUsable, judge } from "./cuff-scoring.ts";

/** The control: the same estimate and verdict, with no artifact ever marked. */
export const NO_DETECTORS = "detectors off";

const judgeBy = (method, recording) =>
  method === NO_DETECTORS ? analyzeCuff(recording, {}, () => []) : judge(recording, { method });

/** When the cuff passed from one of a result's pressures to the other. */
function decisiveSpan({ beats, measurements }) {
  const times = [measurements.systolic, measurements.diastolic].map(
    (mmHg) => beats.toSorted((a, b) => Math.abs(a.pressureMmHg - mmHg) - Math.abs(b.pressureMmHg - mmHg))[0].time,
  );
  return { start: Math.min(...times), end: Math.max(...times) };
}

/** The cuffs that the default keeps untouched, with the cuff channel alone. */
export function prepareTrials(cuffs) {
  return cuffs.flatMap((cuff) => {
    const recording = { ...cuff.recording, channels: cuff.recording.channels.slice(0, 1) };
    const untouched = judge(recording);
    return isKept(untouched) ? [{ ...cuff, recording, untouched, between: decisiveSpan(untouched) }] : [];
  });
}

/** Each kind of disturbance, `rounds` times in each cuff, on top of a tremor if one is asked for. Gives cases by method. */
export function judgeInjected(trials, { seed, rounds, methods = ["fused"], tremorMmHg = 0 }) {
  const random = createRandom(seed);
  const cases = Object.fromEntries(methods.map((method) => [method, []]));
  for (const { untouched, between, ...trial } of trials) {
    const base = tremorMmHg ? injectTremor(trial.recording, tremorMmHg, random) : trial.recording;
    for (const kind of new Array(rounds).fill(Object.keys(DISTURBANCES)).flat()) {
      const peakMmHg = random.uniform(1, 15);
      const { recording, span } = injectDisturbance(base, { random, kind, between, peakMmHg });
      for (const method of methods) {
        const result = judgeBy(method, recording);
        const kept = isKept(result);
        const counts = countSamples(result.artifacts, [span], untouched.cuff.phase, 0.5);
        const wrong = kept && distance(result.measurements, untouched.measurements) > 8;
        cases[method].push({ peakMmHg, kept, wrong, counts });
      }
    }
  }
  return cases;
}

/** Each cuff with a tremor of one size, and no number from the monitor. */
export function judgeTremor(trials, { seed, tremorMmHg }) {
  const random = createRandom(seed);
  return trials.map(({ recording, untouched, ...trial }) => {
    const result = judge(injectTremor(recording, tremorMmHg, random));
    const [measured, before] = [result.measurements, untouched.measurements];
    const kept = isKept(result);
    const wrongPulse = result.trust.pulse === "reliable" && Math.abs(measured.pulse - before.pulse) > 10;
    return { ...trial, result, untouched, kept, wrong: kept && distance(measured, before) > 10, wrongPulse };
  });
}

/**
 * A 2 s squeeze in each cuff that has a reference, which stands for the monitor's number. The device's earlier
 * readings are up to `earlier` other recordings of the same monitor, so the offsets have their real scatter.
 */
export function judgeSqueezed(trials, { seed, rounds, earlier }) {
  const random = createRandom(seed);
  const referenced = trials
    .filter(({ reference }) => reference.systolic)
    .map((trial) => ({ ...trial, offset: judge({ ...trial.recording, reported: trial.reference }).cuff.offsetMmHg }));
  return referenced.flatMap((trial, at) => {
    const { set, heldOut, reference, between } = trial;
    const others = [...referenced.slice(at + 1), ...referenced.slice(0, at)].filter(
      (one) => one.set === set && one.offset,
    );
    const { usualOffset } = learnUsualOffset(
      others.slice(Math.max(0, others.length - earlier)).map(({ offset }) => offset),
    );
    return Array.from({ length: rounds }, () => {
      const squeeze = { random, kind: "squeeze", between, peakMmHg: random.uniform(1, 15), seconds: 2 };
      const { recording } = injectDisturbance(trial.recording, squeeze);
      const isUsableWith = (systolic, diastolic) =>
        isUsable(judge({ ...recording, reported: { systolic, diastolic } }, { usualOffset }));
      return {
        set,
        heldOut,
        right: isUsableWith(reference.systolic, reference.diastolic),
        fooled: isUsableWith(reference.systolic + 15, reference.diastolic + 9),
      };
    });
  });
}

/** Whether a cuff's reference can stand for its monitor's number. In `blutdruck-labor` it was taken at another time. */
export const hasTimelyReference = ({ set }) => set !== "blutdruck-labor" && set !== "ottawa-ecg-abp";
