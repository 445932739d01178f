import { afterAll, beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { callApi, uploadFile } from "../../../../cli/client.ts";
import { deliverNotices } from "../../../../shared/backend/pipeline/notify/deliver.ts";
import { listNotices } from "../../../../shared/backend/store/messaging/notices.ts";
import { intercept } from "../../../support/backend/api.ts";
import { reading, subscribe, subscribeQueue, toBytes } from "../../../support/backend/backend.ts";
import { takeMessages } from "../../../support/backend/delivery.ts";
import { peakRate, startStrictBackend } from "../../../support/backend/strict-sns.ts";
import { idsIn, idsOf, newTeam, notify, notifyMany, START, subscribeTo } from "./support.ts";

let backend;
beforeAll(async () => {
  backend = await startStrictBackend({ manual: true, clock: START });
});
afterAll(() => backend.stop());

async function teamWithEmail(team = newTeam()) {
  const { id, address } = await subscribeTo(backend, [team]);
  return { id, team, heard: () => backend.heardBy(address) };
}

it("merges the warnings of patients who fall silent together, and sends an emergency ahead of them", async () => {
  const backend = await startStrictBackend({ manual: true, clock: START });
  onTestFinished(() => backend.stop());
  const team = newTeam();
  const { address } = await subscribeTo(backend, [team]);
  const heard = () => backend.heardBy(address);
  await callApi(backend.admin, "PUT", `/v1/teams/${team}/policy`, {
    overrides: { rules: { "missed-readings": { days: 2 } } },
  });
  const patients = [];
  while (patients.length < 13) patients.push(await backend.enrol({ team, name: "Ada Byron" }));
  const programs = await subscribe(backend.services);
  await backend.passMinutes(2 * 24 * 60 + 1);
  const warnings = await patients[0].alerts();
  expect([warnings.length, heard()]).toEqual([13, []]);
  expect((await programs()).map(({ alertId }) => alertId).sort()).toEqual(idsOf(warnings));

  const now = backend.services.now().toISOString();
  await uploadFile(patients[0].device, toBytes(reading(221, 131, now)));
  await backend.passMinutes(13);
  const [urgent, merged, ...rest] = heard();
  const link = `${backend.url}/#/alerts/${urgent.alerts[0].id}`;
  expect(urgent).toMatchObject({
    time: now,
    subject: `Steadybeat: new urgent alert for ${team}`,
    text: `Steadybeat: new urgent alert for ${team}. A new alert needs review.\n\n${link}`,
  });
  // The emergency's reading has ended that patient's silence.
  const silent = warnings.filter(({ patientId }) => patientId !== patients[0].patient.id);
  expect(merged.text).toBe(`Steadybeat: 12 warning alerts for ${team}. They need review.\n\n${backend.url}/`);
  expect([idsIn([merged]), rest]).toEqual([idsOf(silent), []]);
});

describe("dangers that come together", () => {
  it.each([
    [8, 8],
    [60, 1],
  ])("all %i reach the address within the minute, in %i messages", async (count, messages) => {
    const { team, heard } = await teamWithEmail();
    const alerts = await notifyMany(backend, count, team, "urgent");
    await backend.passMinutes(1);
    expect([idsIn(heard()), heard().length]).toEqual([idsOf(alerts), messages]);
    expect(peakRate(heard())).toBeLessThanOrEqual(3);
  });

  it("keep to the address's pace however many functions deliver them, across all its teams", async () => {
    const teams = Array.from({ length: 5 }, newTeam);
    const { id, address } = await subscribeTo(backend, teams);
    const alerts = [];
    for (let round = 0; round < 4; round++) {
      for (const team of teams) alerts.push(await notify(backend, team, "urgent"));
      await Promise.all(Array.from({ length: 8 }, () => deliverNotices(backend.services, id)));
      backend.advance(0.1);
    }
    await backend.passMinutes(0.9);
    expect(idsIn(backend.heardBy(address))).toEqual(idsOf(alerts));
    expect(peakRate(backend.heardBy(address))).toBe(3);
  });
});

it("sends a danger at once though its severity is warning, and drops the routine notice that it overtakes", async () => {
  const { team, heard } = await teamWithEmail();
  const { id } = await notify(backend, team, "warning");
  await notify(backend, team, "warning", { alertId: id, danger: true, event: "worsened" });
  await backend.passMinutes(0);
  expect(heard()).toMatchObject([{ subject: `Steadybeat: worsened warning alert for ${team}` }]);
  await backend.passMinutes(15);
  expect(heard()).toHaveLength(1);
});

it("sends warnings within 15 minutes though more keep coming", async () => {
  const { team, heard } = await teamWithEmail();
  const first = await notify(backend, team, "warning");
  for (let step = 0; step < 3; step++) {
    await backend.passMinutes(4.6);
    await notify(backend, team, "warning");
  }
  expect(heard()).toHaveLength(1);
  expect(heard()[0].alerts).toHaveLength(3);
  expect(heard()[0].text.split("\n")).toContain(`${backend.url}/#/alerts/${first.id}`);
  await backend.passMinutes(15);
});

it.each(["Süd 三", "x".repeat(64)])("keeps the subject within SNS's rules for the team %s", async (name) => {
  const { team, heard } = await teamWithEmail(name);
  await notify(backend, team, "urgent", { event: "escalated" });
  await backend.passMinutes(0);
  expect(heard()).toMatchObject([
    { subject: "Steadybeat: unacknowledged urgent alert", text: expect.stringContaining(name) },
  ]);
});

it("honours severity and tier, for people and programs alike", async () => {
  const team = newTeam();
  const kinds = [{}, { severity: "urgent" }, { tier: 2 }];
  const people = [];
  const queues = [];
  for (const [at, kind] of kinds.entries()) {
    people.push(await subscribeTo(backend, [team], { ...kind, address: `+6125550123${at}` }));
    queues.push(
      await subscribeQueue(backend.services, (address) => subscribeTo(backend, [team], { ...kind, address })),
    );
  }
  const warning = await notify(backend, team, "warning");
  const urgent = await notify(backend, team, "urgent");
  const unanswered = await notify(backend, team, "urgent", { event: "escalated", unanswered: true });
  await notify(backend, newTeam(), "urgent", { unanswered: true });
  await backend.passMinutes(15);
  for (const [at, expected] of [[warning, urgent, unanswered], [urgent, unanswered], [unanswered]].entries()) {
    expect(idsIn(backend.heardBy(people[at].address))).toEqual(idsOf(expected));
    expect((await queues[at]()).map(({ alertId }) => alertId).sort()).toEqual(idsOf(expected));
  }
});

it("calls a warning unheard if only a later tier would hear of it, and asks SNS nothing to find out", async () => {
  const team = newTeam();
  await subscribeTo(backend, [team], { tier: 2 });
  const before = backend.sns.calls.length;
  expect((await notify(backend, team, "warning")).unheard).toBe(true);
  expect((await notify(backend, team, "urgent", { unanswered: true })).unheard).toBeUndefined();
  expect(backend.sns.calls.slice(before)).toEqual(["PublishCommand", "PublishCommand"]);
  await backend.passMinutes(0);
});

it("sends a removed address nothing of what was waiting for it", async () => {
  const { id, team, heard } = await teamWithEmail();
  await notify(backend, team, "warning");
  await callApi(backend.admin, "DELETE", `/v1/subscriptions/${id}`);
  await backend.passMinutes(15);
  expect([heard(), await listNotices(backend.services, id)]).toEqual([[], []]);
});

it("delivers a danger within the minute whichever call of its delivery fails, before or after taking effect", async () => {
  const { id, team, heard } = await teamWithEmail();
  vi.spyOn(backend.services.logger, "error").mockImplementation(() => {});
  async function run(failAt, takesEffect) {
    const alert = await notify(backend, team, "urgent");
    // With its message lost too, only the sweep is left to make up for the fault.
    await takeMessages(backend);
    let calls = 0;
    const restores = ["dynamo", "sns", "sqs"].map((client) =>
      intercept(backend.services[client], async (_name, _input, send) => {
        if (calls++ !== failAt) return send();
        if (takesEffect) await send();
        throw new Error("Injected fault");
      }),
    );
    await deliverNotices(backend.services, id).catch(() => {});
    for (const restore of restores) restore();
    await backend.passMinutes(1);
    expect(idsIn(heard()), `call ${failAt}`).toContain(alert.id);
    return calls;
  }
  const calls = await run(-1);
  expect(calls).toBeGreaterThan(8);
  for (let at = 0; at < calls; at++) for (const takesEffect of [false, true]) await run(at, takesEffect);
}, 300_000);
