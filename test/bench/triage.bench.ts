import { execFile } from "node:child_process";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { printTable } from "../../cli/output.ts";
import { DAY_MS, MINUTE_MS } from "../../shared/core/time/days.ts";
import { simulateCohortPatient } from "../../shared/simulate/cohort.ts";
import { seedHistory, startTriageBackend } from "../support/backend/triage.ts";
import { CLI } from "../support/cli.ts";
import { stablePatients, toCsv } from "../support/cohort.ts";

const READINGS = 100_000;

const REPORT_CPU = `data:text/javascript,process.on("exit", () => {
  const { user, system } = process.cpuUsage();
  console.error((user + system) / 1e6);
});`;

async function timeReplay(directory, name, readings) {
  const file = join(directory, "readings.csv");
  await writeFile(file, toCsv(readings.slice(0, READINGS)));
  const start = performance.now();
  const command = ["--import", REPORT_CPU, CLI, "replay", file, "--json"];
  const { stdout, stderr } = await promisify(execFile)(process.execPath, command, { maxBuffer: 2 ** 28 });
  const seconds = [(performance.now() - start) / 1000, Number(stderr.trim().split("\n").at(-1))];
  return [name, ...seconds.map((value) => value.toFixed(1)), String(stdout.split("\n").length - 1)];
}

async function benchReplay() {
  const directory = await mkdtemp(join(tmpdir(), "steadybeat-bench-"));
  const long = simulateCohortPatient({ seed: 1, days: 64_000 });
  const crowded = long.map((reading, at) => ({ ...reading, time: long[0].time + 15 * MINUTE_MS * at }));
  printTable(
    [`replay of ${READINGS} readings`, "Seconds", "CPU seconds", "Alerts"],
    [
      await timeReplay(directory, "A year each of 172 patients", [...stablePatients(175)].flat()),
      await timeReplay(directory, "One patient, twice a day", long),
      await timeReplay(directory, "One patient, every 15 minutes", crowded),
    ],
  );
  await rm(directory, { recursive: true });
}

/** What one more normal reading costs triage, after a history of the given length. */
async function costAfter(backend, days) {
  const patient = await backend.admit();
  const past = simulateCohortPatient({ seed: 2, days });
  const shift = backend.now() - DAY_MS / 2 - past.at(-1).time;
  await seedHistory(
    patient,
    past.map((reading) => ({ ...reading, time: reading.time + shift })),
  );
  const { calls, largestItemBytes } = await backend.measure(await patient.store({ systolic: 122, diastolic: 76 }));
  return [String(days), String(past.length), String(calls), (largestItemBytes / 1024).toFixed(1)];
}

export async function run() {
  await benchReplay();
  const backend = await startTriageBackend();
  const rows = [];
  for (const days of [30, 365, 3650]) rows.push(await costAfter(backend, days));
  await backend.stop();
  console.log("\nTriage of one more reading.\n");
  printTable(["Days of history", "Readings", "AWS calls", "Largest item written, KB"], rows);
}
