import { setTimeout as sleep } from "node:timers/promises";
import { listAll, uploadFile } from "../../cli/client.ts";
import { getRecording } from "../../shared/backend/store/items/recordings.ts";
import { quantile } from "../../shared/core/signal/statistics.ts";
import { startTestBackend, subscribe } from "../support/backend/backend.ts";
import { deviceFile } from "./device-file.ts";

const LOAD = { patients: 200, recordingsEach: 10, uploaders: 16, steadyUploads: 120, steadyGapMs: 500 };
const SEVERE = { systolic: 196, diastolic: 124 };

async function enrolMany(backend, count) {
  const enrolled = [];
  while (enrolled.length < count) enrolled.push(await backend.enrol());
  await backend.settled();
  return enrolled;
}

async function measureThroughput(backend) {
  const enrolled = await enrolMany(backend, LOAD.patients);
  const work = Array.from({ length: LOAD.patients * LOAD.recordingsEach }, (_, seed) => {
    const hoursAgo = 12 * (LOAD.recordingsEach - Math.floor(seed / LOAD.patients));
    return { device: enrolled[seed % LOAD.patients].device, file: deviceFile({ seed }, hoursAgo) };
  });
  const began = performance.now();
  const queue = work.values();
  const uploader = async () => {
    for (const { device, file } of queue) await uploadFile(device, file);
  };
  await Promise.all(Array.from({ length: LOAD.uploaders }, uploader));
  await backend.settled();
  const seconds = (performance.now() - began) / 1000;
  let finished = 0;
  for (const { patient, clinician } of enrolled) {
    for await (const { id, verdict } of listAll(clinician, `/v1/patients/${patient.id}/recordings`)) {
      if (verdict && !(await getRecording(backend.services, id)).dueAt) finished++;
    }
  }
  console.log(`${work.length} simulated cuff recordings from ${LOAD.patients} patients, each judged and triaged:`);
  console.log(
    `  lost: ${work.length - finished} (target 0); ${seconds.toFixed(1)} s, ${(work.length / seconds).toFixed(1)} a second`,
  );
  if (finished !== work.length) process.exitCode = 1;
}

async function measureLatency(backend) {
  const enrolled = await enrolMany(backend, LOAD.steadyUploads);
  const files = enrolled.map((_, seed) => deviceFile({ seed, ...SEVERE }, 0));
  const received = await subscribe(backend.services);
  const startedAt = new Map();
  const delaysMs = [];
  const uploads = enrolled.map(async ({ patient, device }, at) => {
    await sleep(at * LOAD.steadyGapMs);
    startedAt.set(patient.team, performance.now());
    await uploadFile(device, files[at]);
  });
  const deadline = performance.now() + LOAD.steadyUploads * LOAD.steadyGapMs + 20_000;
  while (delaysMs.length < enrolled.length && performance.now() < deadline) {
    for (const { team, severity } of await received(1)) {
      if (severity === "urgent" && startedAt.has(team)) delaysMs.push(performance.now() - startedAt.get(team));
    }
  }
  await Promise.all(uploads);
  const at = (fraction) => `${quantile(delaysMs, fraction).toFixed(0)} ms`;
  console.log(
    `${enrolled.length} simulated severe recordings at ${1000 / LOAD.steadyGapMs} a second, ${delaysMs.length} notified.`,
  );
  console.log(
    `  From the first request to the subscriber: median ${at(0.5)}, 95th percentile ${at(0.95)} (target under 1000 ms)`,
  );
}

/** The devices, the handlers and the engines share one process, on loopback. */
export async function run() {
  for (const measure of [measureThroughput, measureLatency]) {
    const backend = await startTestBackend();
    await measure(backend).finally(() => backend.stop());
  }
}
