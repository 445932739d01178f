import Papa from "papaparse";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { createRandom } from "../../../shared/core/signal/random.ts";
import { HOUR_MS } from "../../../shared/core/time/local-time.ts";
import { ask, discardedFor, intercept, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { startTestBackend } from "../../support/backend/backend.ts";

let backend;
beforeAll(async () => {
  // It is Sunday in every zone used here, so that the last 7 days are also FHIR's week.
  backend = await startTestBackend({ clock: "2031-03-09T11:00:00Z" });
});
afterAll(() => backend.stop());

/** Each kind of recording, with whether its pressure and its pulse count. */
const KINDS = [
  { pressure: true, pulse: true },
  { pressure: true, pulse: true, stored: { clock: "implausible", clockAhead: true } },
  { pressure: true, fields: { trust: { pressure: "reliable", pulse: "unreliable" } } },
  { pulse: true, fields: { kind: "cardiac", measurements: {} }, chest: true },
  { fields: discardedFor("motion") },
  { stored: { clock: "implausible" } },
  { stored: { excluded: "other-user" } },
];

/** Six days of recordings, each a sitting of its own, newest first. */
function generateHistory(patientId, seed) {
  const { normal } = createRandom(seed);
  return Array.from({ length: 28 }, (_, at) => {
    const kind = KINDS[(at * (1 + (seed % 6)) + seed + 2) % KINDS.length];
    const [systolic, diastolic, pulse] = [normal(128, 9), normal(76, 5), normal(75, 9)].map(Math.round);
    const reported = kind.chest ? { pulse } : { systolic, diastolic, pulse };
    const time = backend.services.now() - (1 + 5 * at) * HOUR_MS;
    return {
      ...kind,
      reported,
      recording: storedRecording(patientId, time, { reported, ...kind.fields }, kind.stored),
    };
  });
}

/** Has the index of recordings answer with what it held at first, until the function that it gives is called. */
function freezeIndex(history) {
  const held = new Map(history.map(({ recording }) => [recording.id, recording]));
  return intercept(backend.services.dynamo, async (_name, input, send) => {
    const answer = await send();
    if (!input.ExpressionAttributeValues?.[":partition"]?.startsWith("RECORDINGS#")) return answer;
    return {
      ...answer,
      Items: answer.Items.flatMap((item) =>
        held.has(item.data.id) ? [{ ...item, data: held.get(item.data.id) }] : [],
      ),
    };
  });
}

async function expectAgreement({ clinician, patient }, history) {
  const get = (path) => callApi(clinician, "GET", path);
  const csv = async (path) =>
    Papa.parse((await ask(clinician, "GET", `${path}&format=csv`)).text, { header: true }).data;
  const [own, team] = [`/v1/patients/${patient.id}`, `/v1/teams/${patient.team}`].map(
    (path) => `${path}/quality-report?days=7`,
  );
  const attentions = [
    (await get("/v1/worklist")).items[0].attention,
    (await get(`/v1/patients/${patient.id}`)).attention,
  ];
  const means = {
    worklist: attentions[0].lastWeek.means.systolic,
    patient: attentions[1].lastWeek.means.systolic,
    report: (await get(own)).means.all.systolic,
    team: (await get(team)).patients[0].means.systolic,
    csv: (await csv(own)).find(({ section, item, measure }) => [section, item, measure].join() === "means,all,systolic")
      .value,
    teamCsv: (await csv(`${team}&layout=patients`))[0].meanSystolic,
    fhir: (await ask(clinician, "GET", `/fhir/Observation/${patient.id}.average.2031-03-03`)).body.component[0]
      .valueQuantity.value,
  };
  const counted = history.filter(({ pressure }) => pressure).map(({ reported }) => reported.systolic);
  const mean = counted.reduce((sum, value) => sum + value) / counted.length;
  for (const [where, value] of Object.entries(means)) expect(Math.abs(value - mean), where).toBeLessThan(0.051);
  for (const { lastUsablePressure, lastUsablePulse } of attentions) {
    expect(lastUsablePressure.reading.systolic).toBe(counted[0]);
    expect(lastUsablePulse.reading.pulse).toBe(history.find(({ pulse }) => pulse).reported.pulse);
  }
}

it.each([
  [1, "Europe/London"],
  [3, "Australia/Sydney"],
  [7, "America/St_Johns"],
])(
  "gives one latest reading and one mean everywhere, though the index lags: history %i, in %s",
  async (seed, timeZone) => {
    const person = await backend.enrol({ timeZone });
    await backend.settled();
    const history = generateHistory(person.patient.id, seed);
    await seedRecordings(
      backend.services,
      history.map(({ recording }) => recording),
    );
    const thaw = freezeIndex(history);
    try {
      for (const discarded of history.filter(({ pressure }) => pressure).slice(0, 2)) {
        const body = { verdict: "unreliable", reason: "Talking" };
        await callApi(person.clinician, "POST", `/v1/recordings/${discarded.recording.id}/overrule`, body);
        Object.assign(discarded, { pressure: false, pulse: false });
      }
      await expectAgreement(person, history);
      const reported = { systolic: 131, diastolic: 79, pulse: 66 };
      await callApi(person.device, "POST", "/v1/readings", { reported });
      await backend.settled();
      history.unshift({ pressure: true, pulse: true, reported });
      await expectAgreement(person, history);
    } finally {
      thaw();
    }
    await expectAgreement(person, history);
  },
);
