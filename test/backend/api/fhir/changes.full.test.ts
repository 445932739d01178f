import { afterAll, beforeAll, describe, expect, it, onTestFinished } from "vitest";
import { callApi } from "../../../../cli/client.ts";
import { updatePatient } from "../../../../shared/backend/store/items/patients.ts";
import { updateRecording } from "../../../../shared/backend/store/items/recordings.ts";
import { DAY_MS } from "../../../../shared/core/time/days.ts";
import { intercept, seedRecordings, storedRecording } from "../../../support/backend/api.ts";
import { startTestBackend } from "../../../support/backend/backend.ts";
import { countReads } from "../../../support/backend/reads.ts";
import { loadFrozenItems, putFrozenItems } from "../../../support/frozen.ts";

const NOW = Date.parse("2031-03-05T08:00:00Z");
const ALL_CODES = "code=85354-9,8867-4,96607-7";

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: new Date(NOW).toISOString() });
});
afterAll(() => backend.stop());

const daysAgo = (days) => new Date(NOW - days * DAY_MS).toISOString();

async function search(reader, query) {
  const found = [];
  for (let url = `${backend.url}/fhir/Observation?${query}`; url; ) {
    const { entry = [], link } = await callApi(reader, "GET", url.slice(backend.url.length));
    found.push(...entry.map(({ resource }) => resource));
    url = link.find(({ relation }) => relation === "next")?.url;
  }
  return found;
}

const idsOf = (observations) => observations.map(({ id }) => id).sort();

/** A reading a day. Every seventh was judged late, and the oldest third all at one instant, as by an import. */
async function enrolWithHistory(days, { earlier, ...enrolment }) {
  const enrolled = await backend.enrol(enrolment);
  const { id } = enrolled.patient;
  const recordings = Array.from({ length: days }, (_, at) => {
    const age = at + 0.5;
    const judgedAt = daysAgo(at > (2 * days) / 3 ? 30 : at % 7 === 6 ? age / 3 : age);
    return storedRecording(id, daysAgo(age), {}, { judgedAt });
  });
  if (!earlier) await Promise.all(recordings.map((one) => updateRecording(backend.services, one.id, () => one)));
  else {
    await updatePatient(backend.services, id, (patient) => ({ ...patient, changesIndexed: undefined }));
    await seedRecordings(backend.services, recordings);
  }
  return enrolled;
}

describe("a team with patients of both releases", () => {
  let reader;
  let everything = [];
  beforeAll(async () => {
    for (const [days, earlier, timeZone] of [
      [130, true, "Australia/Sydney"],
      [90, false, "America/Los_Angeles"],
      [9, false, "UTC"],
    ]) {
      const { patient, clinician } = await enrolWithHistory(days, { team: "both", earlier, timeZone });
      reader = clinician;
      // Without `_lastUpdated`, this reads the table.
      everything = [...everything, ...(await search(reader, `patient=${patient.id}&${ALL_CODES}&_count=1000`))];
    }
  });

  describe.each(["before", "after"])("%s the sweep has filled the index", (when) => {
    beforeAll(() => backend.passMinutes(when === "after" ? 2 : 0));

    it.each([
      [999, 0, "&_count=70"],
      [999, 0, "&_count=60&_sort=-_lastUpdated"],
      [31, 29, "&_count=19&_sort=_lastUpdated"],
      [3, 0, "&_count=1&_sort=_lastUpdated"],
      [12, 2, "&_count=25"],
    ])("gives each change between %i and %i days ago once, with %s", async (from, to, options) => {
      const found = await search(
        reader,
        `_lastUpdated=ge${daysAgo(from)}&_lastUpdated=le${daysAgo(to)}&${ALL_CODES}${options}`,
      );
      const expected = everything.filter(
        ({ meta }) => meta.lastUpdated >= daysAgo(from) && meta.lastUpdated <= daysAgo(to),
      );
      expect(expected.some(({ effectivePeriod }) => effectivePeriod)).toBe(true);
      expect(idsOf(found)).toEqual(idsOf(expected));
      expect(found).toEqual(expect.arrayContaining(expected));
      const byUpdate = from === 999 || options.includes("_sort");
      const times = found.map((one) =>
        byUpdate ? one.meta.lastUpdated : (one.effectiveDateTime ?? one.effectivePeriod.start),
      );
      expect(byUpdate && !options.includes("-_last") ? times : times.toReversed()).toEqual(times.toSorted());
    });
  });

  it("reads about what it gives, be that nothing, a little or everything", async () => {
    for (const query of [`gt${daysAgo(0)}&${ALL_CODES}`, `gt${daysAgo(2)}`, "gt1970"]) {
      let found;
      const { items } = await countReads(
        backend.services,
        async () => (found = await search(reader, `_lastUpdated=${query}`)),
      );
      expect(items, query).toBeLessThan(20 + 3 * found.length);
    }
  });

  it("reads the table while DynamoDB is still building the index", async () => {
    const refusal = Object.assign(new Error("Cannot read from backfilling index"), { name: "ValidationException" });
    onTestFinished(
      intercept(backend.services.dynamo, (_name, input, send) =>
        input.IndexName === "changes" ? Promise.reject(refusal) : send(),
      ),
    );
    expect(idsOf(await search(reader, `_lastUpdated=gt1970&${ALL_CODES}&_count=1000`))).toEqual(idsOf(everything));
  });
});

