import { readFileSync } from "node:fs";
import { analyzeRecording } from "../../../shared/core/quality/analyze.ts";
import { subtractMotion } from "../../../shared/core/quality/cuff/motion-correction/koo.ts";
import { readAcceleration } from "../../../shared/core/quality/cuff/preprocess/acceleration.ts";
import { findPhase } from "../../../shared/core/quality/cuff/preprocess/phase.ts";
import { prepareCuffTrace } from "../../../shared/core/quality/cuff/preprocess/trace.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { differences, mean, standardDeviation } from "../../../shared/core/signal/statistics.ts";
import { simulateCuff } from "../../../shared/simulate/cuff/cuff.ts";
import { dataPath, loadCuffSet } from "../data.ts";
import { loadBeatAnnotations } from "./wfdb.ts";

export const EVERY_SENSOR = ["accelerometer", "korotkoff", "ecg"];

export const judge = (recording, cuff = {}) => analyzeRecording(recording, { cuff });
export const isKept = ({ verdict }) => verdict === "reliable";
export const isUsable = ({ verdict }) => verdict !== "unreliable";
export const codesOf = ({ reasons }) => reasons.map(({ code }) => code);
export const shareOf = (items, holds) => items.filter(holds).length / items.length;

/** The greater of the systolic and the diastolic difference. */
export const distance = (a, b) => Math.max(Math.abs(a.systolic - b.systolic), Math.abs(a.diastolic - b.diastolic));

function loadOttawa() {
  const text = readFileSync(dataPath("cuff", "ottawa-ecg-abp", "ecg_abp_cuff_250hz.csv"), "utf8");
  const rows = text.trim().split(/\r?\n/).slice(1);
  const column = (at) => Float64Array.from(rows, (row) => Number(row.split(",")[at]));
  const channels = [
    { type: "cuff", unit: "mmHg", rateHz: 250, samples: column(2) },
    { type: "ecg", unit: "raw", rateHz: 250, samples: column(0) },
  ];
  const reference = { systolic: 134, diastolic: 79, pulse: 63 };
  return { set: "ottawa-ecg-abp", name: "ottawa", recording: { kind: "blood-pressure", channels }, reference };
}

/** Every measurement of the first five monitors. The calibration hold in `glasgow-obp` is not one. */
export function loadRealCuffs() {
  const sets = ["msc-20-ref", "tonometer-deflation", "tonometer-inflation", "glasgow-obp"];
  const cuffs = sets.flatMap((set) => loadCuffSet(set).map((cuff) => ({ set, ...cuff })));
  return [...cuffs.filter(({ name }) => name !== "sample_07_01"), loadOttawa()];
}

/** The mean and SD of each pressure's error, over the readings that were kept. */
export function pressureErrors(judged) {
  const kept = judged.filter(({ result }) => isKept(result));
  const [systolic, diastolic] = ["systolic", "diastolic"].map((which) => {
    const errors = kept.map(({ result, reference }) => result.measurements[which] - reference[which]);
    return { mean: mean(errors), deviation: standardDeviation(errors) };
  });
  return { systolic, diastolic };
}

/** Counts samples over `within`, at 20 Hz, leaving out those within `edgeSeconds` of a true span's edge. */
export function countSamples(artifacts, truth, within, edgeSeconds = 0) {
  const counts = { hit: 0, missed: 0, spared: 0, wronged: 0 };
  for (let time = within.start; time < within.end; time += 0.05) {
    const covers = ({ start, end }) => time >= start && time < end;
    if (truth.some(({ start, end }) => Math.min(Math.abs(time - start), Math.abs(time - end)) < edgeSeconds)) continue;
    const marked = artifacts.some(covers);
    if (truth.some(covers)) counts[marked ? "hit" : "missed"]++;
    else counts[marked ? "wronged" : "spared"]++;
  }
  return counts;
}

export function poolSamples(cases) {
  const [hit, missed, spared, wronged] = ["hit", "missed", "spared", "wronged"].map((name) =>
    cases.reduce((sum, { counts }) => sum + counts[name], 0),
  );
  return {
    sensitivity: hit / (hit + missed),
    specificity: spared / (spared + wronged),
    accuracy: (hit + spared) / (hit + missed + spared + wronged),
  };
}

/** A patient drawn from the usual range, with the sweep and the sensor varied too. */
export function drawPatient(seed) {
  const random = createRandom(seed + 5000);
  const diastolic = Math.round(random.uniform(55, 105));
  return {
    seed,
    diastolic,
    systolic: diastolic + Math.round(random.uniform(32, 70)),
    pulse: random.uniform(52, 105),
    mmHgPerSecond: random.uniform(2, 4.5),
    noiseMmHg: random.uniform(0.01, 0.12),
  };
}

/** Seconds of each record that its annotators marked as atrial fibrillation, with brief ventricular runs in 203. */
const FIBRILLATION = { 201: [0, 378], 203: [0, 758] };

export function* simulateFibrillation(record, count) {
  const beats = loadBeatAnnotations(dataPath("cardiac", "mitdb", record)).map(({ time }) => time);
  const [from, to] = FIBRILLATION[record];
  for (let index = 0; index < count; index++) {
    const start = from + ((to - 70 - from) * index) / count;
    const intervalsSeconds = differences(beats.filter((time) => time >= start && time < start + 70));
    yield simulateCuff({ ...drawPatient(Number(record) * 100 + index), intervalsSeconds });
  }
}

/** The share of the true motion's peak that Koo's subtraction takes away. */
export function peakRemoved({ recording, truth }, fitted) {
  const [cuff] = recording.channels;
  const trace = prepareCuffTrace(cuff, cuff.samples);
  const phase = findPhase(trace);
  const subtraction = subtractMotion(trace, phase, readAcceleration(recording, cuff), fitted);
  if (!subtraction) return 0;
  const motion = prepareCuffTrace(cuff, truth.motionMmHg).pressure.subarray(phase.from, phase.to);
  const peak = (signal) => signal.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  return 1 - peak(motion.map((value, index) => value - subtraction.motion[index])) / peak(motion);
}

/** The two monitors that came after the detectors were set. */
const LATER_SETS = ["esp32", "blutdruck-labor"];

/**
 * The later monitors' recordings. Every third person, or every third file where none is named, is `heldOut` of all
 * tuning. `disturbed` is model-labelled in the manifest.
 */
export function loadLaterCuffs() {
  return LATER_SETS.flatMap((set) => {
    const rows = readFileSync(dataPath("cuff", set, "manifest.csv"), "utf8")
      .trim()
      .split(/\r?\n/)
      .slice(1);
    const people = rows.map((row) => row.split(",")[1] || row.split(",")[0]);
    return loadCuffSet(set).map((cuff, at) => ({
      set,
      ...cuff,
      heldOut: [...new Set(people)].indexOf(people[at]) % 3 === 1,
      disturbed: rows[at].endsWith("disturbed"),
    }));
  });
}
