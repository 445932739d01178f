import { createPatient } from "../../shared/backend/store/items/patients.ts";
import { mapConcurrently } from "../../shared/backend/views/concurrently.ts";
import { median } from "../../shared/core/signal/statistics.ts";
import { ask, discardedFor, seedRecordings, storedRecording } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { countReads } from "../support/backend/reads.ts";

const ROUNDS = 9;
const HALF_DAY_MS = 43_200_000;
const REQUESTS = ["worklist", "worklist?limit=100", "worklist?sort=-systolic", "urgent"];

/** Each patient has a week of two readings a day, and no worklist row yet, as after an upgrade. */
async function storeTeam({ services, staff }, size) {
  const team = `Team of ${size}`;
  await mapConcurrently([...Array(size).keys()], async (number) => {
    const { id } = await createPatient(services, { name: `Patient ${number}`, team, timeZone: "Australia/Sydney" });
    const reported = { systolic: 110 + (number % 70), diastolic: 70 + (number % 30), pulse: 70 };
    const recordings = Array.from({ length: 14 }, (_, at) =>
      storedRecording(id, Date.now() - at * HALF_DAY_MS, { reported, ...(at === 5 && discardedFor("motion")) }),
    );
    await seedRecordings(services, recordings);
  });
  return staff({ teams: [team] });
}

async function time(request) {
  const [cpu, started] = [process.cpuUsage(), performance.now()];
  const { status, text } = await request();
  const { user, system } = process.cpuUsage(cpu);
  if (status !== 200 && status !== 503) throw new Error(text);
  return { status, cpuMs: (user + system) / 1000, wallMs: performance.now() - started };
}

export async function run() {
  const backend = await startTestBackend({ manual: true });
  try {
    const rows = [];
    for (const patients of [100, 500]) {
      const nurse = await storeTeam(backend, patients);
      const first = [];
      while (first.at(-1)?.status !== 200) first.push(await time(() => ask(nurse, "GET", "/v1/urgent")));
      const total = (cost) => Math.round(first.reduce((sum, one) => sum + one[cost], 0));
      rows.push({
        patients,
        request: "the first, which makes the rows",
        cpuMs: total("cpuMs"),
        wallMs: total("wallMs"),
      });
      for (const path of REQUESTS) {
        // Each round is another person's first look, which writes every audit entry.
        const lookers = await Promise.all(
          Array.from({ length: ROUNDS + 1 }, (_, at) =>
            backend.staff({ subject: `${path}-${at}`, teams: [`Team of ${patients}`] }),
          ),
        );
        const request = () => ask(lookers.pop(), "GET", `/v1/${path}`);
        const { requests, items } = await countReads(backend.services, request);
        const times = [];
        while (lookers.length > 0) times.push(await time(request));
        const [cpuMs, wallMs] = ["cpuMs", "wallMs"].map((cost) => Math.round(median(times.map((one) => one[cost]))));
        rows.push({ patients, request: path, cpuMs, wallMs, requests, items });
      }
    }
    console.log(
      `The worklist over HTTP, on simulated patients. Times are medians of ${ROUNDS}, and include the local DynamoDB.`,
    );
    console.table(rows);
  } finally {
    await backend.stop();
  }
}
