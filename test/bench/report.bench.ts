import { median } from "../../shared/core/signal/statistics.ts";
import { ask, discardedFor, intercept, seedRecordings, storedRecording } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";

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

/** What DynamoDB would charge for: requests, and the items and bytes that they read. */
async function countReads(services, report) {
  const counts = { requests: 0, items: 0, bytes: 0 };
  const restore = intercept(services.dynamo, async (_name, _input, send) => {
    const answer = await send();
    counts.requests++;
    counts.items += answer.ScannedCount ?? Number(Boolean(answer.Item));
    counts.bytes += JSON.stringify(answer.Items ?? answer.Item ?? "").length;
    return answer;
  });
  const { body } = await report();
  restore();
  return { ...counts, reported: body.totals.recordings };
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
    console.log(`Ten years against one: ${ratios.join(", ")}. Target: 1.00 for each, within timing noise.`);
  } finally {
    await backend.stop();
  }
}
