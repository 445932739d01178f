import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { putRecord } from "../../../shared/backend/store/dynamodb/table.ts";
import { createPatient, updatePatient } from "../../../shared/backend/store/items/patients.ts";
import { getPackedRow, replaceRow, unpackRow } from "../../../shared/backend/store/items/worklist.ts";
import { refreshWorklistRow } from "../../../shared/backend/views/worklist/refresh.ts";
import { DAY_MS } from "../../../shared/core/time/local-time.ts";
import { ask, collect, intercept, seedRecordings, storedRecording } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";
import { countReads } from "../../support/backend/reads.ts";

let backend;
beforeAll(async () => {
  backend = await startTestBackend();
});
afterAll(() => backend.stop());

const now = () => backend.services.now();
const measured = (systolic, diastolic) => reading(systolic, diastolic, now().toISOString());

/** A team as it was stored before there were worklist rows. Each patient has one reading, or none. */
async function storeTeam(pressures) {
  const team = randomUUID();
  const ids = {};
  for (const [name, [systolic, diastolic]] of Object.entries(pressures)) {
    ids[name] = (await createPatient(backend.services, { name, team, timeZone: "UTC" })).id;
    const fields = { verdict: "unverified", measurements: {}, reported: { systolic, diastolic } };
    if (systolic) await seedRecordings(backend.services, [storedRecording(ids[name], now(), fields)]);
  }
  const nurse = await backend.staff({ teams: [team] });
  const list = (query = "") => collect(listAll(nurse, `/v1/worklist?${query}`));
  return { team, ids, nurse, list, names: async (query) => (await list(query)).map(({ name }) => name).join(" ") };
}

it("lists patients who were stored without a row, in each order and on pages of any size", async () => {
  const { names } = await storeTeam({ Al: [120, 80], Bo: [], Cy: [179, 119], Di: [145, 70] });
  const orders = {
    danger: "Cy Di Al Bo",
    "-name": "Di Cy Bo Al",
    systolic: "Al Di Cy Bo",
    "-diastolic": "Cy Al Di Bo",
  };
  for (const [sort, order] of Object.entries(orders))
    for (const limit of [1, 3]) expect(await names(`sort=${sort}&limit=${limit}`)).toBe(order);
});

it("reads no more for a large team than for a small one", async () => {
  const reads = [];
  for (const size of [4, 30]) {
    const { nurse } = await storeTeam(
      Object.fromEntries(Array.from({ length: size }, (_, at) => [`P${at}`, [120, 80]])),
    );
    await callApi(nurse, "GET", "/v1/worklist?limit=1");
    const { requests, items } = await countReads(backend.services, async () => {
      await callApi(nurse, "GET", "/v1/worklist?limit=3");
      await callApi(nurse, "GET", "/v1/urgent");
    });
    reads.push({ requests, items });
  }
  expect(reads[1]).toEqual(reads[0]);
  expect(reads[0].items).toBeLessThan(15);
});

it("follows a change of the team's policy, and the passing of days, with no new reading", async () => {
  const { team, nurse, list } = await storeTeam({ Al: [170, 80] });
  const attention = async () => (await list())[0].attention;
  const setPolicy = (overrides) => callApi(nurse, "PUT", `/v1/teams/${team}/policy`, { overrides });
  expect((await attention()).lastUsablePressure.outside).toEqual({ systolic: "high" });
  await setPolicy({ rules: { severe: { systolicAbove: 160 } } });
  expect((await attention()).lastUsablePressure.outside).toEqual({ systolic: "very-high" });
  backend.advance((6 * DAY_MS) / 1000);
  expect((await attention()).lastWeek).toMatchObject({ recordings: 1, means: { systolic: 170 } });
  backend.advance(DAY_MS / 1000);
  expect((await attention()).lastWeek).toMatchObject({ recordings: 0, means: { systolic: null } });
  await setPolicy({ countUnverified: false });
  expect((await attention()).lastUsablePressure).toBeUndefined();
});

