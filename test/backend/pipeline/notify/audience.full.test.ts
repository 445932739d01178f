import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi, uploadFile } from "../../../../cli/client.ts";
import { canBeHeard } from "../../../../shared/backend/pipeline/notify/notify.ts";
import { deriveId, newPatientId } from "../../../../shared/backend/store/ids.ts";
import { putNotice } from "../../../../shared/backend/store/messaging/notices.ts";
import { reading, subscribeQueue, toBytes } from "../../../support/backend/backend.ts";
import { deliver, takeMessages } from "../../../support/backend/delivery.ts";
import { startStrictBackend } from "../../../support/backend/strict-sns.ts";
import { idsIn, idsOf, newTeam, notify, START, subscribeTo } from "./support.ts";

let backend;
beforeAll(async () => {
  backend = await startStrictBackend({ manual: true, clock: START });
});
afterAll(() => backend.stop());

const admin = (method, path, body) => callApi(backend.admin, method, path, body);
const heard = ({ address }) => idsIn(backend.heardBy(address));

/** A patient in a team of their own, with one alert, which `kinds` of address were there to hear. */
async function raiseAlert(systolic, diastolic, kinds = [{}]) {
  const enrolled = await backend.enrol();
  const overrides = { rules: { high: { sittings: 1 } } };
  await admin("PUT", `/v1/teams/${enrolled.patient.team}/policy`, { overrides });
  const addresses = [];
  for (const kind of kinds) addresses.push(await subscribeTo(backend, [enrolled.patient.team], kind));
  await uploadFile(enrolled.device, toBytes(reading(systolic, diastolic, backend.services.now().toISOString())));
  await backend.passMinutes(0);
  return { ...enrolled, addresses, alert: (await enrolled.alerts())[0] };
}

const raiseWarning = (kinds) => raiseAlert(172, 104, kinds);

describe("a danger that is only a warning", () => {
  const [ALL, URGENT, SECOND] = [{}, { severity: "urgent" }, { tier: 2 }];

  it.each([
    [[ALL, URGENT, SECOND], 0],
    [[SECOND, URGENT], 1],
    [[{ ...SECOND, ...URGENT }], 0],
  ])("among %j goes to number %i alone, be they people or programs", async (kinds, hearer) => {
    const [people, queues, teams] = [[], [], [newTeam(), newTeam()]];
    for (const kind of kinds) {
      people.push(await subscribeTo(backend, [teams[0]], kind));
      const subscribe = (address) => subscribeTo(backend, [teams[1]], { ...kind, address });
      queues.push(await subscribeQueue(backend.services, subscribe));
    }
    const sent = await Promise.all(teams.map((team) => notify(backend, team, "warning", { danger: true })));
    await backend.passMinutes(0);
    expect(sent.map(({ unheard }) => unheard)).toEqual([undefined, undefined]);
    for (const at of kinds.keys()) {
      expect(heard(people[at])).toEqual(at === hearer ? [sent[0].id] : []);
      expect(await queues[at]()).toMatchObject(at === hearer ? [{ alertId: sent[1].id, severity: "warning" }] : []);
    }
    expect(idsOf((await admin("GET", `/v1/teams/${teams[0]}/audience`)).danger)).toEqual([people[hearer].id]);
  });

  it("can be heard by an urgent address and not by an unconfirmed one, and a routine warning by neither", async () => {
    const team = newTeam();
    const ask = (danger) => canBeHeard(backend.services, { team, severity: "warning", danger, unanswered: false });
    await subscribeTo(backend, [team], { address: "unconfirmed-ward@example.com" });
    expect(await ask(true)).toBe(false);
    await subscribeTo(backend, [team], URGENT);
    expect([await ask(true), await ask(false)]).toEqual([true, false]);
  });
});

it("tells an admin who would hear what, were an address removed", async () => {
  const team = newTeam();
  const made = [];
  for (const kind of [{}, { severity: "urgent" }, { tier: 2 }]) made.push(await subscribeTo(backend, [team], kind));
  const audience = await admin("GET", `/v1/teams/${team}/audience?without=${made[0].id}`);
  expect(Object.values(audience).map(idsOf)).toEqual([[], [made[1].id], [made[1].id], idsOf(made.slice(1))]);
});

