import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { callApi, uploadFile } from "../../cli/client.ts";
import { lambdaContext } from "../../infra/local/context.ts";
import { FUNCTIONS } from "../../shared/backend/wiring.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { median } from "../../shared/core/signal/statistics.ts";
import { simulateChest } from "../../shared/simulate/chest/chest.ts";
import { reading, toBytes } from "../support/backend/backend.ts";
import { deliverAll } from "../support/backend/delivery.ts";
import { bundleOf, startBundle, startDeployedBackend } from "../support/backend/deployed.ts";
import { PRODUCTION, synthesize } from "../support/backend/stack.ts";
import { limitsOf, measureUse, monthlyCost, PRICES, USE } from "./cost.ts";
import { deviceFile } from "./device-file.ts";

/** Enough history first that the rules' state is at its steady size. */
const READINGS = { history: 200, measured: 30 };

/** Does some work a number of times, and gives what it used each time. */
async function measure(backend, times, work) {
  const bundles = Object.entries(backend.bundles);
  const [firstCall, firstInvocations] = [
    backend.calls.length,
    bundles.map(([, { invocations }]) => invocations.length),
  ];
  for (let time = 0; time < times; time++) await work(time);
  const invocations = Object.fromEntries(
    bundles.map(([name, bundle], at) => [name, bundle.invocations.slice(firstInvocations[at])]),
  );
  return measureUse(backend.calls.slice(firstCall), invocations, times);
}

/** A minute of an open inbox of ten alerts: the page asks for urgent ones again and again, and for the list twice. */
async function measureOpenPage(backend) {
  const team = "watched";
  for (let count = 0; count < 10; count++)
    await uploadFile((await backend.enrol({ team })).device, toBytes(reading(200, 125)));
  await deliverAll(backend);
  const nurse = await backend.staff({ teams: [team] });
  let minute = 0;
  // An hour, so that the audit trail's hourly entry has its share.
  return measure(backend, 60, async () => {
    for (let poll = 0; poll < 60 / USE.pollSeconds; poll++) await callApi(nurse, "GET", "/v1/urgent");
    for (let load = 0; load < 2; load++) await callApi(nurse, "GET", "/v1/alerts?sort=danger");
    if (minute++ % 10 === 0) await callApi(nurse, "GET", "/v1/teams");
  });
}

async function measureWork(backend) {
  const { patient, device, clinician } = await backend.enrol();
  let left = READINGS.history + READINGS.measured;
  let id;
  async function takeReading() {
    left--;
    ({ id } = await uploadFile(device, deviceFile({ seed: left }, 12 * left)));
    await callApi(device, "GET", `/v1/recordings/${id}`);
    await deliverAll(backend);
    await callApi(device, "GET", `/v1/recordings/${id}`);
  }
  async function reviewPatient() {
    const own = ["", "/baseline", "/recordings", "/quality-report"].map((part) => `/v1/patients/${patient.id}${part}`);
    for (const path of ["/v1/alerts", ...own, `/v1/recordings/${id}`, `/v1/recordings/${id}/waveform`])
      await callApi(clinician, "GET", path);
  }
  await measure(backend, READINGS.history, takeReading);
  // The first sweep after a deployment has more to do than the rest.
  await backend.sweep().then(() => deliverAll(backend));
  const work = {
    reading: await measure(backend, READINGS.measured, takeReading),
    review: await measure(backend, 10, reviewPatient),
    sweep: await measure(backend, 10, backend.sweep),
    probe: await measure(backend, 5, () =>
      backend.handlers.probe({}, lambdaContext("probe")).then(() => deliverAll(backend)),
    ),
    pageMinute: await measureOpenPage(backend),
  };
  await (await fetch(`${backend.url}/app.js`)).text();
  return work;
}

async function sendLargestRecording(backend) {
  const { device, clinician } = await backend.enrol();
  const { recording } = simulateChest({ seed: 1, durationSeconds: 120, microphones: 48 });
  const { id } = await uploadFile(device, Buffer.from(writeRecording(recording, { encoding: "int16" })));
  await deliverAll(backend);
  await callApi(clinician, "GET", `/v1/recordings/${id}/waveform`);
}

async function importMs(bundle) {
  const times = [];
  while (times.length < 7) {
    const started = await startBundle(bundle, {});
    times.push(started.importMs);
    started.stop();
  }
  return median(times);
}

const rounded = (record, digits) =>
  Object.fromEntries(Object.entries(record).map(([name, value]) => [name, Number(value.toFixed(digits))]));

function printCost(work) {
  console.log(
    "\nMeasured use of a reading, a review of a patient, an idle sweep, a probe, and a minute of an open page",
  );
  console.table(
    Object.fromEntries(
      Object.keys(work.reading).map((row) => [
        row,
        rounded(Object.fromEntries(Object.entries(work).map(([name, use]) => [name, use[row]])), 3),
      ]),
    ),
  );
  console.log("Assumed prices", PRICES, "\nAssumed use", USE, "\nUS dollars a month");
  const rows = [1000, 100_000, 1_000_000].map((patients) => {
    const cost = monthlyCost(work, patients);
    return { patients, ...rounded({ ...cost, total: Object.values(cost).reduce((sum, part) => sum + part) }, 0) };
  });
  console.table(rows);
  console.table(
    limitsOf(work).map(([limit, patients]) => ({
      limit,
      "met at this many patients": Number(patients.toPrecision(2)),
    })),
  );
}

/** Runs the synthesised bundles, each in a process of its own, on simulated recordings. */
export async function run() {
  const synthesized = synthesize(PRODUCTION);
  const backend = await startDeployedBackend(synthesized, { manual: true });
  try {
    const peakOf = (name) => Math.round(backend.bundles[name].invocations.at(-1).peakMb);
    const work = await measureWork(backend);
    const rows = {};
    for (const [name, { memoryMb }] of Object.entries(FUNCTIONS)) {
      const bundle = bundleOf(synthesized, name);
      const bytes = readdirSync(bundle.directory)
        .filter((file) => !file.endsWith(".map"))
        .reduce((sum, file) => sum + statSync(join(bundle.directory, file)).size, 0);
      rows[name] = {
        "bundle KB": Math.round(bytes / 1024),
        "import ms": Math.round(await importMs(bundle)),
        "given MB": memoryMb,
        "peak MB, cuffs": peakOf(name),
      };
    }
    await sendLargestRecording(backend);
    for (const name of Object.keys(rows)) rows[name]["with 48 microphones"] = peakOf(name);
    console.table(rows);
    printCost(work);
  } finally {
    await backend.stop();
    synthesized.remove();
  }
}
