import { afterAll, beforeAll, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { startTestBackend } from "../../support/backend/backend.ts";
import { loadFrozenItems, putFrozenItems } from "../../support/frozen.ts";

/** Five simulated patients, as a release from before the safety promise left them. Never regenerate this file. */
const stored = loadFrozenItems(new URL("format-1-alerts.json", import.meta.url));

let backend;
let heard;

/** The hours after the upgrade at which a patient's alerts were sent. */
const hoursOf = (name) =>
  heard()
    .filter(({ alerts }) => alerts.some(({ id }) => id.startsWith(stored.patients[name])))
    .map(({ time }) => (Date.parse(time) - Date.parse(stored.storedAt)) / 3_600_000);

beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: stored.storedAt });
  await putFrozenItems(backend, stored.items);
  heard = await backend.listen("north");
  await backend.passMinutes(30 * 60);
});
afterAll(() => backend.stop());

it("sends nothing at the moment of the upgrade, and nothing of what is long past", () => {
  expect(Math.min(...Object.keys(stored.patients).flatMap(hoursOf))).toBeGreaterThan(0.05);
  expect([hoursOf("acknowledged-last-month"), hoursOf("backlog")]).toEqual([[], []]);
});

it("keeps the hour of an awaited retake", () => {
  expect(hoursOf("awaiting-retake")).toEqual([expect.closeTo(1, 1)]);
});

it("takes up again an urgent alert whose reminders had run out, though its patient has no timer", () => {
  const hours = [0, ...hoursOf("unanswered-and-silent"), 30];
  expect(Math.max(...hours.slice(1).map((hour, at) => hour - hours[at]))).toBeLessThanOrEqual(4.1);
});

it("reopens an urgent alert of this week that was acknowledged and left", async () => {
  const path = `/v1/patients/${stored.patients["acknowledged-this-week"]}/alerts`;
  const { items } = await callApi(await backend.staff({ teams: ["north"] }), "GET", path);
  expect(items.find(({ rule }) => rule === "severe").status).toBe("open");
  expect(hoursOf("acknowledged-this-week")[0]).toBeLessThanOrEqual(24.1);
});
