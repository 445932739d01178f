import { expect, it } from "vitest";
import { analyzeEcg } from "../../../../shared/core/quality/ecg/analyze.ts";
import { findRPeaks } from "../../../../shared/core/quality/ecg/beats/r-peaks.ts";
import { quantile } from "../../../../shared/core/signal/statistics.ts";
import {
  labelledBeats,
  loadStressed,
  scoreDetection,
  scoreGrades,
  scoreHomeEcgs,
  scoreIrregularSpans,
} from "../../../evaluate/ecg.evaluate.ts";
import { loadAccelerationSets } from "../../../support/signals/chest-data.ts";
import { annotatedNames, loadAnnotated, loadGraded, loadHomeEcgs } from "../../../support/signals/ecg-data.ts";
import { loadAlarms, loadTachyarrhythmias } from "../../../support/signals/event-data.ts";
import { isHeldOut } from "../../../support/signals/held-out.ts";
import { describeWithData } from "../../../support/with-data.ts";

const isForTuning = (name) => !isHeldOut(name);

describeWithData("the ECG analysis on public recordings", () => {
  it.each([
    ["mitdb", 0.995, 0.995],
    ["nstdb", 0.95, 0.9],
  ])("finds the labelled beats of %s", { timeout: 120_000 }, (set, sensitivity, predictivity) => {
    const score = scoreDetection(annotatedNames(set).filter(isForTuning), (name) => loadAnnotated(set, name));
    expect(score.sensitivity).toBeGreaterThanOrEqual(sensitivity);
    expect(score.predictivity).toBeGreaterThanOrEqual(predictivity);
    expect(score.cleanPredictivity).toBeGreaterThan(0.998);
  });

  it.each([1, -1])("marks R, and not a deep Q or S, on chest leads of sign %d", { timeout: 60_000 }, (sign) => {
    for (const { recording } of loadAccelerationSets().filter(({ set }) => set === "ecg-scg")) {
      const [{ samples, rateHz }] = recording.channels;
      const errorsMs = findRPeaks(
        samples.map((sample) => sign * sample),
        rateHz,
      )
        .slice(1, -1)
        .map((time) => {
          const near = samples.subarray(Math.round(time * rateHz) - 80, Math.round(time * rateHz) + 80);
          return Math.abs(near.indexOf(Math.max(...near)) - 80);
        });
      expect(quantile(errorsMs, 0.95)).toBeLessThanOrEqual(3);
    }
  });

  it("keeps no beat while a lead swings from limit to limit", { timeout: 60_000 }, () => {
    const { recording } = loadAccelerationSets().find(({ name }) => name === "Mattress2");
    const { beats } = analyzeEcg(recording.channels.find(({ type }) => type === "ecg"));
    const isSwinging = (time) => (time > 80 && time < 92) || (time > 102 && time < 110);
    expect(beats.filter(({ time, detectors }) => isSwinging(time) && detectors.length === 0)).toEqual([]);
  });

  it("lists no more beats than the heart gave while a lead swings", { timeout: 60_000 }, () => {
    const { recording } = loadAccelerationSets().find(({ name }) => name === "Mattress2");
    const { beats } = analyzeEcg(recording.channels.find(({ type }) => type === "ecg"));
    // The pulse is under 70 on both sides.
    expect(beats.filter(({ time }) => time > 101 && time < 110).length).toBeLessThanOrEqual(10);
  });

  it("finds the ventricular tachycardia of cu07, and none in heavy noise", { timeout: 60_000 }, () => {
    const { fastRhythms } = analyzeEcg(loadTachyarrhythmias((name) => name === "cu07")[0]);
    expect(Math.max(...fastRhythms.map(({ pulse }) => pulse))).toBeGreaterThan(150);
    const noisiest = annotatedNames("nstdb").find((name) => name.endsWith("_6"));
    expect(analyzeEcg(loadAnnotated("nstdb", noisiest)).fastRhythms).toEqual([]);
  });

  it("discards most noisy home ECGs, keeps most others, and calls fibrillation irregular", { timeout: 120_000 }, () => {
    const { normal, af, other, noisy } = scoreHomeEcgs(loadHomeEcgs(isForTuning));
    expect(noisy.kept / noisy.count).toBeLessThan(0.23);
    expect(Math.min(...[normal, af, other].map(({ kept, count }) => kept / count))).toBeGreaterThan(0.9);
    expect(af.irregular / af.kept).toBeGreaterThan(0.94);
    expect(normal.irregular / normal.kept).toBeLessThan(0.04);
  });

  it("finds the fibrillation of record 203, and none among frequent ectopic beats", { timeout: 60_000 }, () => {
    const { sensitivity, specificity } = scoreIrregularSpans(["203", "106", "119", "208", "209", "223"]);
    expect(sensitivity).toBeGreaterThan(0.9);
    expect(specificity).toBeGreaterThan(0.97);
  });

  it("trusts no pulse from a loose lead", { timeout: 60_000 }, () => {
    const loose = loadAlarms((name) => ["a599l", "a778s"].includes(name));
    expect(loose.map((record) => analyzeEcg(record).trust.pulse)).toEqual(["unreliable", "unreliable"]);
  });

  it("takes paced beats for the usual ones, though sharper natural beats come among them", { timeout: 60_000 }, () => {
    const paced = labelledBeats(loadAnnotated("mitdb", "104")).filter(({ symbol }) => symbol === "/");
    expect(paced.filter(({ ectopic }) => ectopic).length).toBeLessThan(0.02 * paced.length);
  });

  it("follows paced beats through electrode motion", { timeout: 60_000 }, () => {
    const score = scoreDetection(["104"], (name) => loadStressed(name, "tuning", 6));
    expect(Math.min(score.sensitivity, score.predictivity)).toBeGreaterThan(0.93);
  });

  it("tells grade 1 from grades 3 and 4", { timeout: 60_000 }, () => {
    const { kept, caught } = scoreGrades(loadGraded().filter(({ name }) => isForTuning(name)));
    expect((kept + caught) / 2).toBeGreaterThanOrEqual(0.9);
  });

  it.each([
    ["106", "bigeminy"],
    ["109", "bundle-branch block"],
    ["223", "runs"],
    ["208", "frequent ventricular beats"],
  ])("keeps record %s (%s) clean, and marks its ventricular beats", { timeout: 60_000 }, (name) => {
    const beats = labelledBeats(loadAnnotated("mitdb", name));
    const ventricular = beats.filter(({ symbol }) => symbol === "V");
    expect(beats.filter(({ detectors }) => detectors.length > 0).length).toBeLessThan(0.03 * beats.length);
    expect(ventricular.filter(({ ectopic }) => ectopic).length).toBeGreaterThan(0.7 * ventricular.length);
  });
});
