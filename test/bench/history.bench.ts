import { callApi } from "../../cli/client.ts";
import { updateRecording } from "../../shared/backend/store/items/recordings.ts";
import { HOUR_MS } from "../../shared/core/time/days.ts";
import { seedRecordings, storedRecording } from "../support/backend/api.ts";
import { startTestBackend } from "../support/backend/backend.ts";
import { countReads } from "../support/backend/reads.ts";
import { seedAlerts, storedAlert } from "../support/backend/stored-alerts.ts";

const PATIENTS = 25;
const AT_ONE_TIMES = { recordings: 36, warnings: 200 };

/** A Wednesday, so that no week ends in the hour that is synced. */
const NOW = Date.parse("2031-03-05T12:00:00Z");

const SINCE = `/fhir/Observation?_lastUpdated=ge${new Date(NOW - HOUR_MS).toISOString()}`;
const URGENT = "/v1/alerts?severity=urgent";

/** The history is stored as an earlier release left it, so each first request pays for the upgrade. */
async function measure(times) {
  const backend = await startTestBackend({ manual: true, clock: new Date(NOW).toISOString() });
  const { services } = backend;
  try {
    const [reader, patients, counts] = [await backend.staff({ teams: ["Ward"] }), [], {}];
    const past = (count) => Array.from({ length: times * count }, (_, at) => NOW - 12 * (at + 1) * HOUR_MS);
    while (patients.length < PATIENTS) patients.push((await backend.enrol({ team: "Ward" })).patient);
    for (const { id } of patients)
      await seedRecordings(
        services,
        past(AT_ONE_TIMES.recordings).map((time) => storedRecording(id, time)),
      );
    const warnings = past(AT_ONE_TIMES.warnings).map((time) => storedAlert(patients[0], time, "warning"));
    await seedAlerts(services, [storedAlert(patients[0], 0, "urgent"), ...warnings], { earlier: true });
    async function count(label, path) {
      counts[label] = (await countReads(services, () => callApi(reader, "GET", path))).items;
    }

    await count("FHIR sync, the first after an upgrade", SINCE);
    await count("FHIR sync, nothing changed", SINCE);
    for (const recording of patients.map(({ id }) => storedRecording(id, NOW)))
      await updateRecording(services, recording.id, () => recording);
    await count("FHIR sync, a new recording for each patient", SINCE);
    await count("The same, with weekly averages", `${SINCE}&code=85354-9,8867-4,96607-7&_count=100`);
    await count("Urgent alerts, the first list after an upgrade", URGENT);
    await count("Urgent alerts, one among the warnings", URGENT);
    return counts;
  } finally {
    await backend.stop();
  }
}

export async function run() {
  const [once, tenTimes] = [await measure(1), await measure(10)];
  const { recordings, warnings } = AT_ONE_TIMES;
  console.log(
    `Items read for ${PATIENTS} simulated patients. At one times, each has ${recordings} recordings, and the team has ${warnings} warnings.`,
  );
  console.table(Object.keys(once).map((request) => ({ request, once: once[request], tenTimes: tenTimes[request] })));
}
