import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { startTestBackend } from "../../support/backend/backend.ts";
import { deliver } from "../../support/backend/delivery.ts";
import { loadFrozenItems, putFrozenItems } from "../../support/frozen.ts";

/**
 * What commit 93c5f07 stored of simulated patients who were each in the middle of something, less its audit trail.
 * Each has a team and an address of their own name, and `alerts` and `timeline` are what that release's API showed.
 * `queued` is what its queues held. Never regenerate this file.
 */
const stored = loadFrozenItems(new URL("format-1-in-flight.json", import.meta.url));
const NAMES = Object.keys(stored.patients);

/** Who is owed a message: its rule and severity, and between which minutes after the upgrade it is due. */
const OWED = {
  "doubt-waiting": ["unconfirmed-extreme", "warning", 39, 41],
  "late-danger-waiting": ["severe", "urgent", 0, 21],
  reminding: ["severe", "urgent", 44, 46],
  "routine-notice-waiting": ["low", "warning", 0, 10],
  "notice-waiting": ["severe", "urgent", 0, 1],
  "stopped-before-triage": ["severe", "urgent", 0, 3],
  "stopped-before-alert": ["severe", "urgent", 0, 3],
  "stopped-before-sending": ["severe", "urgent", 0, 3],
  "stopped-while-sending": ["severe", "urgent", 0, 5],
  "worsening-in-outbox": ["severe", "urgent", 0, 3],
  // It was sent at the moment of the upgrade, so only its first reminder is owed.
  "stopped-after-sending": ["severe", "urgent", 14, 16],
};

