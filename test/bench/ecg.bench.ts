import { cpus } from "node:os";
import { printTable } from "../../cli/output.ts";
import { analyzeEcg } from "../../shared/core/quality/ecg/analyze.ts";
import { simulateEcg } from "../../shared/simulate/ecg.ts";

const RUNS = 40;

/** The CPU time of the best warm run, which a busy machine disturbs least. */
function bestMs(durationSeconds, motion = []) {
  const rPeaksSeconds = Array.from({ length: durationSeconds / 0.8 }, (_, beat) => 0.4 + 0.8 * beat);
  const samples = simulateEcg({ seed: 1, rateHz: 1000, durationSeconds, rPeaksSeconds, motion });
  let best = Number.POSITIVE_INFINITY;
  for (let run = 0; run < RUNS; run++) {
    const began = process.cpuUsage();
    analyzeEcg({ samples, rateHz: 1000 });
    const { user, system } = process.cpuUsage(began);
    best = Math.min(best, (user + system) / 1000);
  }
  return best;
}

export async function run() {
  const [spoiled, usual, tenfold] = [bestMs(120, [{ start: 10, end: 90 }]), bestMs(120), bestMs(1200)];
  console.log(`A simulated ECG alone, at 1 kHz. Node ${process.version}, ${cpus()[0].model}\n`);
  printTable(
    ["Case", "Measured", "Target"],
    [
      ["120 s", `${usual.toFixed(1)} ms`, "7 ms"],
      ["120 s, two thirds in motion", `${spoiled.toFixed(1)} ms`, "7 ms"],
      ["1,200 s", `${tenfold.toFixed(1)} ms, ${(tenfold / usual).toFixed(1)} times as long`, "12 times"],
    ],
  );
}