it("does not let a slow refresh write an old state over a new one", async () => {
  const { ids, nurse, list } = await storeTeam({ Al: [120, 80] });
  let overtaken = false;
  const restore = intercept(backend.services.dynamo, async (_name, input, send) => {
    const answer = await send();
    if (input.IndexName && !overtaken) {
      overtaken = true;
      await seedRecordings(backend.services, [
        storedRecording(ids.Al, now(), { reported: { systolic: 150, diastolic: 90 } }),
      ]);
      await refreshWorklistRow(backend.services, ids.Al);
    }
    return answer;
  });
  await refreshWorklistRow(backend.services, ids.Al);
  restore();
  expect((await list())[0].attention.lastWeek.recordings).toBe(2);
  expect((await ask(nurse, "GET", "/v1/worklist?sort=height")).status).toBe(400);
});

it("orders and filters alerts by danger, and counts the urgent ones for a screen that has signed out", async () => {
  const team = randomUUID();
  const [worst, mild, low] = await Promise.all(["Worst", "Mild", "Low"].map((name) => backend.enrol({ name, team })));
  const nurse = worst.clinician;
  const watcher = { url: backend.url, ...(await callApi(nurse, "POST", "/v1/watch-tokens")) };
  const urgent = () => callApi(watcher, "GET", "/v1/urgent");
  const none = await urgent();
  await worst.send(measured(220, 130));
  await low.send(measured(80, 50));
  await mild.send(measured(185, 100));
  const alerts = (query) => collect(listAll(nurse, `/v1/alerts?severity=urgent&limit=2&${query}`));
  const names = async (query) => (await alerts(query)).map(({ patient }) => patient.name);
  expect(await names("")).toEqual(["Mild", "Low", "Worst"]);
  expect(await names("sort=danger")).toEqual(["Worst", "Low", "Mild"]);
  expect(await names("sort=danger&rule=low")).toEqual(["Low"]);
  expect((await callApi(nurse, "GET", "/v1/worklist?rule=low")).items).toMatchObject([{ name: "Low" }]);
  const three = await urgent();
  const [first] = await alerts("sort=danger");
  expect([none.count, three.count, three.oldestAt]).toEqual([0, 3, first.openedAt]);
  await callApi(nurse, "POST", `/v1/alerts/${first.id}/acknowledge`);
  const two = await urgent();
  expect([two.count, new Set([none.stamp, three.stamp, two.stamp]).size]).toEqual([2, 3]);
  backend.advance((5 * DAY_MS) / 1000);
  await expect(urgent()).rejects.toThrow(/^401.*expired/);
});

it("loses no patient to a throttled batch, and shows none whose row lags behind a move", async () => {
  const { ids, names } = await storeTeam({ Al: [], Bo: [], Cy: [] });
  await names();
  await updatePatient(backend.services, ids.Cy, (patient) => ({ ...patient, team: "elsewhere" }));
  const restore = intercept(backend.services.dynamo, (name, input, send) =>
    name === "BatchGetCommand" && JSON.stringify(input).includes("PROFILE")
      ? { Responses: {}, UnprocessedKeys: input.RequestItems }
      : send(),
  );
  const throttled = await names();
  restore();
  expect([throttled, await names()]).toEqual(["Al Bo", "Al Bo"]);
});

it("makes a row of an earlier edition again, so that it has the latest pulse of any kind", async () => {
  const { team, ids, list } = await storeTeam({ Al: [120, 80] });
  const { services } = backend;
  await seedRecordings(services, [
    storedRecording(ids.Al, +now() + 1, { kind: "cardiac", measurements: { pulse: 140 } }),
  ]);
  await refreshWorklistRow(services, ids.Al);
  const packed = await getPackedRow(services, ids.Al);
  await replaceRow(services, packed, { ...unpackRow(packed), edition: undefined, lastUsablePulse: undefined });
  await putRecord(services, { pk: `TEAM#${team}`, sk: "WORKLIST-COMPLETE" }, true);
  expect((await list("sort=-pulse"))[0].attention.lastUsablePulse.reading.pulse).toBe(140);
});
