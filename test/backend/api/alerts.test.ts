import { randomUUID } from "node:crypto";
import { ReceiveMessageCommand } from "@aws-sdk/client-sqs";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi, listAll } from "../../../cli/client.ts";
import { createQueue } from "../../../infra/local/provision.ts";
import { DAY_MS, isoDate, localDay } from "../../../shared/core/time/days.ts";
import { seedHistory, startTriageBackend } from "../../support/backend/triage.ts";
import { steadybeat } from "../../support/cli.ts";

let backend;
beforeAll(async () => {
  backend = await startTriageBackend();
});
afterAll(() => backend.stop());

const SEVERE = { systolic: 196, diastolic: 124 };

it("records who acknowledged and resolved an alert, and lists by status and by patient", async () => {
  const { patient, clinician, take, alerts, call } = await backend.admit();
  await take(SEVERE);
  await take({ systolic: 120, diastolic: 80, pulse: 35 });
  await take({ systolic: 80, diastolic: 50 });
  const [, pulse, severe] = await alerts();
  await call("POST", `/v1/alerts/${severe.id}/acknowledge`, { note: "Phoning her" });
  await call("POST", `/v1/alerts/${severe.id}/acknowledge`, { note: "Phoning her" });
  await call("POST", `/v1/alerts/${pulse.id}/resolve`);
  expect(await call("GET", `/v1/alerts/${severe.id}`)).toMatchObject({
    acknowledged: { by: "tester", at: expect.any(String), note: "Phoning her" },
    events: [{ type: "opened" }, { type: "acknowledged" }],
  });
  await expect(call("POST", `/v1/alerts/${pulse.id}/acknowledge`)).rejects.toThrow(/^409/);
  const expected = {
    unresolved: ["low", "severe"],
    open: ["low"],
    acknowledged: ["severe"],
    resolved: ["pulse"],
    all: ["low", "pulse", "severe"],
  };
  for (const path of ["/v1/alerts", `/v1/patients/${patient.id}/alerts`]) {
    for (const [status, rules] of Object.entries(expected)) {
      const found = await Array.fromAsync(listAll(clinician, `${path}?status=${status}&limit=1`));
      expect(found.map(({ rule }) => rule).sort()).toEqual(rules);
    }
  }
});

it("refuses to resolve an alert that has moved on since it was read", async () => {
  const { take, alerts, call } = await backend.admit();
  await take(SEVERE);
  const [{ id, lastSeenAt }] = await alerts();
  await take(SEVERE);
  await expect(call("POST", `/v1/alerts/${id}/resolve`, { lastSeenAt })).rejects.toThrow(/^409/);
});

it("keeps other teams, admins and devices from a patient's alerts, policy and baseline", async () => {
  const { patient, device, take, alerts } = await backend.admit();
  const stranger = await backend.staff({ teams: ["elsewhere"] });
  await take(SEVERE);
  const [alert, own] = [`/v1/alerts/${(await alerts())[0].id}`, `/v1/patients/${patient.id}`];
  const requests = [
    ...[alert, `${own}/alerts`, `${own}/policy`, `${own}/policy/history`, `${own}/baseline`].map((path) => [
      "GET",
      path,
    ]),
    ...[`${alert}/acknowledge`, `${alert}/resolve`, `${own}/baseline/reset`].map((path) => ["POST", path]),
    ["PUT", `${own}/policy`, { overrides: {} }],
  ];
  for (const request of requests) {
    await expect(callApi(stranger, ...request)).rejects.toThrow(/^404/);
    for (const caller of [backend.admin, device]) await expect(callApi(caller, ...request)).rejects.toThrow(/^403/);
  }
  await expect(callApi(stranger, "PUT", `/v1/teams/${patient.team}/policy`, { overrides: {} })).rejects.toThrow(/^404/);
});

describe("policy", () => {
  it("is the defaults, then the team's, then the patient's, with each change recorded once", async () => {
    const { patient, take, alerts, call } = await backend.admit({ team: "Ward 3/East" });
    const [team, own] = [`/v1/teams/${encodeURIComponent(patient.team)}/policy`, `/v1/patients/${patient.id}/policy`];
    const severe = (limits) => ({ rules: { severe: limits } });
    await call("PUT", team, { overrides: severe({ systolicAbove: 170, diastolicAbove: 110 }) });
    await call("PUT", own, { overrides: severe({ systolicAbove: 150 }) });
    for (const _ of [1, 2])
      await call("PUT", own, { overrides: severe({ systolicAbove: 160 }), note: "Aneurysm", version: 1 });
    await expect(call("PUT", own, { overrides: {}, version: 1 })).rejects.toThrow(/^409/);
    expect((await call("GET", `${own}/history`)).items).toMatchObject([
      { version: 2, by: "tester", note: "Aneurysm" },
      { version: 1 },
    ]);
    await take({ systolic: 155, diastolic: 90 });
    await take({ systolic: 165, diastolic: 90 });
    expect(await alerts()).toMatchObject([
      { limits: { systolicAbove: 160, diastolicAbove: 110 }, readings: [{ systolic: 165 }] },
    ]);
    expect((await call("PUT", own, { overrides: {} })).inForce.rules.severe.systolicAbove).toBe(170);
  });

  it.each([
    [{ rules: { severe: { systolicAbove: 18 } } }, /rules\.severe\.systolicAbove/],
    [{ rules: { severe: { systolicAbove: "170" } } }, /rules\.severe\.systolicAbove/],
    [{ rules: { sever: {} } }, /"sever"/],
    [{ countUnverfied: false }, /"countUnverfied"/],
  ])("refuses %j", async (overrides, message) => {
    await expect(callApi(backend.admin, "PUT", "/v1/teams/any/policy", { overrides })).rejects.toThrow(message);
  });
});

