import Papa from "papaparse";
import { readReadingsCsv } from "../../shared/core/formats/logs/csv.ts";
import { readRecording } from "../../shared/core/formats/read.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { median } from "../../shared/core/signal/statistics.ts";

const ROUNDS = 15;

/** The median CPU milliseconds of each job, and its first run's. The jobs take turns, so that load falls on all alike. */
async function timeInTurn(jobs) {
  const times = jobs.map(() => []);
  for (let round = 0; round < ROUNDS; round++)
    for (const [at, job] of jobs.entries()) {
      const before = process.cpuUsage();
      await job();
      const { user, system } = process.cpuUsage(before);
      times[at].push((user + system) / 1000);
    }
  return times.map((all) => ({ ms: median(all), firstMs: all[0] }));
}

function recordingCsv(rows) {
  const random = createRandom(1);
  const lines = Array.from({ length: rows }, (_, at) =>
    [(at / 1000).toFixed(3), ...Array.from({ length: 4 }, () => random.normal().toFixed(5))].join(),
  );
  return Buffer.from(`time (s),ecg (mV),pcg,accel-y (g),accel-z (g)\n${lines.join("\n")}\n`);
}

function readingsCsv(rows) {
  const lines = Array.from({ length: rows }, (_, at) =>
    [
      `p${at % 200}`,
      new Date(1.78e12 + 2e5 * at).toISOString(),
      110 + (at % 37),
      70 + (at % 19),
      66,
      "reliable",
    ].join(),
  );
  return Buffer.from(`patient,time,systolic,diastolic,pulse,verdict\n${lines.join("\n")}\n`);
}

export async function run() {
  const [recording, readings] = [recordingCsv(120_000), readingsCsv(100_000)];
  const papa = (options) => Papa.parse(recording.toString(), { skipEmptyLines: true, ...options }).data;
  const [ours, typed, strings] = await timeInTurn([
    () => readRecording(recording),
    () => papa({ dynamicTyping: true }),
    () => papa({}),
  ]);
  const row = ({ ms, firstMs }, peer) => ({
    "CPU ms": Math.round(ms),
    "first run": Math.round(firstMs),
    ...(peer && { "our share": Number((ours.ms / ms).toFixed(2)), target: peer }),
  });
  console.log(`120,000 rows of five columns, ${(recording.length / 2 ** 20).toFixed(1)} MiB; median of ${ROUNDS} runs`);
  console.table({
    "readRecording, to checked channels": row(ours),
    "papaparse, to numbers": row(typed, "under 0.33"),
    "papaparse, to strings only": row(strings, "none"),
  });
  const [replay] = await timeInTurn([() => readReadingsCsv(readings)]);
  console.log(`100,000 readings: ${Math.round(replay.ms)} ms of CPU`);
}
