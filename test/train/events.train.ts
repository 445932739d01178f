import { writeFileSync } from "node:fs";
import { locatePeaks } from "../../shared/core/quality/ecg/beats/r-peaks.ts";
import { listFibrillationWindows } from "../../shared/core/quality/ecg/events/fibrillation.ts";
import { findNormalRhythm } from "../../shared/core/quality/ecg/events/normal-beat.ts";
import { listRunWindows } from "../../shared/core/quality/ecg/events/ventricular-run.ts";
import { separateWaves } from "../../shared/core/quality/ecg/events/waves.ts";
import { refuseTrace } from "../../shared/core/quality/ecg/reasons.ts";
import { overlapSeconds } from "../../shared/core/signal/spans.ts";
import { hasData } from "../support/data.ts";
import { annotatedNames, loadAnnotated, loadHomeEcgs, loadNoiseAlone } from "../support/signals/ecg-data.ts";
import {
  cutEcg,
  cutIntoPieces,
  listLabelledRuns,
  loadAlarms,
  loadTachyarrhythmias,
} from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { collectIrregularBags } from "./irregular-bags.ts";
import { fitBags } from "./multiple-instance.ts";

const MODELS = new URL("../../shared/core/quality/ecg/events/models.json", import.meta.url);

/** A missed danger costs this many false alarms. */
const POSITIVE_WEIGHT = { run: 4, fibrillation: 3, atrialFibrillation: 10 };

/** Seconds of fibrillation or flutter, model-labelled from plots: `cudb` comes here without its annotations. */
const FIBRILLATION = {
  cu01: [220, 505],
  cu05: [365, 440],
  cu07: [380, 505],
  cu11: [374, 420],
  cu19: [420, 436],
  cu23: [340, 396],
  cu29: [382, 436],
  f544s: [114, 120],
  f545l: [66, 90],
};

/** False alarms for asystole that show a ventricular rhythm, and so are no examples of a harmless one. Model-labelled. */
const VENTRICULAR_FALSE_ALARMS = ["a145l", "a539l"];

const isForTuning = (name) => !isHeldOut(name);

function measureWindows({ samples, rateHz }) {
  if (refuseTrace(samples, rateHz)) return { run: [], fibrillation: [] };
  const { trace, peaks } = locatePeaks(samples, rateHz);
  const waves = separateWaves(trace, peaks);
  const normal = findNormalRhythm(waves);
  return { run: listRunWindows(waves, normal), fibrillation: listFibrillationWindows(waves, normal) };
}

function collectBags() {
  const bags = { run: [], fibrillation: [] };
  /** `truths` says for each model whether the record holds its event, within `spans` if they are given. */
  const add = (windows, truths, spans) => {
    for (const [model, isPositive] of Object.entries(truths)) {
      const within = windows[model].filter((window) => spans?.some((span) => overlapSeconds(window, span) > 0) ?? true);
      bags[model].push({ isPositive, rows: within.map(({ features }) => features) });
    }
  };
  const harmless = { run: false, fibrillation: false };

  const alarms = loadAlarms(isForTuning);
  for (const record of alarms) {
    const { name, alarm, isTrue, window } = record;
    if (VENTRICULAR_FALSE_ALARMS.includes(name) || (isTrue && alarm === "Ventricular_Flutter_Fib")) continue;
    const ofTrue = alarm === "Ventricular_Tachycardia" ? { run: true } : { fibrillation: false };
    add(measureWindows(record), isTrue ? ofTrue : harmless, [window]);
  }
  for (const record of [...alarms, ...loadTachyarrhythmias(isForTuning)].filter(({ name }) => name in FIBRILLATION)) {
    const [first, last] = FIBRILLATION[record.name];
    const windows = measureWindows(record);
    for (let start = first; start + 4 < last; start += Math.max(8, Math.floor((last - first) / 6))) {
      add(windows, { fibrillation: true }, [{ start: start + 3.5, end: start + 4.5 }]);
      // A recording may hold nothing else, and then there is no normal beat to compare with.
      if (start + 15 <= last) add(measureWindows(cutEcg(record, start, start + 15)), { fibrillation: true });
    }
  }
  for (const record of loadHomeEcgs(isForTuning)) {
    // Those labelled af or other may hold a true run.
    add(measureWindows(record), ["normal", "noisy"].includes(record.label) ? harmless : { fibrillation: false });
  }
  for (const name of annotatedNames("mitdb").filter(isForTuning)) {
    for (const piece of cutIntoPieces(loadAnnotated("mitdb", name), 120)) {
      const runs = listLabelledRuns(piece.labels, 4);
      if (runs.length > 0) add(measureWindows(piece), { run: true }, runs);
      else if (listLabelledRuns(piece.labels, 3).length === 0) add(measureWindows(piece), harmless);
    }
  }
  for (const noise of loadNoiseAlone("tuning", ["em", "bw", "ma"])) {
    for (const piece of cutIntoPieces(noise, 30)) add(measureWindows(piece), harmless);
  }
  return bags;
}

/** Fits the models of ventricular runs and of both fibrillations, on the records that are not held out. */
export async function run() {
  if (!hasData) throw new Error("The event models are fitted on the recordings in ../shared/data, which is not there");
  const models = {};
  for (const [name, bags] of Object.entries({ ...collectBags(), atrialFibrillation: collectIrregularBags() })) {
    models[name] = fitBags(bags, POSITIVE_WEIGHT[name]);
    console.log(
      `${name}: fitted on ${bags.length} stretches, ${bags.filter((bag) => bag.isPositive).length} of them with the event`,
    );
  }
  writeFileSync(MODELS, `${JSON.stringify(models, null, 2)}\n`);
}
