import { median } from "../../shared/core/signal/statistics.ts";
import { ask, discardedFor, seedRecordings, storedRecording } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { countReads } from "../support/backend/reads.ts";

const ROUNDS = 40;
const WARM_UP_ROUNDS = 10;
const HALF_DAY_MS = 43_200_000;

async function enrolWithHistory(backend, years) {
  const { patient, clinician } = await backend.enrol({ timeZone: "Australia/Sydney" });
  const now = Date.now();
  const recordings = Array.from({ length: 730 * years }, (_, at) =>
    storedRecording(patient.id, now - at * HALF_DAY_MS, at % 10 === 0 ? discardedFor("motion") : {}),
  );
  await seedRecordings(backend.services, recordings);
  const path = `/v1/patients/${patient.id}/quality-report`;
  return { years, stored: recordings.length, report: () => ask(clinician, "GET", path), cpuMs: [], wallMs: [] };
}

export async function run() {
  const backend = await startTestBackend({ manual: true });
  try {
    const histories = [await enrolWithHistory(backend, 1), await enrolWithHistory(backend, 10)];
    for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
      for (const { report, cpuMs, wallMs } of round % 2 ? histories : histories.toReversed()) {
        const [cpu, started] = [process.cpuUsage(), performance.now()];
        await report();
        const { user, system } = process.cpuUsage(cpu);
        if (round < 0) continue;
        cpuMs.push((user + system) / 1000);
        wallMs.push(performance.now() - started);
      }
    }
    const rows = [];
    for (const { years, stored, report, cpuMs, wallMs } of histories) {
      const [cpu, wall] = [cpuMs, wallMs].map((times) => Number(median(times).toFixed(1)));
      rows.push({ years, stored, ...(await countReads(backend.services, report)), cpuMs: cpu, wallMs: wall });
    }
    console.log(`A 30-day quality report over HTTP, on simulated history. Times are medians of ${ROUNDS}.`);
    console.table(rows);
    const ratios = ["items", "bytes", "cpuMs"].map((cost) => `${cost} ${(rows[1][cost] / rows[0][cost]).toFixed(2)}`);
    console.log(`Ten years against one: ${ratios.join(", ")}.`);
  } finally {
    await backend.stop();
  }
}