describe.each(["delivered", "lost"])("after an upgrade, with the queued messages %s", (queues) => {
  let backend;
  let clinician;
  const heard = {};

  const get = (name, path) => callApi(clinician, "GET", `/v1/patients/${stored.patients[name].id}${path}`);
  const listAlerts = async (name) => (await get(name, "/alerts?status=all")).items;
  const listMessages = (name) =>
    heard[name]().map(({ time, alerts }) => ({
      minute: (Date.parse(time) - Date.parse(stored.storedAt)) / 60_000,
      alerts,
    }));

  async function sendReading(name, systolic, diastolic) {
    const device = { url: backend.url, token: stored.patients[name].deviceToken };
    const recordedAt = backend.services.now().toISOString();
    await callApi(device, "POST", "/v1/readings", { reported: { systolic, diastolic, pulse: 70 }, recordedAt });
    await backend.passMinutes(1);
  }

  beforeAll(async () => {
    backend = await startTestBackend({ manual: true, clock: stored.storedAt });
    clinician = await backend.staff({ teams: NAMES });
    await putFrozenItems(backend, stored.items);
    for (const name of NAMES) heard[name] = await backend.listen(name, { address: `${name}@example.com` });
  });
  afterAll(() => backend.stop());

  it.each(NAMES)("shows the alerts of %s as they were, before any work is done", async (name) => {
    const { alerts } = stored.patients[name];
    expect(await Promise.all(alerts.map(({ id }) => callApi(clinician, "GET", `/v1/alerts/${id}`)))).toMatchObject(
      alerts,
    );
  });

  describe("70 minutes on", () => {
    beforeAll(async () => {
      if (queues === "delivered") for (const message of stored.queued) await deliver(backend, message);
      await backend.passMinutes(70);
    });

    it.each(Object.keys(OWED))("has told the team of %s on time, in one alert, and not twice", async (name) => {
      const [rule, severity, from, to] = OWED[name];
      const alerts = await listAlerts(name);
      expect(alerts).toMatchObject([{ rule, severity, status: "open" }]);
      const [first, ...reminders] = listMessages(name);
      expect(first.alerts).toEqual([{ id: alerts[0].id, severity }]);
      expect(first.minute).toBeGreaterThanOrEqual(from);
      expect(first.minute).toBeLessThanOrEqual(to);
      expect(reminders.length).toBeLessThanOrEqual(1);
      for (const { minute } of reminders) expect(minute - first.minute).toBeGreaterThanOrEqual(14);
    });

    it.each(NAMES.filter((name) => !OWED[name]))("has sent nothing of %s, and changed no alert", async (name) => {
      expect(listMessages(name)).toEqual([]);
      const standingOf = ({ id, status, severity, quiet, withdrawn }) => ({ id, status, severity, quiet, withdrawn });
      expect((await listAlerts(name)).map(standingOf)).toEqual(stored.patients[name].alerts.map(standingOf));
    });

    it.each(NAMES)("keeps the history and the recordings of %s, each entry once", async (name) => {
      const { alerts, timeline, recordingIds } = stored.patients[name];
      for (const { id, events } of alerts) {
        const alert = await callApi(clinician, "GET", `/v1/alerts/${id}`);
        expect(alert.events.slice(0, events.length)).toMatchObject(events);
      }
      const entryOf = ({ type, event, at, by, text }) => JSON.stringify({ type, event, at, by, text });
      const entries = (await get(name, "/timeline")).items.map(entryOf);
      for (const entry of timeline.map(entryOf)) expect(entries.filter((one) => one === entry)).toEqual([entry]);
      expect((await get(name, "/recordings")).items.map(({ id }) => id).sort()).toEqual(recordingIds.toSorted());
    });

    it("has put the worse reading on the alert that was acknowledged", async () => {
      expect(await listAlerts("worsening-in-outbox")).toMatchObject([{ worst: { systolic: 224 } }]);
    });

    it("keeps the reset of a baseline, and what has been learned since", async () => {
      const { resets, bloodPressure } = stored.patients["baseline-reset"].baseline;
      const { from, to, days, readingCount } = bloodPressure;
      expect(await get("baseline-reset", "/baseline")).toMatchObject({
        resets,
        bloodPressure: { from, to, days, readingCount },
      });
    });

    it("takes a further reading into a running condition, and does not raise it again", async () => {
      const [{ id, lastSeenAt }] = stored.patients["running-condition"].alerts;
      await sendReading("running-condition", 148, 92);
      const alerts = await listAlerts("running-condition");
      expect(alerts).toMatchObject([{ id, rule: "sustained-high" }]);
      expect(Date.parse(alerts[0].lastSeenAt)).toBeGreaterThan(Date.parse(lastSeenAt));
    });

    it("opens a new alert for a danger after one that was resolved", async () => {
      await sendReading("resolved", 196, 124);
      expect((await listAlerts("resolved")).map(({ status }) => status)).toEqual(["open", "resolved"]);
      expect(listMessages("resolved")).toHaveLength(1);
    });

    it("stops the reminders of stored alerts that are resolved, and reopens one that is left acknowledged", async () => {
      const answered = [...Object.keys(OWED), "resolved"];
      for (const name of answered) {
        const [{ id }] = await listAlerts(name);
        await callApi(clinician, "POST", `/v1/alerts/${id}/resolve`, {});
      }
      const silent = [...answered, "withdrawn", "quiet", "doubt-cleared", "running-condition"];
      const before = silent.map(listMessages);
      await backend.passMinutes(21 * 60);
      expect(silent.map(listMessages)).toEqual(before);
      // It was acknowledged two hours before the upgrade.
      expect(listMessages("acknowledged")[0].minute).toBeCloseTo(22 * 60, -1);
      expect(await listAlerts("acknowledged")).toMatchObject([{ status: "open" }]);
    });
  });
});

it("lets a retake clear the doubt that was waiting", async () => {
  const backend = await startTestBackend({ manual: true, clock: stored.storedAt });
  try {
    await putFrozenItems(backend, stored.items);
    const messages = await backend.listen("doubt-waiting", { address: "doubt-waiting@example.com" });
    const device = { url: backend.url, token: stored.patients["doubt-waiting"].deviceToken };
    const retake = { reported: { systolic: 124, diastolic: 80 }, recordedAt: stored.storedAt };
    await callApi(device, "POST", "/v1/readings", retake);
    await backend.passMinutes(45);
    expect(messages()).toEqual([]);
  } finally {
    await backend.stop();
  }
});
