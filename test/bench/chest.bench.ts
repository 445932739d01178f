import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { printTable } from "../../cli/output.ts";
import { readRecording } from "../../shared/core/formats/read.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { analyzeRecording } from "../../shared/core/quality/analyze.ts";
import { median, roundTo } from "../../shared/core/signal/statistics.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { CLI } from "../support/cli.ts";
import { dataPath, hasData } from "../support/data.ts";
import { composeRealChest } from "../support/signals/chest-data.ts";

const BASELINE = dataPath("..", "baseline", "baseline.py");
/** The product and the baseline take turns, and each keeps its best round, so that a busy machine favours neither. */
const ROUNDS = 5;
const REPORT_PEAK_MEMORY = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";

const simulate = (options) => simulateChest({ seed: 1, task: "protocol", ...options }).recording;

const ms = (value) => `${value.toFixed(1)} ms`;

/** The least of each of some measures, over the rounds. */
function takeBest(measure) {
  const rounds = Array.from({ length: ROUNDS }, measure);
  return rounds[0].map((_, at) => Math.min(...rounds.map((round) => round[at])));
}

/** The median of warm runs in ms, as the baseline takes it. */
function warmMs(recording, runs = 20, options = {}) {
  const times = Array.from({ length: runs + 1 }, () => {
    const began = performance.now();
    analyzeRecording(recording, options);
    return performance.now() - began;
  });
  return median(times.slice(1));
}

/** The CPU time of several runs, in ms. Ten short runs beside one long one meet the same garbage collection. */
function cpuMs(recording, runs) {
  const began = process.cpuUsage();
  for (let run = 0; run < runs; run++) analyzeRecording(recording);
  const { user, system } = process.cpuUsage(began);
  return (user + system) / 1000 / runs;
}

function save(directory, name, recording) {
  const channels = recording.channels.map((channel) => ({
    ...channel,
    samples: channel.samples.map((sample) => roundTo(sample, 4)),
  }));
  const path = join(directory, name);
  writeFileSync(path, writeRecording({ ...recording, channels }));
  return path;
}

function baselineMs(path) {
  if (!existsSync(BASELINE)) return Number.NaN;
  try {
    return Number(execFileSync("python3", [BASELINE, "time", path], { encoding: "utf8" }));
  } catch (error) {
    console.log(`The baseline did not run; it needs python3 with SciPy. ${error.message}`);
    return Number.NaN;
  }
}

/** The peak resident memory of the whole command, reading included. */
function peakMegabytes(path) {
  const command = ["--import", REPORT_PEAK_MEMORY, CLI, "analyze", path, "--json"];
  const [result, kilobytes] = execFileSync(process.execPath, command, { encoding: "utf8" }).trim().split("\n");
  if (JSON.parse(result).chest.microphoneSnrsDb.length !== 48) throw new Error("Not every microphone was analysed");
  return kilobytes / 1024;
}

async function printAgainstBaseline(directory) {
  const cases = [["Simulated", simulate()]];
  if (hasData)
    cases.push(
      ["Real, at rest", composeRealChest("cinc2016")],
      ["Real, with movement and a poor microphone", composeRealChest("sternum-3axis", "a0051", "Mattress2")],
    );
  else console.log("Skipped the real signals and the baseline: they are not in ../shared");
  const rows = [];
  for (const [title, recording] of cases) {
    const path = save(directory, "chest.json", recording);
    const read = await readRecording(readFileSync(path), {});
    const [ours, baseline] = takeBest(() => [warmMs(read), baselineMs(path)]);
    rows.push([title, ms(ours), ...(baseline > 0 ? [ms(baseline), (ours / baseline).toFixed(2)] : ["-", "-"])]);
  }
  printTable(["120 s", "Steadybeat", "SciPy baseline", "Ratio"], rows);
}

function printOtherCases(directory) {
  const usual = simulate();
  const ownClock = simulate({ clockOffsetSeconds: 2.5 });
  const dangerous = simulate({ episodes: [{ kind: "fibrillation", start: 60, end: 120 }] });
  const long = simulate({ durationSeconds: 1200 });
  const array = simulate({ microphones: 48 });
  const [aligned, template, witnessed, once, tenfold, all] = takeBest(() => [
    warmMs(ownClock),
    warmMs(usual, 3, { chest: { detector: "template-correlation" } }),
    warmMs(dangerous),
    cpuMs(usual, 30),
    cpuMs(long, 3),
    warmMs(array, 3),
  ]);
  printTable(
    ["Simulated", "Measured"],
    [
      ["120 s, accelerometer on its own clock", ms(aligned)],
      ["120 s, template-correlation", ms(template)],
      ["120 s, half of it fibrillation", ms(witnessed)],
      ["1,200 s against 120 s, CPU time", `${(tenfold / once).toFixed(1)} times`],
      ["120 s, 48 microphones", ms(all)],
      ["Peak memory, 48 microphones", `${peakMegabytes(save(directory, "array.json", array)).toFixed(0)} MB`],
    ],
  );
}

export async function run() {
  const directory = mkdtempSync(join(tmpdir(), "steadybeat-bench-"));
  try {
    console.log(`ECG, sound and three axes at 1 kHz. Node ${process.version}, ${cpus()[0].model}\n`);
    await printAgainstBaseline(directory);
    console.log();
    printOtherCases(directory);
  } finally {
    rmSync(directory, { recursive: true });
  }
}
