import { printTable } from "../../cli/output.ts";
import { analyzeRecording } from "../../shared/core/quality/analyze.ts";
import { analyzeEcg } from "../../shared/core/quality/ecg/analyze.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { joinSpans, overlapSeconds } from "../../shared/core/signal/spans.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";
import { hasData } from "../support/data.ts";
import { loadNoises } from "../support/signals/chest-data.ts";
import { countMatches } from "../support/signals/chest-scoring.ts";
import {
  addStress,
  annotatedNames,
  loadAnnotated,
  loadGraded,
  loadHomeEcgs,
  loadNoiseAlone,
} from "../support/signals/ecg-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";

const TOLERANCE_SECONDS = 0.15;
const RECORDING_SECONDS = 120;

const percent = (share, decimals = 1) => `${(100 * share).toFixed(decimals)}%`;
const shareOf = (items, holds) => items.filter(holds).length / items.length;
const timesOf = (beats) => beats.map(({ time }) => time);
const isSpoiled = ({ detectors }) => detectors.length > 0;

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
    cleanShare: total.clean / total.found,
    cleanPredictivity: total.cleanMatched / total.clean,
  };
}

/** The ways to read one segment's answer from an analysis. A segment with no beat is not called spoiled by its beats. */
const READINGS = {
  "Spans cover half of it": ({ covered }) => covered >= 0.5,
  "A span touches it": ({ covered }) => covered > 0,
  "Most of its beats are artifacts": ({ beats }) => shareOf(beats, isSpoiled) > 0.5,
  "One of its beats is an artifact": ({ beats }) => beats.some(isSpoiled),
};

export function scoreGrades(records) {
  const segments = records.flatMap((record) => {
    const { beats, artifacts } = analyzeEcg(record);
    return record.segments.map((segment) => ({
      grade: segment.grade,
      beats: beats.filter(({ time }) => time >= segment.start && time < segment.end),
      covered:
        joinSpans(artifacts).reduce((sum, span) => sum + overlapSeconds(span, segment), 0) /
        (segment.end - segment.start),
    }));
  });
  const graded = (...grades) => segments.filter(({ grade }) => grades.includes(grade));
  return Object.entries(READINGS).map(([reading, isCalled]) => {
    const [kept, caught] = [1 - shareOf(graded(1), isCalled), shareOf(graded(3, 4), isCalled)];
    return { reading, kept, caught, balanced: (kept + caught) / 2, doubtful: shareOf(graded(2), isCalled) };
  });
}

/** The analyses of a long trace cut into recordings of the length that patients make. */
function analyzeInPieces({ samples, rateHz }, seconds = RECORDING_SECONDS) {
  const size = seconds * rateHz;
  return Array.from({ length: Math.floor(samples.length / size) }, (_, piece) =>
    analyzeEcg({ rateHz, offsetSeconds: piece * seconds, samples: samples.subarray(piece * size, (piece + 1) * size) }),
  );
}

/** The beats found in a record that match a reference beat, each with its symbol. */
export function labelledBeats(record) {
  let next = 0;
  return analyzeInPieces(record)
    .flatMap(({ beats }) => beats)
    .flatMap((beat) => {
      while (record.labels[next]?.time < beat.time - TOLERANCE_SECONDS) next++;
      const label = record.labels[next];
      return label?.time <= beat.time + TOLERANCE_SECONDS ? { ...beat, symbol: label.symbol } : [];
    });
}

function printDetection(noises) {
  const from = (set, lead = 0) => [annotatedNames(set), (name) => loadAnnotated(set, name, lead)];
  const stress = (name, noise, snrDb) => addStress(loadAnnotated("mitdb", name), noises[noise].signals[0], snrDb);
  const others = ["104", "114", "115", "116", "122", "205", "209", "220"];
  const cases = [
    ["mitdb", ...from("mitdb")],
    ["mitdb, held-out third", annotatedNames("mitdb").filter(isHeldOut), from("mitdb")[1]],
    ["nstdb", ...from("nstdb")],
    ["mitdb, second lead", ...from("mitdb", 1)],
    ["nstdb, second lead", ...from("nstdb", 1)],
    ["119 (bigeminy) with em, 24 to -6 dB", [24, 18, 12, 6, 0, -6], (snrDb) => stress("119", "em", snrDb)],
    ["8 records with em, 6 dB", others, (name) => stress(name, "em", 6)],
    ["8 records with bw, -6 dB", others, (name) => stress(name, "bw", -6)],
  ];
  console.log("Real: R peaks, each matched to one label within 150 ms, over all beats of each set\n");
  printTable(
    ["Set", "Sensitivity", "Predictivity", "Called clean", "Predictivity of those"],
    cases.map(([set, names, load]) => {
      const { sensitivity, predictivity, cleanShare, cleanPredictivity } = scoreDetection(names, load);
      return [
        set,
        percent(sensitivity, 2),
        percent(predictivity, 2),
        percent(cleanShare),
        percent(cleanPredictivity, 2),
      ];
    }),
  );
}

