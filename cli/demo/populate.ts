import type { Backend } from "../../infra/local/backend.ts";
import { getRecord, putRecord } from "../../shared/backend/store/dynamodb/table.ts";
import type { Patient } from "../../shared/backend/store/items/patients.ts";
import type { RecordingView } from "../../shared/backend/views/recording.ts";
import { writeRecording } from "../../shared/core/formats/write.ts";
import { type Connection, callApi, listAll, uploadFile } from "../client.ts";
import { showProgress } from "../output.ts";
import { writeBluetoothMeasurement } from "./bluetooth.ts";
import { visitTime } from "./schedule.ts";
import { STORIES, type Story, type Visit } from "./stories.ts";

export const DEMO_TEAM = "demo";

export const DEMO_ADDRESS = "demo-team@example.org";

export interface DemoPatient {
  story: Story;
  /** As they were enrolled, which the times of their recordings go by. */
  patient: Patient;
  finished?: boolean;
}

/** What the demo remembers of a story, so that no edit to its patient makes a later run add to it. */
interface Progress {
  id: string;
  timeZone: string;
  finished?: boolean;
}

const progressKey = ({ name }: Story) => ({ pk: "DEMO", sk: name });

export async function collect<T>(connection: Connection, path: string): Promise<T[]> {
  const items: T[] = [];
  for await (const item of listAll<T>(connection, path)) items.push(item);
  return items;
}

/** Those enrolled by an earlier run are kept. One that has since been moved, discharged or erased is left alone. */
async function enrolPatients({ services }: Backend, staff: Connection): Promise<DemoPatient[]> {
  const enrolled = await collect<Patient>(staff, "/v1/patients");
  const { timeZone = "UTC" } = new Intl.DateTimeFormat().resolvedOptions();
  const patients: DemoPatient[] = [];
  for (const [at, story] of STORIES.entries()) {
    // The numbers 555-0100 to 555-0199 are set aside for fiction.
    const details = {
      recordNumber: `DEMO-${at + 1}`,
      birthDate: `${1940 + 3 * at}-0${1 + (at % 9)}-15`,
      phone: `+1 202 555 01${10 + at}`,
    };
    const progress = await getRecord<Progress>(services, progressKey(story));
    const patient = progress
      ? enrolled.find(({ id }) => id === progress.id)
      : (enrolled.find(({ name, recordNumber }) => name === story.name || recordNumber === details.recordNumber) ??
        (await callApi<Patient>(staff, "POST", "/v1/patients", {
          name: story.name,
          team: DEMO_TEAM,
          timeZone,
          ...details,
        })));
    if (!patient) continue;
    const { id, timeZone: firstZone } = progress ?? patient;
    if (!progress) await putRecord<Progress>(services, progressKey(story), { id, timeZone: firstZone });
    if (patient.team === DEMO_TEAM && patient.status === "active")
      patients.push({ story, patient: { ...patient, timeZone: firstZone }, finished: progress?.finished });
  }
  return patients;
}

/** A token is shown only once, so a device from an earlier run gets a new one. */
async function connectDevice(staff: Connection, { story, patient }: DemoPatient): Promise<Connection> {
  const path = `/v1/patients/${patient.id}/devices`;
  const known = (await collect<{ id: string; label?: string }>(staff, path)).find(
    ({ label }) => label === story.device,
  );
  const { token } = known
    ? await callApi<{ token: string }>(staff, "POST", `/v1/devices/${known.id}/token`)
    : await callApi<{ token: string }>(staff, "POST", path, { label: story.device });
  return { url: staff.url, token };
}

function sendVisit(device: Connection, { timeZone }: Patient, visit: Visit, recordedAt: string): Promise<unknown> {
  if ("simulate" in visit) {
    return uploadFile(device, Buffer.from(writeRecording({ ...visit.simulate(), recordedAt }, { encoding: "int16" })));
  }
  const bluetooth = writeBluetoothMeasurement(visit.shown, recordedAt, timeZone);
  return callApi(device, "POST", "/v1/readings", { bluetooth, symptoms: visit.symptoms });
}

/** The uploads that a patient still lacks: all of them at first, and none after a run that finished. */
async function planUploads(
  staff: Connection,
  demo: DemoPatient,
): Promise<{ daysAgo: number; send(): Promise<unknown> }[]> {
  const stored = await collect<RecordingView>(staff, `/v1/patients/${demo.patient.id}/recordings`);
  const missing = demo.story.visits
    .map((visit) => ({ ...visit, recordedAt: visitTime(demo.patient, visit.daysAgo) }))
    .filter(({ recordedAt }) => !stored.some(({ time }) => time === recordedAt));
  if (missing.length === 0) return [];
  const device = await connectDevice(staff, demo);
  return missing.map((visit) => ({
    daysAgo: visit.daysAgo,
    send: () => sendVisit(device, demo.patient, visit, visit.recordedAt),
  }));
}

/** Enrols the simulated patients, and uploads their recordings as their devices would. Safe to repeat. */
export async function populate(backend: Backend, staff: Connection): Promise<DemoPatient[]> {
  await backend.settled();
  const subscribed = await collect<{ address: string }>(staff, "/v1/subscriptions");
  if (!subscribed.some(({ address }) => address === DEMO_ADDRESS)) {
    await callApi(staff, "POST", "/v1/subscriptions", { teams: [DEMO_TEAM], address: DEMO_ADDRESS });
  }
  const patients = await enrolPatients(backend, staff);
  const unfinished = patients.filter(({ finished }) => !finished);
  const uploads = (await Promise.all(unfinished.map((patient) => planUploads(staff, patient)))).flat();
  let sent = 0;
  // The history is judged before the latest readings arrive, as it would have been.
  for (const latest of [false, true]) {
    const batch = uploads.filter(({ daysAgo }) => (daysAgo === 0) === latest);
    for (const { send } of batch.sort((left, right) => right.daysAgo - left.daysAgo)) {
      showProgress(`Uploading and judging simulated recordings: ${++sent} of ${uploads.length}`);
      await send();
    }
    await backend.settled();
  }
  await callApi(staff, "PUT", "/v1/me/name", { name: "The demo" });
  for (const {
    story,
    patient: { id, timeZone },
  } of unfinished) {
    await callApi(staff, "POST", `/v1/patients/${id}/notes`, { text: `A simulated patient. ${story.lesson}` });
    await putRecord<Progress>(backend.services, progressKey(story), { id, timeZone, finished: true });
  }
  showProgress();
  return patients;
}