it("shows a baseline, and after a reset does not report the change that was meant", async () => {
  const timeZone = "Australia/Sydney";
  const [reset, other] = [await backend.admit({ timeZone }), await backend.admit({ timeZone })];
  const path = `/v1/patients/${reset.patient.id}/baseline`;
  const past = Array.from({ length: 20 }, (_, at) => ({
    time: backend.now() - (20 - at) * DAY_MS,
    systolic: at % 2 ? 130 : 126,
    diastolic: 80,
    verdict: "reliable",
  }));
  for (const patient of [reset, other]) await seedHistory(patient, past);
  expect(await reset.call("GET", path)).toMatchObject({
    bloodPressure: { status: "established", readingCount: 20, systolic: { mean: 128, spread: 2.1 } },
    rToS1Ms: { status: "learning" },
    policy: { rules: { severe: { systolicAbove: 180 } } },
  });
  await expect(reset.call("POST", `${path}/reset`, { from: "2099-01-01" })).rejects.toThrow(/^400/);
  expect(await reset.call("POST", `${path}/reset`, { note: "Started ramipril" })).toMatchObject({
    bloodPressure: { status: "learning", days: 0 },
    resets: [{ by: "tester", note: "Started ramipril", from: isoDate(localDay(backend.now(), timeZone) + 1) }],
  });
  for (let day = 0; day < 5; day++) {
    backend.advance(86_400);
    for (const patient of [reset, other]) await patient.take({ systolic: 108, diastolic: 68 });
  }
  expect([await reset.alerts(), await other.alerts()]).toMatchObject([[], [{ rule: "baseline-change" }]]);
});

describe("a subscription", () => {
  const subscribe = (body) => callApi(backend.admin, "POST", "/v1/subscriptions", body);

  it("gets a link and a severity for its own team alone, until it is removed", async () => {
    const [ours, theirs] = [await backend.admit({ name: "Ada Byron" }), await backend.admit()];
    const queue = await createQueue(backend.services, randomUUID());
    const receive = async () =>
      (await backend.services.sqs.send(new ReceiveMessageCommand({ QueueUrl: queue.url, MaxNumberOfMessages: 10 })))
        .Messages ?? [];
    const { id } = await subscribe({ teams: [ours.patient.team], address: queue.arn });
    for (const patient of [ours, theirs]) await patient.take(SEVERE);
    const [{ id: alertId }] = await ours.alerts();
    expect((await receive()).map(({ Body }) => JSON.parse(JSON.parse(Body).Message))).toEqual([
      { alertId, severity: "urgent", link: `${backend.url}/#/alerts/${alertId}` },
    ]);
    await expect(subscribe({ teams: [theirs.patient.team], address: queue.arn })).rejects.toThrow(/^409/);
    await callApi(backend.admin, "DELETE", `/v1/subscriptions/${id}`);
    await ours.take({ systolic: 80, diastolic: 50 });
    expect(await receive()).toEqual([]);
  });

  it("needs an admin, and an address of a known form", async () => {
    const body = { teams: ["north"], address: "north@example.org" };
    await expect(callApi(await backend.staff({ teams: ["north"] }), "POST", "/v1/subscriptions", body)).rejects.toThrow(
      /^403/,
    );
    await expect(subscribe({ ...body, address: "north" })).rejects.toThrow(/^400.*email address/);
  });

  it("is made, listed and removed from the command line", async () => {
    const run = async (...args) =>
      (await steadybeat("subscribe", ...args, "--url", backend.url, "--token", backend.admin.token, "--json")).lines();
    await run("ward@example.org", "--team", "south", "--team", "Ward 3");
    expect(await run("--team", "Ward 3")).toMatchObject([
      { protocol: "email", address: "ward@example.org", teams: ["Ward 3", "south"] },
    ]);
    expect(await run("ward@example.org", "--remove")).toMatchObject([{ status: "removed" }]);
    expect((await callApi(backend.admin, "GET", "/v1/subscriptions?team=south")).items).toEqual([]);
  });
});