it.each([
  [false, 0],
  [true, 1],
])("reads the history of a patient of an earlier release (%s) in %i of its syncs", async (earlier, times) => {
  const { clinician } = await enrolWithHistory(40, { earlier });
  const sync = () => countReads(backend.services, () => search(clinician, `_lastUpdated=gt${daysAgo(0)}`));
  expect([await sync(), await sync()].filter(({ items }) => items >= 40)).toHaveLength(times);
});

it.each([
  ["2031-03-05T22:00:00+14:00", "2031-03-05T22:00:00+14:00"],
  ["2031-03-05T22:30:00+14:30", "2031-03-05T08:00:00.000Z"],
  ["2031-03-05T23:00:00+15:00", "2031-03-05T08:00:00.000Z"],
  ["2031-03-04T09:00:00-23:00", "2031-03-05T08:00:00.000Z"],
  ["2031-03-05T09:00+01:00", "2031-03-05T08:00:00.000Z"],
])("gives the device's time %s as %s, which FHIR's type allows", async (recordedAt, effectiveDateTime) => {
  const { patient, clinician } = await backend.enrol();
  await seedRecordings(backend.services, [storedRecording(patient.id, NOW, {}, { recordedAt })]);
  expect(await search(clinician, `patient=${patient.id}&code=8867-4`)).toMatchObject([{ effectiveDateTime }]);
});

const now = () => backend.services.now().toISOString();

it.each([
  [true, 0],
  [true, 3],
  [false, 0],
])(
  "gives what the release before stores mid-deployment (its patient: %s), %i minutes after a sync",
  async (earlier, minutes) => {
    const { patient, clinician } = await enrolWithHistory(2, { earlier });
    await search(clinician, "_lastUpdated=gt1970");
    if (minutes > 0) await backend.passMinutes(minutes);
    backend.advance(1);
    const late = storedRecording(patient.id, now());
    await seedRecordings(backend.services, [late]);
    backend.advance(1);
    const since = now();
    await backend.passMinutes(20);
    expect(idsOf(await search(clinician, `_lastUpdated=ge${since}&code=85354-9`))).toEqual([`${late.id}.bp`]);
  },
);

it.each([
  ["come back from another team", [{ team: "away" }, { team: "home" }]],
  ["changed time zone", [{ timeZone: "Asia/Tokyo" }]],
])("tells a sync to read a patient again who has %s", async (_, changes) => {
  const { patient, clinician } = await backend.enrol({ team: "home" });
  backend.advance(1);
  const since = now();
  for (const change of changes) await callApi(backend.admin, "PATCH", `/v1/patients/${patient.id}`, change);
  const { entry } = await callApi(clinician, "GET", `/fhir/Patient?_lastUpdated=ge${since}`);
  expect(entry).toMatchObject([{ resource: { id: patient.id } }]);
});

it("tells a sync to read patients again when a policy changes which readings their averages count", async () => {
  const { patient, clinician } = await backend.enrol();
  async function countChanged(path, overrides) {
    backend.advance(1);
    await callApi(clinician, "PUT", `/v1/${path}/policy`, { overrides });
    return (await callApi(clinician, "GET", `/fhir/Patient?_lastUpdated=ge${now()}`)).total;
  }
  for (const path of [`teams/${patient.team}`, `patients/${patient.id}`]) {
    expect(await countChanged(path, { ignoreFlags: ["position"] })).toBe(0);
    expect(await countChanged(path, { countUnverified: false })).toBe(1);
  }
});

it("syncs every pressure of a frozen sample, whose recordings name no device", async () => {
  const { items } = loadFrozenItems(new URL("../../store/format-1-alerts.json", import.meta.url));
  await putFrozenItems(backend, items);
  const query = "_lastUpdated=gt1970&code=85354-9&include-unreliable=true";
  const stored = items.filter(({ sk }) => sk.startsWith("RECORDING#")).map(({ data }) => `${data.id}.bp`);
  expect(idsOf(await search(await backend.staff({ teams: ["north"] }), query))).toEqual(stored.sort());
});
