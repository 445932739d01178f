import { setTimeout as sleep } from "node:timers/promises";
import { callApi, listAll, uploadFile } from "../../cli/client.ts";
import { getRecording } from "../../shared/backend/store/items/recordings.ts";
import { quantile } from "../../shared/core/signal/statistics.ts";
import { simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import { subscribe, toBytes } from "../support/backend/backend.ts";
import { peakRate, startStrictBackend } from "../support/backend/strict-sns.ts";
import { deviceFile } from "./device-file.ts";

const LOAD = { patients: 200, recordingsEach: 10, uploaders: 16, steadyUploads: 120, steadyGapMs: 500, silent: 500 };
const SEVERE = { systolic: 196, diastolic: 124 };

async function enrolMany(backend, count, enrolment) {
  const enrolled = [];
  while (enrolled.length < count) enrolled.push(await backend.enrol(enrolment));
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
    `  lost: ${work.length - finished}; ${seconds.toFixed(1)} s, ${(work.length / seconds).toFixed(1)} a second`,
  );
  if (finished !== work.length) process.exitCode = 1;
}

async function measureLatency(backend) {
  const enrolled = await enrolMany(backend, LOAD.steadyUploads);
  const files = enrolled.map((_, seed) => deviceFile({ seed, ...SEVERE }, 0));
  const received = await subscribe(backend.services);
  const inboxes = [];
  for (const { patient } of enrolled) inboxes.push(await backend.listen(patient.team));
  const startedAt = new Map();
  const delaysMs = [];
  const uploads = enrolled.map(async ({ patient, device }, at) => {
    await sleep(at * LOAD.steadyGapMs);
    startedAt.set(patient.team, Date.now());
    await uploadFile(device, files[at]);
  });
  const deadline = performance.now() + LOAD.steadyUploads * LOAD.steadyGapMs + 20_000;
  while (delaysMs.length < enrolled.length && performance.now() < deadline) {
    for (const { team, severity } of await received(1)) {
      if (severity === "urgent" && startedAt.has(team)) delaysMs.push(Date.now() - startedAt.get(team));
    }
  }
  await Promise.all(uploads);
  await backend.settled();
  const emailDelaysMs = enrolled.flatMap(({ patient }, at) =>
    inboxes[at]()
      .slice(0, 1)
      .map(({ time }) => Date.parse(time) - startedAt.get(patient.team)),
  );
  console.log(
    `${enrolled.length} simulated severe recordings at ${1000 / LOAD.steadyGapMs} a second, from the first request:`,
  );
  for (const [subscriber, delays] of Object.entries({ "a queue": delaysMs, "an email address": emailDelaysMs })) {
    const at = (fraction) => `${quantile(delays, fraction).toFixed(0)} ms`;
    console.log(`  to ${subscriber}: ${delays.length} notified; median ${at(0.5)}, 95th percentile ${at(0.95)}`);
  }
}

/** The severe reading is sent at the worst moment: when every silent patient is already waiting for triage. */
async function measureMassSilence(backend) {
  const [team, address] = ["silent", "ward@example.com"];
  await callApi(backend.admin, "PUT", `/v1/teams/${team}/policy`, {
    overrides: { rules: { "missed-readings": { days: 2 } } },
  });
  await backend.listen(team, { address });
  await enrolMany(backend, LOAD.silent, { team });
  backend.advance(2 * 24 * 3600);
  const [{ device }] = await enrolMany(backend, 1, { team });
  const { recording } = simulateCuff({ seed: 1, ...SEVERE });
  const file = toBytes({ ...recording, recordedAt: backend.services.now().toISOString() });
  await backend.sweep();
  const sentAt = backend.services.now();
  await uploadFile(device, file);
  await backend.passMinutes(14);
  const heard = backend.heardBy(address);
  const holding = (severity) => heard.filter(({ alerts }) => alerts.some((alert) => alert.severity === severity));
  const seconds = (Date.parse(holding("urgent")[0]?.time) - sentAt) / 1000;
  const warned = holding("warning").flatMap(({ alerts }) => alerts).length;
  console.log(
    `${LOAD.silent} patients of one team fall silent at once, and another sends a simulated severe recording:`,
  );
  console.log(`  the urgent email took ${seconds.toFixed(1)} s`);
  console.log(
    `  ${warned} warnings came in ${holding("warning").length} emails; at most ${peakRate(heard)} emails a second`,
  );
  if (!(seconds < 60) || warned !== LOAD.silent || backend.sns.suspended.size > 0) process.exitCode = 1;
}

/** The devices, the handlers and the engines share one process, on loopback. */
export async function run() {
  for (const measure of [measureMassSilence, measureLatency, measureThroughput]) {
    const backend = await startStrictBackend();
    await measure(backend).finally(() => backend.stop());
  }
}
