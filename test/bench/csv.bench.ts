import Papa from "papaparse";
import { readLog } from "../../shared/core/formats/logs/read.ts";
import { readRecording } from "../../shared/core/formats/read.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { median } from "../../shared/core/signal/statistics.ts";
import { HEALTH_START, healthPressures, healthRecord } from "../core/formats/logs/support.ts";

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

/** Half heart rates from a watch and half steps, with one reading in each mebibyte. */
export async function* writeHealthExport(mebibytes) {
  const more = `sourceVersion="11.1" device="&lt;&lt;HKDevice: 0x1&gt;, name:Apple Watch, manufacturer:Apple Inc., model:Watch, hardware:Watch7,2, software:11.1&gt;"`;
  const pair = healthRecord("HeartRate", 71, { more }) + healthRecord("StepCount", 9, { more });
  const filler = Buffer.from(pair.repeat(Math.ceil(2 ** 20 / pair.length)));
  yield Buffer.from(HEALTH_START);
  for (let at = 0; at < mebibytes; at++) yield* [filler, Buffer.from(healthPressures(100 + (at % 99), 60 + (at % 31)))];
  yield Buffer.from("</HealthData>");
}

export async function run() {
  const [recording, readings] = [recordingCsv(120_000), readingsCsv(100_000)];
  const papa = (options) => Papa.parse(recording.toString(), { skipEmptyLines: true, ...options }).data;
  const [ours, typed, strings] = await timeInTurn([
    () => readRecording(recording),
    () => papa({ dynamicTyping: true }),
    () => papa({}),
  ]);
  const row = ({ ms, firstMs }, isPeer) => ({
    "CPU ms": Math.round(ms),
    "first run": Math.round(firstMs),
    ...(isPeer && { "our share": Number((ours.ms / ms).toFixed(2)) }),
  });
  console.log(`120,000 rows of five columns, ${(recording.length / 2 ** 20).toFixed(1)} MiB; median of ${ROUNDS} runs`);
  console.table({
    "readRecording, to checked channels": row(ours),
    "papaparse, to numbers": row(typed, true),
    "papaparse, to strings only": row(strings, true),
  });
  const [replay] = await timeInTurn([() => readLog(readings)]);
  console.log(`100,000 readings: ${Math.round(replay.ms)} ms of CPU`);
  const before = process.cpuUsage();
  await readLog(writeHealthExport(500));
  const { user, system } = process.cpuUsage(before);
  console.log(`500 MiB of Apple Health's export, once: ${((user + system) / 1e6).toFixed(1)} s of CPU`);
}
