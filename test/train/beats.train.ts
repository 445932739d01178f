import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { readWfdbAnnotations } from "../../shared/core/formats/wfdb/annotations.ts";
import { prepareEcgTrace } from "../../shared/core/quality/ecg/preprocess/trace.ts";
import { dataPath, hasData } from "../support/data.ts";
import { annotatedNames, loadHomeEcgs, loadNoiseAlone } from "../support/signals/ecg-data.ts";
import { loadAlarms } from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { loadWfdb } from "../support/signals/wfdb.ts";
import { simulateLeads } from "./simulated-leads.ts";

const isForTuning = (name) => !isHeldOut(name);
const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Each lead as the network is given it, beside its own annotations. */
function loadRecord(set, name, annotationFileOf) {
  const path = dataPath("cardiac", set, name);
  const { rateHz, signals, names } = loadWfdb(path);
  return signals.map((samples, lead) => ({
    set,
    name,
    samples,
    rateHz,
    diagnosis: readFileSync(`${path}.hea`, "latin1"),
    marks: readWfdbAnnotations(readFileSync(`${path}.${annotationFileOf(names[lead])}`), rateHz),
  }));
}

/** Only sets under the Open Data Commons Attribution licence, and only their tuning parts. */
function listLeads() {
  const ludb = readdirSync(dataPath("cardiac", "ludb")).flatMap((file) => /^(\d+)\.hea$/.exec(file)?.[1] ?? []);
  return [
    ...annotatedNames("mitdb")
      .filter(isForTuning)
      .flatMap((name) => loadRecord("mitdb", name, () => "atr")),
    ...ludb.filter(isForTuning).flatMap((name) => loadRecord("ludb", name, (lead) => lead.toLowerCase())),
    ...loadHomeEcgs(isForTuning)
      .filter(({ label }) => label !== "noisy")
      .map((ecg) => ({ ...ecg, set: "cinc2017", diagnosis: ecg.label })),
    ...loadAlarms(isForTuning)
      .filter(({ alarm }) => alarm.endsWith("Tachycardia"))
      .map((ecg) => ({ ...ecg, set: "cinc2015", diagnosis: ecg.alarm })),
    ...loadNoiseAlone("tuning", ["em", "bw", "ma"]).map((noise) => ({ ...noise, set: "noise" })),
    ...simulateLeads(2400),
  ];
}

/** Trains the beat network with PyTorch. `PYTHON` names the interpreter of `beat_network/environment.yml`. */
export async function run() {
  if (!hasData) throw new Error("The beat network is trained on the recordings in ../shared/data, which is not there");
  const leads = listLeads().map((lead) => ({
    ...lead,
    samples: prepareEcgTrace(lead.samples, lead.rateHz, lead).samples,
  }));
  const folder = mkdtempSync(join(tmpdir(), "steadybeat-beats-"));
  try {
    const bytes = leads.map(({ samples }) => Buffer.from(Float32Array.from(samples).buffer));
    writeFileSync(join(folder, "samples.f32"), Buffer.concat(bytes));
    const index = leads.map(({ set, name = "", diagnosis = "", marks = [], samples: { length } }) => ({
      set,
      name,
      diagnosis,
      marks,
      length,
    }));
    writeFileSync(join(folder, "leads.json"), JSON.stringify(index));
    const outputs = [
      here("../../shared/core/quality/ecg/network/weights.json"),
      here("../core/quality/ecg/network-answers.json"),
    ];
    for (const course of ["first", "second", "third"]) {
      const command = ["-B", "-m", "beat_network", course, folder, ...outputs];
      execFileSync(process.env.PYTHON ?? "python3", command, { cwd: here("."), stdio: "inherit" });
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