function printQuality() {
  const graded = loadGraded().filter(({ name }) => isHeldOut(name));
  const electrodes = { Gel: "01", Metal: "02", Textile: "03" };
  const ofElectrode = (code) => graded.filter(({ name }) => name.split("_")[1] === code);
  console.log("\nReal: ecg-artifacts, the two held-out people, 2 s segments of grade 1 against grades 3 and 4\n");
  printTable(
    [
      "Electrodes",
      "A segment is spoiled when",
      "Grade 1 kept",
      "Grades 3, 4 caught",
      "Balanced accuracy",
      "Grade 2 called spoiled",
    ],
    [
      ...scoreGrades(graded).map((score) => ["All", score]),
      ...Object.entries(electrodes).map(([name, code]) => [name, scoreGrades(ofElectrode(code))[0]]),
    ].map(([name, { reading, kept, caught, balanced, doubtful }]) => [
      name,
      reading,
      ...[kept, caught, balanced, doubtful].map((share) => (Number.isNaN(share) ? "no such segments" : percent(share))),
    ]),
  );
  console.log("\nReal: mitdb in 2-minute recordings, by the cardiologists' beat label\n");
  const beats = annotatedNames("mitdb").flatMap((name) => labelledBeats(loadAnnotated("mitdb", name)));
  const kinds = { Normal: "N", "Bundle-branch block": "LR", Paced: "/", Ventricular: "V", "Atrial premature": "A" };
  printTable(
    ["Label", "Beats", "Called clean", "Marked ectopic"],
    Object.entries(kinds).map(([kind, symbols]) => {
      const own = beats.filter(({ symbol }) => symbols.includes(symbol));
      return [
        kind,
        String(own.length),
        percent(1 - shareOf(own, isSpoiled)),
        percent(shareOf(own, ({ ectopic }) => ectopic)),
      ];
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
    const irregular = kept.filter(({ rhythm }) => rhythm === "irregular");
    return { count: own.length, kept: kept.length, irregular: irregular.length };
  };
  return Object.fromEntries(["normal", "af", "other", "noisy"].map((label) => [label, score(label)]));
}

function printHomeEcgs() {
  const outOf = (part, whole) => `${part} of ${whole}, ${percent(part / Math.max(1, whole))}`;
  for (const [part, isWanted] of [
    ["the held-out third", isHeldOut],
    ["the two thirds used for training", (name) => !isHeldOut(name)],
  ]) {
    console.log(`\nReal: cinc2017, ECGs recorded at home, ${part}\n`);
    printTable(
      ["Experts' label", "Reliable", "Discarded", "Irregular, of the reliable"],
      Object.entries(scoreHomeEcgs(loadHomeEcgs(isWanted))).map(([label, { count, kept, irregular }]) => [
        label,
        outOf(kept, count),
        percent(1 - kept / count),
        outOf(irregular, kept),
      ]),
    );
  }
}

function printNoiseAlone() {
  console.log("\nReal: the held-out last third of em and bw alone, with no heartbeat in them\n");
  printTable(
    ["Length", "Pieces", "Given a reason", "Given a pulse", "Pulse trusted"],
    [10, 30, RECORDING_SECONDS].map((seconds) => {
      const pieces = loadNoiseAlone("held-out").flatMap((noise) => analyzeInPieces(noise, seconds));
      const tests = [
        () => true,
        ({ reason }) => reason,
        ({ pulse }) => pulse,
        ({ trust }) => trust.pulse === "reliable",
      ];
      return [`${seconds} s`, ...tests.map((holds) => String(pieces.filter(holds).length))];
    }),
  );
}

function printPlacement() {
  const random = createRandom(9000);
  const rPeaksSeconds = Array.from({ length: 140 }, (_, beat) => 0.5 + 0.85 * beat + random.normal(0, 0.02));
  const rates = [100, 250, 1000];
  const cases = {
    Plain: {},
    Inverted: { inverted: true },
    "T wave twice the R": { tWaveMv: 2 },
    Paced: { paced: true },
    "1 mV of 60 Hz hum": { humMv: 1, humHz: 60 },
    "0.1 mV of white noise": { noiseMv: 0.1 },
  };
  console.log("\nSimulated: the worst error of 140 R peaks of 1 mV\n");
  printTable(
    ["Trace", ...rates.map((rateHz) => `${rateHz} Hz`)],
    Object.entries(cases).map(([name, options]) => [
      name,
      ...rates.map((rateHz) => {
        const samples = simulateEcg({ seed: 9000, rPeaksSeconds, durationSeconds: 120, rateHz, ...options });
        const found = timesOf(analyzeEcg({ samples, rateHz }).beats);
        if (found.length !== rPeaksSeconds.length) return `${found.length} found`;
        return `${(1000 * Math.max(...found.map((time, beat) => Math.abs(time - rPeaksSeconds[beat])))).toFixed(1)} ms`;
      }),
    ]),
  );
}

export async function run() {
  if (hasData) {
    printDetection(loadNoises());
    printHomeEcgs();
    printQuality();
    printNoiseAlone();
  } else console.log("Skipped the real recordings: they are not in ../shared/data");
  printPlacement();
}
