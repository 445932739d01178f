import { indexStructureDefinitionBundle, validateResource } from "@medplum/core";
import { readJson } from "@medplum/definitions";
import { afterAll, beforeAll, expect, it } from "vitest";
import { ask, discardedFor, seedRecordings, storedRecording } from "../../../support/backend/api.ts";
import { reading, startTestBackend } from "../../../support/backend/backend.ts";

const resourcesOf = (file) => readJson(`fhir/r4/${file}.json`).entry.map(({ resource }) => resource);

/**
 * The validator cannot see a slice's discriminator where it lies in a slice of its own, as the LOINC code of each
 * blood-pressure component does, and so fails every blood pressure. This lifts that one required coding up a level.
 * It drops no constraint, and is stricter: the official profile would allow further codings beside it.
 */
function liftComponentCodings(profile) {
  const element = profile.snapshot.element
    .filter(({ id }) => !/^Observation\.component:\w+\.code\.coding$/.test(id))
    .map((one) =>
      /:[SD]BPCode/.test(one.id) ? { ...one, id: one.id.replace(/:[SD]BPCode/, ""), sliceName: undefined } : one,
    );
  return { ...profile, snapshot: { element } };
}

let backend;
let enrolled;
let profiles;
beforeAll(async () => {
  for (const file of ["profiles-types", "profiles-resources"])
    indexStructureDefinitionBundle(readJson(`fhir/r4/${file}.json`));
  profiles = resourcesOf("profiles-others").map((one) => (one.id === "bp" ? liftComponentCodings(one) : one));
  backend = await startTestBackend();
  enrolled = await backend.enrol({ timeZone: "Australia/Brisbane" });
  const at = (day, fields, stored) =>
    storedRecording(enrolled.patient.id, `2026-01-0${day}T07:00:00+10:00`, fields, stored);
  const overruled = (verdict) => ({
    overruled: { verdict, reason: "Private", by: "nurse", at: "2026-02-01T00:00:00.000Z" },
  });
  await seedRecordings(backend.services, [
    at(1, { reported: { systolic: 131, diastolic: 81 } }, { recordedAt: "2026-01-01T07:00:00+10:00" }),
    at(2, discardedFor("motion")),
    at(3, discardedFor("motion"), overruled("reliable")),
    at(4, {}, overruled("unreliable")),
    at(
      5,
      { kind: "cardiac", measurements: { pulse: 71.5 } },
      { clock: "implausible", recordedAt: "1999-01-01T00:00:00Z" },
    ),
    at(6, discardedFor("flat", { measurements: {} })),
    at(7, {}, { status: "rejected", summary: undefined }),
  ]);
  await enrolled.send(reading(128, 82));
});
afterAll(() => backend.stop());

const search = (query = "", { clinician, patient } = enrolled) =>
  ask(clinician, "GET", `/fhir/Observation?patient=${patient.id}&${query}`);
const found = async (query) => ((await search(query)).body.entry ?? []).map(({ resource }) => resource);
const follow = (url) => ask({ ...enrolled.clinician, url: "" }, "GET", url);

function validate(observation, url = observation.meta.profile[0]) {
  const profile = profiles.find((one) => one.url === url);
  expect(profile).toBeDefined();
  // The validator cannot resolve a reference, and says so in a warning. Errors throw.
  return validateResource(observation, { profile }).filter(({ severity }) => severity !== "warning");
}

it("answers a valid Bundle whose Observations pass the official profiles", async () => {
  const { type, body } = await search("include-unreliable=true");
  expect([type, body.total]).toEqual(["application/fhir+json", 11]);
  expect(validateResource(body).filter(({ severity }) => severity !== "warning")).toEqual([]);
  for (const { resource } of body.entry) {
    expect(validate(resource)).toEqual([]);
    expect(validate(resource, "http://hl7.org/fhir/StructureDefinition/vitalsigns")).toEqual([]);
  }
});

it("is checked by a validator that catches what the profiles forbid", async () => {
  const [pressure, pulse] = await found();
  const altered = (from, to) => JSON.parse(JSON.stringify(pressure).replace(from, to));
  expect(() => validate({ ...pressure, component: pressure.component.slice(1) })).toThrow(/SystolicBP/);
  expect(() => validate(altered("8462-4", "8478-0"))).toThrow(/DiastolicBP/);
  expect(() => validate(altered("85354-9", "55284-4"))).toThrow(/BPCode/);
  expect(() => validate({ ...pressure, subject: undefined })).toThrow(/subject/);
  expect(() => validate({ ...pulse, category: undefined })).toThrow(/category/);
});

