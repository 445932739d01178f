import { afterAll, beforeAll, expect, it } from "vitest";
import { readPartition } from "../../../shared/backend/store/dynamodb/partition.ts";
import { ask, intercept } from "../../support/backend/api.ts";
import { reading, startTestBackend } from "../../support/backend/backend.ts";

const START = "2031-03-07T17:00:00.000Z";

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ clock: START });
});
afterAll(() => backend.stop());

const move = (minutes, who = backend.admin) => ask(who, "POST", "/local/clock", { minutes });
const now = () => backend.services.now().toISOString();

it("stands still until it is moved, and crosses idle weeks in one step", async () => {
  expect((await move(0)).body).toEqual({ now: START });
  let queries = 0;
  const restore = intercept(backend.services.dynamo, (name, _input, send) => {
    if (name === "QueryCommand") queries++;
    return send();
  });
  expect((await move(28 * 24 * 60)).body).toEqual({ now: "2031-04-04T17:00:00.000Z" });
  restore();
  expect(queries).toBeLessThan(100);
});

it("does work at the time when it comes due, and lists what an address would have received", async () => {
  const { patient, send, alerts } = await backend.enrol();
  const [heard, other] = [await backend.listen(patient.team), await backend.listen("another team")];
  const sentAt = now();
  await send(reading(220, 130, sentAt));
  await move(600);
  const [alert] = await alerts();
  const { items } = (await ask(backend.admin, "GET", "/local/messages")).body;
  expect(items).toEqual(heard());
  expect(other()).toEqual([]);
  expect(items[0]).toMatchObject({ time: sentAt, alerts: [{ id: alert.id, severity: "urgent" }] });
  expect(items[0].text).toContain(`/#/alerts/${alert.id}`);
  expect(items[1].time).toBe(alert.events.find(({ type }) => type === "escalated").at);
  expect(Date.parse(items[1].time) - Date.parse(sentAt)).toBeLessThanOrEqual(4 * 3_600_000);
});

it("keeps a day's token valid after weeks have passed", async () => {
  const staff = await backend.staff({ admin: true, validHours: 24 });
  await move(3 * 24 * 60);
  expect((await ask(staff, "GET", "/v1/me")).status).toBe(200);
});

it("finishes an erasure, whose tombstone stays due for an hour, on its way", async () => {
  const { patient } = await backend.enrol();
  await ask(backend.admin, "DELETE", `/v1/patients/${patient.id}`);
  await move(61);
  expect((await readPartition(backend.services, patient.id, { limit: 10 })).items).toEqual([]);
});

it("is for the admin alone, and never goes back", async () => {
  const clinician = await backend.staff({ teams: ["ward"] });
  const before = now();
  expect((await move(5, clinician)).status).toBe(403);
  expect((await ask(clinician, "GET", "/local/messages")).status).toBe(403);
  expect((await ask({ url: backend.url }, "GET", "/local/messages")).status).toBe(401);
  for (const minutes of [-1, "5", undefined, 1e12]) expect((await move(minutes)).status).toBe(400);
  expect(now()).toBe(before);
});
