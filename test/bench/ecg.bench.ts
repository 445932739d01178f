import { cpus } from "node:os";
import { printTable } from "../../cli/output.ts";
import { analyzeRecording } from "../../shared/core/quality/analyze.ts";
import { analyzeEcg } from "../../shared/core/quality/ecg/analyze.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";
import { hasData } from "../support/data.ts";
import { annotatedNames, loadAnnotated } from "../support/signals/ecg-data.ts";
import { cutEcg } from "../support/signals/event-data.ts";

const RUNS = 40;

/** The CPU time of the best warm run, which a busy machine disturbs least. */
function measureBestMs(channel) {
  let best = Number.POSITIVE_INFINITY;
  for (let run = 0; run < RUNS; run++) {
    const began = process.cpuUsage();
    analyzeEcg(channel);
    const { user, system } = process.cpuUsage(began);
    best = Math.min(best, (user + system) / 1000);
  }
  return best;
}

function simulate(durationSeconds, motion = []) {
  const rPeaksSeconds = Array.from({ length: durationSeconds / 0.8 }, (_, beat) => 0.4 + 0.8 * beat);
  return { rateHz: 1000, samples: simulateEcg({ seed: 1, rateHz: 1000, durationSeconds, rPeaksSeconds, motion }) };
}

/** A day at 360 Hz: the records of `mitdb`, end to end and over again, or else one simulated half hour. */
function composeDay() {
  const [rateHz, durationSeconds] = [360, 1800];
  const rPeaksSeconds = Array.from({ length: durationSeconds / 0.8 }, (_, beat) => 0.4 + 0.8 * beat);
  const samples = new Float64Array(24 * 3600 * rateHz);
  const names = hasData ? annotatedNames("mitdb") : [];
  for (let part = 0; part < 48; part++) {
    const source = hasData
      ? loadAnnotated("mitdb", names[part % names.length]).samples
      : simulateEcg({ seed: part, rateHz, durationSeconds, rPeaksSeconds });
    samples.set(source.subarray(0, durationSeconds * rateHz), part * durationSeconds * rateHz);
  }
  return { kind: "cardiac", channels: [{ type: "ecg", unit: "mV", rateHz, samples }] };
}

function printDay() {
  const day = composeDay();
  const began = process.cpuUsage();
  const result = analyzeRecording(day);
  const { user, system } = process.cpuUsage(began);
  const megabytes = (bytes) => `${(bytes / 2 ** 20).toFixed(0)} MiB`;
  printTable(
    [`24 hours at 360 Hz, ${hasData ? "real" : "simulated"}`, "Measured"],
    [
      ["CPU time", `${((user + system) / 1e6).toFixed(1)} s`],
      ["Peak memory", megabytes(1024 * process.resourceUsage().maxRSS)],
      ["Of that, the samples", megabytes(day.channels[0].samples.byteLength)],
      ["Beats, and events", `${result.beats.length}, ${result.events.length}`],
    ],
  );
}

export async function run() {
  printDay();
  const twoMinutesOf = (set, name) => cutEcg(loadAnnotated(set, name), 300, 420);
  const cases = {
    "Simulated, 120 s at 1 kHz, two thirds in motion": simulate(120, [{ start: 10, end: 90 }]),
    "Simulated, 120 s at 1 kHz": simulate(120),
    "Simulated, 1,200 s at 1 kHz": simulate(1200),
    ...(hasData && {
      "Real, 120 s at 360 Hz, normal beats": twoMinutesOf("mitdb", "101"),
      "Real, 120 s at 360 Hz, frequent ventricular beats": twoMinutesOf("mitdb", "208"),
      "Real, 120 s at 360 Hz, electrode motion at 6 dB": twoMinutesOf("nstdb", "118e06"),
    }),
  };
  console.log(`\nOne ECG lead, with the search for events. Node ${process.version}, ${cpus()[0].model}\n`);
  printTable(
    ["Case", "CPU time"],
    Object.entries(cases).map(([name, channel]) => [name, `${measureBestMs(channel).toFixed(1)} ms`]),
  );
  if (!hasData) console.log("Skipped the real recordings: they are not in ../shared/data");
}
