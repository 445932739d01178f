import { cpus } from "node:os";
import { printTable } from "../../cli/output.ts";
import { analyzeEcg } from "../../shared/core/quality/ecg/analyze.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";
import { hasData } from "../support/data.ts";
import { loadAnnotated } from "../support/signals/ecg-data.ts";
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

export async function run() {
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
  console.log(`One ECG lead, with the search for events. Node ${process.version}, ${cpus()[0].model}\n`);
  printTable(
    ["Case", "CPU time"],
    Object.entries(cases).map(([name, channel]) => [name, `${measureBestMs(channel).toFixed(1)} ms`]),
  );
  if (!hasData) console.log("Skipped the real recordings: they are not in ../shared/data");
}