it("uses the codes that the profiles fix and HL7 defines, which the validator does not check", async () => {
  const systems = ["valuesets", "v3-codesystems"]
    .flatMap(resourcesOf)
    .filter(({ resourceType }) => resourceType === "CodeSystem");
  const flatten = ({ concept = [] }) => concept.flatMap((one) => [one, ...flatten(one)]);
  const conceptsOf = (system) => flatten(systems.find(({ url }) => url === system));
  for (const observation of await found("include-unreliable=true")) {
    const { meta, category, status, code, component = [], valueQuantity } = observation;
    for (const { system, ...concept } of [...meta.security, ...category[0].coding])
      expect(conceptsOf(system)).toContainEqual(expect.objectContaining(concept));
    expect(conceptsOf("http://hl7.org/fhir/observation-status").map((one) => one.code)).toContain(status);
    const fixed = profiles
      .find(({ url }) => url === meta.profile[0])
      .snapshot.element.flatMap(({ fixedCode }) => fixedCode ?? []);
    const used = [category[0], code, ...component.map((one) => one.code)].map(({ coding }) => coding[0].code);
    const units = [valueQuantity, ...component.map((one) => one.valueQuantity)].flatMap((one) => one?.code ?? []);
    expect(new Set([...used, ...units])).toEqual(new Set(fixed));
  }
});

it("leaves unreliable readings out unless asked, and then marks them", async () => {
  const marks = async (query) =>
    (await found(`code=85354-9&${query}`)).map(({ status, meta }) => `${status} ${meta.security[0].code}`);
  expect(await marks("")).toEqual(["final UNCERTREL", "amended RELIABLE", "final RELIABLE"]);
  expect(await marks("include-unreliable=true&date=ge2026-01-02&date=lt2026-01-05")).toEqual([
    "entered-in-error UNRELIABLE",
    "amended RELIABLE",
    "entered-in-error UNRELIABLE",
  ]);
  const [{ note }] = await found("include-unreliable=true&date=2026-01-02");
  expect(note).toEqual([{ text: "Unreliable: not for clinical use. Because of motion." }]);
});

it("prefers the device's numbers, says where each is from, and trusts no wrong clock", async () => {
  expect(await found("date=le2026-01-01")).toMatchObject([
    {
      effectiveDateTime: "2026-01-01T07:00:00+10:00",
      method: { text: "Reported by the device" },
      component: [
        { code: { coding: [{ code: "8480-6" }] }, valueQuantity: { value: 131 } },
        { code: { coding: [{ code: "8462-4" }] }, valueQuantity: { value: 81 } },
      ],
    },
    { method: { text: "Estimated from the waveform" }, valueQuantity: { value: 60 } },
  ]);
  expect(await found("date=2026-01-05&code=http://loinc.org|8867-4")).toMatchObject([
    { effectiveDateTime: "2026-01-04T21:00:00.000Z", valueQuantity: { value: 71.5 } },
  ]);
});

it.each([
  [1, "-date"],
  [2, "date"],
  [3, "_lastUpdated"],
  [3, "-_lastUpdated"],
  [11, "-date"],
])("pages by %i in the order %s, with each Observation once", async (count, sort) => {
  const query = `include-unreliable=true&date=ge2026-01-01&date=le2100-01-01&_sort=${sort}`;
  const entries = [];
  for (let { body } = await search(`${query}&_count=${count}`); body; ) {
    expect(body.entry.length).toBeLessThanOrEqual(count);
    entries.push(...body.entry);
    const next = body.link.find(({ relation }) => relation === "next");
    body = next && (await follow(next.url)).body;
  }
  expect(entries.map(({ resource }) => resource)).toEqual(await found(query));
  expect((await follow(entries[0].fullUrl)).body).toEqual(entries[0].resource);
});

it("pages past a long run of discarded readings", async () => {
  const other = await backend.enrol({ team: enrolled.patient.team });
  const recordings = Array.from({ length: 130 }, (_, at) =>
    storedRecording(other.patient.id, 1e12 + at, at === 0 ? {} : discardedFor("motion")),
  );
  await seedRecordings(backend.services, recordings);
  let { body } = await search("_count=2", other);
  while (!body.entry) ({ body } = await follow(body.link[1].url));
  expect(body.entry[0].resource.id).toBe(`${recordings[0].id}.bp`);
});