describe("a waiting warning", () => {
  it.each([
    ["nothing happens", () => {}, 1],
    [
      "it is acknowledged",
      ({ clinician, alert }) => callApi(clinician, "POST", `/v1/alerts/${alert.id}/acknowledge`),
      1,
    ],
    ["it is resolved", ({ clinician, alert }) => callApi(clinician, "POST", `/v1/alerts/${alert.id}/resolve`), 0],
    ["the patient moves", ({ patient }) => admin("PATCH", `/v1/patients/${patient.id}`, { team: newTeam() }), 0],
    ["the patient leaves", ({ patient }) => admin("POST", `/v1/patients/${patient.id}/discharge`), 0],
    ["the patient is erased", ({ patient }) => admin("DELETE", `/v1/patients/${patient.id}`), 0],
    [
      "the address moves",
      ({ addresses }) => admin("PATCH", `/v1/subscriptions/${addresses[0].id}`, { teams: ["x"] }),
      0,
    ],
  ])("when %s", async (_what, act, messages) => {
    const scene = await raiseWarning();
    expect(scene.alert.severity).toBe("warning");
    await act(scene);
    await backend.passMinutes(11);
    expect(heard(scene.addresses[0])).toHaveLength(messages);
  });

  it("goes in its own time to the address that has replaced its own", async () => {
    const { addresses, patient, alert } = await raiseWarning();
    await backend.passMinutes(8);
    await admin("DELETE", `/v1/subscriptions/${addresses[0].id}`);
    const next = await subscribeTo(backend, [patient.team]);
    await backend.passMinutes(3);
    expect([heard(addresses[0]), heard(next)]).toEqual([[], [alert.id]]);
  });

  it("is not sent again to an address that had it too", async () => {
    const { addresses, alert } = await raiseWarning([{}, {}]);
    await admin("DELETE", `/v1/subscriptions/${addresses[0].id}`);
    await backend.passMinutes(25);
    expect(addresses.map(heard)).toEqual([[], [alert.id]]);
  });
});

it.each(["another", "the same"])("keeps a danger whose address is removed, until %s is added", async (which) => {
  const team = newTeam();
  const first = await subscribeTo(backend, [team]);
  const { id } = await notify(backend, team, "warning", { danger: true });
  await admin("DELETE", `/v1/subscriptions/${first.id}`);
  await backend.passMinutes(40);
  const next = await subscribeTo(backend, [team], {
    severity: "urgent",
    ...(which !== "another" && { address: first.address }),
  });
  await backend.passMinutes(0);
  expect(heard(next)).toEqual([id]);
  await backend.passMinutes(30);
  expect(heard(next)).toEqual([id]);
});

it.each(["ward-new@example.com", "unconfirmed-new@example.com"])(
  "sends the patient of an unheard alert to triage as soon as %s can hear",
  async (address) => {
    const { patient, alert, clinician } = await raiseAlert(221, 131, []);
    expect(alert.unheard).toBe(true);
    const { id, status } = await subscribeTo(backend, [patient.team], { address });
    const link = `?Token=${backend.sns.tokens.get(address)}`;
    if (status === "pending") await admin("POST", `/v1/subscriptions/${id}/confirm`, { link });
    const timers = (await takeMessages(backend)).filter(({ queue }) => queue === "timers");
    expect(timers.map(({ record }) => JSON.parse(record.body))).toEqual([{ patientId: patient.id }]);
    await deliver(backend, timers[0]);
    await backend.passMinutes(5);
    expect(heard({ address })).toEqual([alert.id]);
    expect((await callApi(clinician, "POST", `/v1/alerts/${alert.id}/resolve`)).unheard).toBeUndefined();
  },
);

it("sends reminders that fall due together as one message, and a new danger ahead of it", async () => {
  const team = newTeam();
  const address = await subscribeTo(backend, [team]);
  await backend.passMinutes(0);
  const reminders = [];
  for (const event of ["escalated", "reopened", "escalated", "escalated"]) {
    reminders.push(await notify(backend, team, "urgent", { event }));
    // As on AWS, where delivery runs while triage is still at work on the next patient.
    expect(await takeMessages(backend)).toEqual([]);
  }
  const danger = await notify(backend, team, "urgent", { event: "worsened" });
  await backend.passMinutes(0);
  const messages = backend.heardBy(address.address);
  expect(messages.map((message) => idsIn([message]))).toEqual([[danger.id], idsOf(reminders)]);
  expect(messages[1].text).toMatch(/^Steadybeat: 4 urgent alerts .* still open/);
});

it("sends once the notices of an earlier release, which say neither when nor for whom they were left", async () => {
  const team = newTeam();
  const address = await subscribeTo(backend, [team], { tier: 2 });
  const dueAt = backend.services.now().toISOString();
  const notice = { kind: "danger", alertId: deriveId(newPatientId()), team, severity: "urgent", event: "escalated" };
  await putNotice(backend.services, address.id, { ...notice, dueAt });
  await backend.passMinutes(20);
  expect(heard(address)).toEqual([notice.alertId]);
});
