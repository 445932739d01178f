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
import { dataPath } from "../support/data.ts";

const BASELINE = dataPath("..", "baseline", "baseline.py");
/** The product and the baseline take turns, and each keeps its best round, so that a busy machine favours neither. */
const ROUNDS = 5;
const REPORT_PEAK_MEMORY = "data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))";

const simulate = (options) => simulateChest({ seed: 1, task: "protocol", ...options }).recording;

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

export async function run() {
  const directory = mkdtempSync(join(tmpdir(), "steadybeat-bench-"));
  try {
    const path = save(directory, "chest.json", simulate());
    const usual = await readRecording(readFileSync(path), {});
    const ownClock = simulate({ clockOffsetSeconds: 2.5 });
    const long = simulate({ durationSeconds: 1200 });
    const array = simulate({ microphones: 48 });
    const rounds = Array.from({ length: ROUNDS }, () => [
      warmMs(usual),
      baselineMs(path),
      warmMs(ownClock),
      cpuMs(usual, 30),
      cpuMs(long, 3),
      warmMs(usual, 3, { chest: { detector: "template-correlation" } }),
      warmMs(array, 3),
    ]);
    const [ours, baseline, aligned, once, tenfold, template, all] = rounds[0].map((_, at) =>
      Math.min(...rounds.map((round) => round[at])),
    );
    const ms = (value) => `${value.toFixed(1)} ms`;
    const target = Number.isNaN(baseline) ? "skipped: no baseline in ../shared" : `${ms(baseline)} (baseline.py)`;
    console.log(`Simulated ECG, sound and three axes at 1 kHz. Node ${process.version}, ${cpus()[0].model}\n`);
    printTable(
      ["Case", "Measured", "Target"],
      [
        ["120 s", ms(ours), target],
        ["120 s, accelerometer on its own clock", ms(aligned), "-"],
        ["120 s, template-correlation", ms(template), "-"],
        ["1,200 s against 120 s, CPU time", `${(tenfold / once).toFixed(1)} times`, "12 times"],
        ["120 s, 48 microphones", ms(all), "-"],
        [
          "Peak memory, 48 microphones",
          `${peakMegabytes(save(directory, "array.json", array)).toFixed(0)} MB`,
          "512 MB",
        ],
      ],
    );
  } finally {
    rmSync(directory, { recursive: true });
  }
}
