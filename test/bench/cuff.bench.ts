import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { printTable } from "../../cli/output.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { median } from "../../shared/core/signal/statistics.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { steadybeat } from "../support/cli.ts";
import { dataPath, hasData, loadCuffSet } from "../support/data.ts";

const BASELINE = dataPath("..", "baseline", "baseline.py");
/** Each program runs this often, in turn, and keeps its best, so that a busy machine favours neither. */
const TURNS = 5;
/** As the baseline does: one run to warm up, then the median of twenty, in a fresh process. */
const RUNS = 21;

function firstMinute({ channels, ...rest }) {
  return { ...rest, channels: channels.map((one) => ({ ...one, samples: one.samples.slice(0, 60 * one.rateHz) })) };
}

function* cases() {
  if (hasData) yield ["Real (msc-20-ref r01)", loadCuffSet("msc-20-ref")[0].recording, true];
  const slow = { seed: 1, rateHz: 1000, mmHgPerSecond: 2 };
  yield ["Simulated, still", simulateCuff(slow).recording, true];
  yield ["Simulated, moving", simulateCuff({ ...slow, task: "move-arm" }).recording, true];
  const sensors = ["accelerometer", "korotkoff", "ecg"];
  yield ["Simulated, in a vehicle, every sensor", simulateCuff({ ...slow, task: "vehicle", sensors }).recording, false];
}

async function timeProduct(path) {
  const { lines } = await steadybeat("analyze", ...new Array(RUNS).fill(path), "--json", "--timing");
  return median(
    lines()
      .slice(1)
      .map(({ analysisMs }) => analysisMs),
  );
}

function timeBaseline(path) {
  if (!existsSync(BASELINE)) return Number.NaN;
  return Number.parseFloat(spawnSync("python3", [BASELINE, "time", path], { encoding: "utf8" }).stdout);
}

export async function run() {
  const folder = mkdtempSync(join(tmpdir(), "steadybeat-cuff-"));
  const path = join(folder, "cuff.json");
  const rows = [];
  try {
    for (const [name, recording, compared] of cases()) {
      writeFileSync(path, writeRecording(firstMinute(recording)));
      let [ours, theirs] = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
      for (let turn = 0; turn < TURNS; turn++) {
        ours = Math.min(ours, await timeProduct(path));
        if (compared) theirs = Math.min(theirs, timeBaseline(path));
      }
      const peer = Number.isNaN(theirs) ? "skipped: needs ../shared/baseline and SciPy" : `${theirs.toFixed(1)} ms`;
      rows.push([name, `${ours.toFixed(1)} ms`, compared ? peer : "-"]);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  console.log(`Warm analysis of a 60 s, 1 kHz cuff. Node ${process.version}, ${cpus()[0].model}\n`);
  printTable(["Recording", "Steadybeat", "SciPy (baseline.py)"], rows);
}
