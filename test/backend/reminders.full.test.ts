import { randomUUID } from "node:crypto";
import { expect, it, onTestFinished } from "vitest";
import { callApi } from "../../cli/client.ts";
import { readReceipt } from "../../shared/backend/pipeline/notify/receipts.ts";
import { findNextCheck } from "../../shared/backend/reminders/schedule.ts";
import { findMissingSetup } from "../../shared/backend/reminders/send.ts";
import { localTimeOf } from "../../shared/core/time/local-time.ts";
import { ask } from "../support/backend/api.ts";
import { NORMAL, SEVERE, useBackend } from "../support/backend/phone.ts";

const backend = useBackend();
const DAY = 24 * 60;
const ZONE = "Australia/Sydney";

const hourOf = (time) => localTimeOf(Date.parse(time), ZONE).hour;

/** A patient with reminders on, at a given hour of their day. */
async function remind(hour, fields = {}) {
  await backend.passMinutes(60 * ((hour + 24 - hourOf(backend.minutesAgo(0))) % 24));
  const admitted = await backend.admit({ name: "Margaret Quill", timeZone: ZONE });
  const path = `/v1/patients/${admitted.patient.id}`;
  const address = `${randomUUID()}@example.com`;
  const change = (method, body) => callApi(admitted.clinician, method, `${path}/reminders`, body);
  await change("PUT", { address, agreed: true, ...fields });
  onTestFinished(() => change("DELETE"));
  return {
    ...admitted,
    path,
    change,
    measure: (reported) => admitted.post({ reported, recordedAt: backend.minutesAgo(0) }),
    async after(minutes) {
      await backend.passMinutes(minutes);
      return backend.messages().filter((message) => message.address === address);
    },
  };
}

it("reminds of an overdue reading each morning, three times at most, and again in the next silence", async () => {
  const { measure, after } = await remind(19);
  await measure(NORMAL);
  expect(await after(DAY)).toEqual([]);
  const sent = await after(6 * DAY);
  expect(sent.map(({ time }) => hourOf(time))).toEqual([10, 10, 10]);
  const withoutLinks = JSON.stringify([sent[0].subject, sent[0].text]).replace(/http[^\s"\\]+/g, "");
  expect(withoutLinks).not.toMatch(/\d|Margaret|Quill/);
  expect(sent[0].text).not.toContain("sbd_");
  await measure(NORMAL);
  expect(await after(2 * DAY)).toHaveLength(4);
});

it("waits for as many days as the team asks", async () => {
  const { after } = await remind(7, { everyDays: 3 });
  expect([(await after(3 * DAY)).length, (await after(DAY)).length]).toEqual([0, 1]);
});

it.each([
  ["by day", 14, false, 1],
  ["not at night", 23, false, 0],
  ["not once it has come", 14, true, 0],
])("reminds of a retake before the team is told: %s", async (_name, hour, answers, count) => {
  const { measure, after } = await remind(hour);
  const { retake } = await measure({ ...SEVERE, flags: ["body-movement"] });
  await after(5);
  if (answers) await measure(NORMAL);
  const sent = await after(10 * 60);
  expect(sent.map(({ time, text }) => time < retake.by && text.includes("measure again"))).toEqual(
    Array(count).fill(true),
  );
});

it.each(["pause", "discharge"])("sends none after a %s", async (action) => {
  const { path, clinician, after } = await remind(7);
  await callApi(action === "pause" ? clinician : backend.admin, "POST", `${path}/${action}`, {});
  expect(await after(2 * DAY)).toEqual([]);
});

it("stops by the link in a reminder, and by no other code", async () => {
  const { after, change } = await remind(7);
  const [, code] = /#stop=(\S+)/.exec((await after(2 * DAY))[0].text);
  const stop = (code) => callApi({ url: backend.url }, "POST", "/v1/reminders/stop", { code });
  expect([await stop(`${code}0`), (await change("GET")).status]).toEqual([{ stopped: false }, "on"]);
  expect([await stop(code), await stop(code)]).toEqual([{ stopped: true }, { stopped: true }]);
  expect(await after(2 * DAY)).toHaveLength(1);
  expect(await change("GET")).toMatchObject({ status: "off", stopped: { by: "patient" } });
});

it("shows a failure to the team, and tries again within the day", async () => {
  const { after, change } = await remind(7);
  await after(DAY);
  const { mailbox } = backend.services;
  backend.services.mailbox = { receive: () => Promise.reject(new Error("Down")) };
  await after(4 * 60).finally(() => Object.assign(backend.services, { mailbox }));
  expect((await change("GET")).failedAt).toBeDefined();
  expect([(await after(2 * 60)).length, (await change("GET")).failedAt]).toEqual([1, undefined]);
});

it("stops for a permanent bounce, and not for a full mailbox", async () => {
  const { patient, change } = await remind(7);
  const statuses = [];
  for (const bounceType of ["Transient", "Permanent"]) {
    await readReceipt(backend.services, {
      mail: { tags: { dispatch: [`reminder-${patient.id}`] } },
      bounce: { bounceType },
    });
    statuses.push((await change("GET")).status);
  }
  expect(statuses).toEqual(["on", "off"]);
});

it("needs the patient's agreement, and an address that the stage can reach", async () => {
  const { clinician, path, change } = await remind(7);
  const refusal = async (body) => (await ask(clinician, "PUT", `${path}/reminders`, body)).body.detail;
  expect(await refusal({ address: "+12025550100" })).toContain("agreed");
  expect(await refusal({ address: "07700 900123", agreed: true })).toContain("country code");
  expect((await change("PUT", { address: "+1 (202) 555-0100", agreed: true })).address).toBe("+12025550100");
  const stage = { settings: { EMAIL_SENDER: "care@example.com" } };
  expect([findMissingSetup(stage, "a@example.com"), findMissingSetup(stage, "+12025550100")]).toEqual([
    undefined,
    expect.stringContaining("textPatients"),
  ]);
});

it.each(["2031-04-05T12:00:00Z", "2031-10-04T12:00:00Z"])("looks by day across the clock change after %s", (now) => {
  expect([9, 10, 11]).toContain(hourOf(findNextCheck({ id: "003b", timeZone: ZONE }, new Date(now))));
});
