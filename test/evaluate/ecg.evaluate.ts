import { analyzeRecording } from "../../shared/core/quality/analyze.ts";
import { analyzeEcg } from "../../shared/core/quality/ecg/analyze.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { joinSpans, secondsWithin, sumSeconds } from "../../shared/core/signal/spans.ts";
import { mean } from "../../shared/core/signal/statistics.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";
import { hasData } from "../support/data.ts";
import { countMatches } from "../support/signals/chest-scoring.ts";
import {
  addStress,
  annotatedNames,
  loadAnnotated,
  loadFibrillationSpans,
  loadGraded,
  loadHomeEcgs,
  loadNoiseAlone,
  loadWearables,
} from "../support/signals/ecg-data.ts";
import { cutEcg, cutIntoPieces } from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { outOf, percent, publishTable } from "./publish.ts";

const TOLERANCE_SECONDS = 0.15;

const shareOf = (items, holds) => items.filter(holds).length / items.length;
const timesOf = (beats) => beats.map(({ time }) => time);
const isSpoiled = ({ detectors }) => detectors.length > 0;
const isTrusted = ({ trust }) => trust.pulse === "reliable";
const pair = (shares, decimals) => shares.map((share) => (100 * share).toFixed(decimals)).join(" / ");

/** Pooled over whole records, one to one. `load` is called for one record at a time. */
export function scoreDetection(names, load) {
  const total = { matched: 0, labelled: 0, found: 0, cleanMatched: 0, clean: 0 };
  for (const name of names) {
    const record = load(name);
    const { beats } = analyzeEcg(record);
    const clean = beats.filter((beat) => !isSpoiled(beat));
    total.matched += countMatches(timesOf(beats), timesOf(record.labels), TOLERANCE_SECONDS);
    total.cleanMatched += countMatches(timesOf(clean), timesOf(record.labels), TOLERANCE_SECONDS);
    total.labelled += record.labels.length;
    total.found += beats.length;
    total.clean += clean.length;
  }
  return {
    sensitivity: total.matched / total.labelled,
    predictivity: total.matched / total.found,
    cleanPredictivity: total.cleanMatched / total.clean,
  };
}

/** For each recording of ten seconds, the score of CPSC 2019, and whether its pulse is trusted and is over 10% off. */
export function scoreStrips(records) {
  return records.map((record) => {
    const analysis = analyzeEcg(record);
    const [found, truth] = [analysis.beats, record.labels].map(timesOf);
    const countUnmatched = (times, others) => {
      const inner = times.filter((time) => time >= 0.5 && time <= 9.5);
      return inner.length - countMatches(inner, others, 0.075);
    };
    const [extra, missed] = [countUnmatched(found, truth), countUnmatched(truth, found)];
    const pulse = (60 * (truth.length - 1)) / (truth.at(-1) - truth[0]);
    return {
      score: extra + missed > 1 ? 0 : 1 - 0.3 * extra - 0.7 * missed,
      trusted: isTrusted(analysis),
      isOff: Math.abs(analysis.pulse / pulse - 1) > 0.1,
    };
  });
}

/** The first 9 minutes of a record of `mitdb`, with electrode motion from one part of the noise in minutes 6 and 7. */
export function loadStressed(name, part, snrDb) {
  return addStress(cutEcg(loadAnnotated("mitdb", name), 0, 540), loadNoiseAlone(part)[0].samples, snrDb);
}

/** Of the graded 2 s segments, the share of grade 1 that is kept, and of grades 3 and 4 that artifacts half cover. */
export function scoreGrades(records) {
  const segments = records.flatMap((record) => {
    const spoiled = joinSpans(analyzeEcg(record).artifacts);
    return record.segments.map((segment) => ({
      grade: segment.grade,
      isCalled: secondsWithin(spoiled, segment) >= sumSeconds([segment]) / 2,
    }));
  });
  const calledOf = (...grades) =>
    shareOf(
      segments.filter(({ grade }) => grades.includes(grade)),
      ({ isCalled }) => isCalled,
    );
  return { kept: 1 - calledOf(1), caught: calledOf(3, 4) };
}

/** The beats found in a record, cut into recordings of two minutes, that match a reference beat, each with its symbol. */
export function labelledBeats(record) {
  return cutIntoPieces(record, 120).flatMap((piece) =>
    analyzeEcg(piece).beats.flatMap((beat) => {
      const label = piece.labels.find(({ time }) => Math.abs(time - beat.time) <= TOLERANCE_SECONDS);
      return label ? { ...beat, symbol: label.symbol } : [];
    }),
  );
}

/** What the whole analysis makes of each recording, by the experts' label. */
export function scoreHomeEcgs(records) {
  const results = records.map(({ label, rateHz, samples }) => ({
    label,
    ...analyzeRecording({ kind: "cardiac", channels: [{ type: "ecg", unit: "mV", rateHz, samples }] }),
  }));
  const score = (label) => {
    const own = results.filter((result) => result.label === label);
    const kept = own.filter(({ verdict }) => verdict === "reliable");
    const irregular = kept.filter(({ rhythm }) => rhythm === "irregular").length;
    const withSpan = kept.filter(({ irregularSpans = [] }) => irregularSpans.length > 0).length;
    return { count: own.length, kept: kept.length, irregular, withSpan };
  };
  return Object.fromEntries(["normal", "af", "other", "noisy"].map((label) => [label, score(label)]));
}