it("answers an empty search validly, and a bad one with its cause", async () => {
  const { body } = await search("date=gt2026-01-02&date=lt2026-01-02");
  expect([body.total, body.entry, validateResource(body)]).toEqual([0, undefined, []]);
  const { type, body: outcome } = await search("date=ap2026");
  expect([type, validateResource(outcome)]).toEqual(["application/fhir+json", []]);
  expect(outcome.issue).toMatchObject([{ code: "invalid", diagnostics: expect.stringContaining('"ap2026"') }]);
  expect((await search("_sort=code")).body.issue[0].diagnostics).toContain("_sort");
  expect((await ask(enrolled.clinician, "GET", "/fhir/Encounter")).body.issue[0].code).toBe("not-found");
  const asProblem = await ask(enrolled.clinician, "GET", "/fhir/Observation", undefined, {
    accept: "application/problem+json",
  });
  expect(asProblem.body.detail).toContain("patient=ID");
});

it.each([
  ["date=2026-01", 3],
  ["date=ge2025&date=le2026-01", 3],
  ["date=lt2026", 0],
  ["date=sa2026-01-01&date=eb2026-01-05", 1],
  ["date=2026-01-01T07:00%2B10:00", 1],
  ["date=2026-02", 0],
])("reads %s in the patient's time zone", async (query, count) => {
  expect(await found(`code=8867-4&${query}`)).toHaveLength(count);
});

it("gives each measure under its own trust, and nothing of an excluded recording", async () => {
  const other = await backend.enrol();
  const at = (day, fields, stored) => storedRecording(other.patient.id, `2026-01-0${day}`, fields, stored);
  await seedRecordings(backend.services, [
    at(1, { trust: { pressure: "reliable", pulse: "unreliable" } }),
    at(2, discardedFor("motion", { kind: "cardiac", measurements: { pulse: 70 }, trust: { pulse: "reliable" } })),
    at(3, {}, { excluded: "other-user" }),
    at(4, {}, { excluded: "average", revision: 2 }),
  ]);
  const shown = async (query) =>
    (await search(`_sort=date&${query}`, other)).body.entry.map(
      ({ resource: one }) => `${one.effectiveDateTime[9]} ${one.code.text} ${one.status}`,
    );
  expect(await shown("")).toEqual(["1 Blood pressure final", "2 Pulse final"]);
  expect(await shown("include-unreliable=true")).toEqual(["1 Pulse entered-in-error", ...(await shown(""))]);
  expect(await shown("_lastUpdated=gt2026-01-02")).toEqual([
    "4 Pulse entered-in-error",
    "4 Blood pressure entered-in-error",
  ]);
});

it("gives a valid weekly average of the usable sittings, only when asked", async () => {
  const other = await backend.enrol({ timeZone: "Australia/Brisbane" });
  const at = (time, systolic, fields) =>
    storedRecording(other.patient.id, `2026-01-${time}:00+10:00`, { reported: { systolic, diastolic: 80 }, ...fields });
  await seedRecordings(backend.services, [
    at("04T23:59", 200),
    at("05T07:00", 150),
    at("05T07:02", 130),
    at("07T07:00", 250, discardedFor("motion")),
    at("11T23:00", 120),
  ]);
  const { entry } = (await search("code=http://loinc.org|96607-7&date=2026-01", other)).body;
  expect(entry).toMatchObject([
    {
      resource: {
        status: "final",
        effectivePeriod: { start: "2026-01-04T14:00:00.000Z", end: "2026-01-11T13:59:59.999Z" },
        note: [{ text: expect.stringMatching(/3 home readings on 2 days.*fewer than/) }],
        component: [{ valueQuantity: { value: 130 } }, { valueQuantity: { value: 80 } }],
      },
    },
  ]);
  // The validator applies the vital-signs profile's rule for a dateTime to a period too, so the base resource serves.
  expect(validateResource(entry[0].resource).filter(({ severity }) => severity !== "warning")).toEqual([]);
  expect((await ask({ ...other.clinician, url: "" }, "GET", entry[0].fullUrl)).body).toEqual(entry[0].resource);
  expect((await search("", other)).text).not.toContain("96607-7");
});

it("gives a valid CapabilityStatement and Patient, and finds the Patient", async () => {
  const { patient, clinician } = enrolled;
  await ask(backend.admin, "PATCH", `/v1/patients/${patient.id}`, {
    recordNumber: "42",
    birthDate: "1948-03-21",
    phone: "555 0100",
  });
  for (const path of ["/fhir/metadata", `/fhir/Patient/${patient.id}`])
    expect(validateResource((await ask(clinician, "GET", path)).body)).toEqual([]);
  const totals = {
    "identifier=42": 1,
    "identifier=4": 0,
    "birthdate=1948&name=patient+test": 1,
    "active=false": 0,
    "_lastUpdated=lt2020": 0,
  };
  for (const [query, total] of Object.entries(totals))
    expect((await ask(clinician, "GET", `/fhir/Patient?${query}`)).body.total, query).toBe(total);
});