/** The irregular spans of whole records of `mitdb`, by duration, against the cardiologists' fibrillation and flutter. */
export function scoreIrregularSpans(names) {
  const seconds = { all: 0, labelled: 0, found: 0, both: 0 };
  for (const name of names) {
    const [record, truth] = [loadAnnotated("mitdb", name), loadFibrillationSpans(name)];
    const { irregularSpans = [] } = analyzeEcg(record);
    seconds.all += record.samples.length / record.rateHz;
    seconds.labelled += sumSeconds(truth);
    seconds.found += sumSeconds(irregularSpans);
    for (const span of irregularSpans) seconds.both += secondsWithin(truth, span);
  }
  const { all, labelled, found, both } = seconds;
  return { sensitivity: both / labelled, specificity: 1 - (found - both) / (all - labelled), minutes: labelled / 60 };
}

function publishWearables(heldOut) {
  const stressed = heldOut.flatMap((name) =>
    [6, 0].flatMap((snrDb) => cutIntoPieces(cutEcg(loadStressed(name, "held-out", snrDb), 300, 420), 10)),
  );
  const rows = [
    ["`cpsc2019`", loadWearables()],
    ["`mitdb`, electrode motion at 6 and 0 dB", stressed],
  ].map(([title, records]) => {
    const scores = scoreStrips(records);
    const trusted = scores.filter((strip) => strip.trusted);
    const score = mean(scores.map((strip) => strip.score)).toFixed(2);
    return [title, score, outOf(scores, (strip) => strip.trusted), outOf(trusted, ({ isOff }) => isOff)];
  });
  publishTable("ecg.md", "wearables", ["Ten seconds of", "Score", "Pulse trusted", "Of those, over 10% off"], rows);
}

function publishDetection(heldOut) {
  const from = (set, lead) => (name) => loadAnnotated(set, name, lead);
  const rows = [
    ["`mitdb`, held out", heldOut, from("mitdb")],
    ["The same, second lead", heldOut, from("mitdb", 1)],
    ["The same, with held-out electrode motion at 6 dB", heldOut, (name) => loadStressed(name, "held-out", 6)],
    ["All of `mitdb`, mostly trained on", annotatedNames("mitdb"), from("mitdb")],
    ["`nstdb`, whose heart and most of whose noise were trained on", annotatedNames("nstdb"), from("nstdb")],
  ].map(([title, names, load]) => {
    const { sensitivity, predictivity } = scoreDetection(names, load);
    return [title, pair([sensitivity, predictivity], 2)];
  });
  publishTable("ecg.md", "r-peaks", ["Records", "Sensitivity / predictivity, %"], rows);
}

function publishRhythms(heldOut) {
  const titles = { normal: "Normal", af: "Atrial fibrillation", other: "Other", noisy: "Noisy" };
  publishTable(
    "ecg.md",
    "home",
    ["Label", "Reliable", "Of those, `irregular`", "With a span"],
    Object.entries(scoreHomeEcgs(loadHomeEcgs(isHeldOut))).map(([label, { count, kept, irregular, withSpan }]) => [
      titles[label],
      `${kept} of ${count}`,
      percent(irregular / kept),
      percent(withSpan / kept),
    ]),
  );
  const rows = [
    ["Held out", heldOut],
    ["Trained on", annotatedNames("mitdb").filter((name) => !isHeldOut(name))],
  ].map(([title, names]) => {
    const { sensitivity, specificity, minutes } = scoreIrregularSpans(names);
    return [title, minutes.toFixed(0), pair([sensitivity, specificity], 1)];
  });
  publishTable("ecg.md", "spans", ["`mitdb`", "Minutes of fibrillation", "Sensitivity / specificity, %"], rows);
}

function measureWorstTiming() {
  const random = createRandom(9000);
  const rPeaksSeconds = Array.from({ length: 140 }, (_, beat) => 0.5 + 0.85 * beat + random.normal(0, 0.02));
  const errors = [{}, { inverted: true }, { tWaveMv: 2 }, { paced: true }, { humMv: 1, humHz: 60 }].flatMap((options) =>
    [100, 250, 1000].flatMap((rateHz) => {
      const samples = simulateEcg({ seed: 9000, rPeaksSeconds, durationSeconds: 120, rateHz, ...options });
      const found = timesOf(analyzeEcg({ samples, rateHz }).beats);
      return found.map((time) => Math.min(...rPeaksSeconds.map((truth) => Math.abs(time - truth))));
    }),
  );
  return `${(1000 * Math.max(...errors)).toFixed(1)} ms`;
}

function publishLabels(heldOut) {
  const { kept, caught } = scoreGrades(loadGraded().filter(({ name }) => isHeldOut(name)));
  const beats = heldOut.flatMap((name) => labelledBeats(loadAnnotated("mitdb", name)));
  const ectopicOf = (wanted) =>
    shareOf(
      beats.filter(({ symbol }) => symbol === wanted),
      ({ ectopic }) => ectopic,
    );
  const noise = loadNoiseAlone("held-out", ["em", "bw", "ma"]).flatMap((record) => cutIntoPieces(record, 10));
  publishTable(
    "ecg.md",
    "labels",
    ["Check", "Result"],
    [
      ["`ecg-artifacts`: grade 1 kept / grades 3 and 4 caught, %", pair([kept, caught], 1)],
      ["`mitdb`: beats called clean", percent(1 - shareOf(beats, isSpoiled))],
      ["`mitdb`: ventricular / normal beats marked ectopic, %", pair(["V", "N"].map(ectopicOf), 1)],
      ["Ten seconds of noise alone: pulse trusted", outOf(noise.map(analyzeEcg), isTrusted)],
      ["Simulated: worst timing of an R peak", measureWorstTiming()],
    ],
  );
}

export async function run() {
  if (!hasData) return console.log("Skipped the real recordings: they are not in ../shared/data");
  const heldOut = annotatedNames("mitdb").filter(isHeldOut);
  for (const publish of [publishWearables, publishDetection, publishRhythms, publishLabels]) publish(heldOut);
}
