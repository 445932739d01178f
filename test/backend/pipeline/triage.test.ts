import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { flushOutbox } from "../../../shared/backend/pipeline/outbox/flush.ts";
import { findGuidance } from "../../../shared/backend/pipeline/triage/guidance.ts";
import { startWorker } from "../../../shared/backend/pipeline/triage/store-events.ts";
import { deleteRecord, queryAll } from "../../../shared/backend/store/dynamodb/table.ts";
import { patientAlertsQuery } from "../../../shared/backend/store/items/alerts.ts";
import { profileKey, updatePatient } from "../../../shared/backend/store/items/patients.ts";
import { updateRecording } from "../../../shared/backend/store/items/recordings.ts";
import { getTriageRecord } from "../../../shared/backend/store/items/triage-record.ts";
import { UNHEARD_MESSAGE } from "../../../shared/backend/wiring.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../../shared/core/time/days.ts";
import { intercept, seedHistory, startTriageBackend, triagePatient } from "../../support/backend/triage.ts";

let backend;
beforeAll(async () => {
  backend = await startTriageBackend();
});
afterAll(() => backend.stop());

const SEVERE = { systolic: 196, diastolic: 124 };
const NORMAL = { systolic: 120, diastolic: 78 };
const DOUBTFUL = { ...SEVERE, verdict: "unreliable" };

const findRetakeRequest = async (...given) => (await findGuidance(...given)).retake;
const stored = async ({ patient }) => (await queryAll(backend.services, patientAlertsQuery(patient.id))).reverse();
const events = (patient) => patient.sent().map(({ event }) => event);
const handle = async (patient, verb) => patient.call("POST", `/v1/alerts/${(await stored(patient)).at(-1).id}/${verb}`);

describe("delivery", () => {
  it("makes one alert and one notification of twenty concurrent copies", async () => {
    const patient = await backend.admit();
    const message = await patient.store(SEVERE);
    await Promise.all(Array.from({ length: 20 }, () => patient.triage(message)));
    expect(await stored(patient)).toMatchObject([{ rule: "severe", readings: { length: 1 } }]);
    expect(events(patient)).toEqual(["opened"]);
  });

  it("loses none of several different readings judged at once", async () => {
    const patient = await backend.admit();
    const messages = await Promise.all([1, 2, 3, 4, 5, 6].map(() => patient.store(SEVERE)));
    await Promise.all(messages.map((message) => patient.triage(message)));
    expect(await stored(patient)).toMatchObject([{ readings: { length: 6 } }]);
  });

  it.each(["before", "after", "from"])(
    "stores once, sends and escalates when a run fails %s any one call",
    async (when) => {
      const { calls } = await backend.measure(await (await backend.admit()).store(SEVERE));
      for (let failing = 1; failing <= calls; failing++) {
        const patient = await backend.admit();
        const message = await patient.store(SEVERE);
        let count = 0;
        const faulty = intercept(backend.services, async (_, send) => {
          const call = ++count;
          if (when === "from" ? call < failing : call !== failing) return send();
          if (when === "after") await send();
          throw new Error("injected");
        });
        await triagePatient(faulty, message).catch((error) => expect(error.message).toBe("injected"));
        expect(count).toBeGreaterThanOrEqual(failing);
        // Once the alert exists, the sweep alone must send it.
        const existed = (await stored(patient)).length > 0;
        await patient.wait(1);
        if (existed) expect(events(patient)).toContain("opened");
        await patient.triage(message);
        await patient.wait(16);
        expect(await stored(patient)).toMatchObject([{ readings: { length: 1 } }]);
        expect([...new Set(events(patient))]).toEqual(["opened", "escalated"]);
        expect((await patient.recording(message.recordingId)).dueAt).toBeUndefined();
      }
    },
  );

  it("marks and logs an alert that reached nobody, until its team has a subscriber", async () => {
    const [patient, other] = [await backend.admit(), await backend.admit()];
    const subscribe = ({ patient: { team } }) =>
      callApi(backend.admin, "POST", "/v1/subscriptions", { teams: [team], address: `${team}@example.org` });
    const logged = vi.spyOn(backend.services.logger, "info");
    await subscribe(other);
    await patient.take(SEVERE);
    const [{ id, unheard }] = await patient.alerts();
    await subscribe(patient);
    await patient.wait(16);
    expect([unheard, (await patient.alerts())[0].unheard]).toEqual([true, undefined]);
    expect(logged.mock.calls).toEqual([[UNHEARD_MESSAGE, { alertId: id }]]);
  });

  it("writes nothing for an erased patient", async () => {
    const patient = await backend.admit();
    const message = await patient.store(SEVERE);
    await deleteRecord(backend.services, profileKey(patient.patient.id));
    expect(await backend.measure(message)).toEqual({ calls: 1, largestItemBytes: 0 });
  });

  it("keeps calls and items small after months of crowded, severe days", async () => {
    const patient = await backend.admit();
    const past = Array.from({ length: 4000 }, (_, at) => ({
      time: backend.now() - (4000 - at) * 50 * MINUTE_MS,
      ...{
        kind: at % 5 ? "blood-pressure" : "cardiac",
        verdict: "reliable",
        systolic: 130 + (at % 37),
        diastolic: 70 + (at % 23),
        pulse: 60 + (at % 31),
      },
    }));
    await seedHistory(patient, past);
    for (let count = 0; count < 55; count++) await patient.take(SEVERE);
    const { calls, largestItemBytes } = await backend.measure(await patient.store(SEVERE));
    expect(calls).toBeLessThan(30);
    expect(largestItemBytes).toBeLessThan(100_000);
    expect((await stored(patient)).find(({ rule }) => rule === "severe").readings).toHaveLength(50);
  });
});

describe("an episode", () => {
  it("stays acknowledged while it is no worse, and opens again when it is", async () => {
    const patient = await backend.admit();
    await patient.take(SEVERE);
    await handle(patient, "acknowledge");
    await patient.take({ systolic: 199, diastolic: 122 });
    expect(await stored(patient)).toMatchObject([{ status: "acknowledged", readings: { length: 2 } }]);
    await patient.take({ systolic: 225, diastolic: 124 });
    expect(await stored(patient)).toMatchObject([{ status: "open", summary: expect.stringContaining("225/124") }]);
    expect(events(patient)).toEqual(["opened", "worsened"]);
  });

  it.each([
    ["a worse reading after the limit was raised", [160, 190], 220, ["opened", "worsened"]],
    ["the same reading after the limit was lowered", [190, 160], 200, ["opened"]],
  ])("measures %s against what the team was told", async (_, limits, systolic, expected) => {
    const patient = await backend.admit();
    const setLimit = (systolicAbove) =>
      patient.call("PUT", `/v1/patients/${patient.patient.id}/policy`, {
        overrides: { rules: { severe: { systolicAbove } } },
      });
    await setLimit(limits[0]);
    await patient.take({ systolic: 200, diastolic: 100 });
    await handle(patient, "acknowledge");
    await setLimit(limits[1]);
    await patient.take({ systolic, diastolic: 100 });
    expect(events(patient)).toEqual(expected);
  });

  it.each([
    ["it was resolved", (patient) => handle(patient, "resolve")],
    [
      "it was acknowledged and the patient recovered",
      (patient) => handle(patient, "acknowledge").then(() => patient.take(NORMAL)),
    ],
    ["it was acknowledged two days ago", (patient) => handle(patient, "acknowledge").then(() => patient.wait(49 * 60))],
    [
      "its reading was overruled",
      (patient, id) =>
        patient.revise(id, () => ({ overruled: { verdict: "unreliable", at: new Date(backend.now()).toISOString() } })),
    ],
  ])("does not absorb a new emergency after %s", async (_, between) => {
    const patient = await backend.admit();
    await between(patient, await patient.take(SEVERE));
    await patient.take(SEVERE);
    expect(await stored(patient)).toMatchObject([{ rule: "severe" }, { rule: "severe", status: "open" }]);
    expect(events(patient).filter((event) => event !== "reopened")).toEqual(["opened", "opened"]);
  });

  it("is followed by a new one if it is resolved while a reading is joining it", async () => {
    const patient = await backend.admit();
    await patient.take(SEVERE);
    const resolveOnce = [() => handle(patient, "resolve")];
    const racing = intercept(backend.services, async (command, send) => {
      if (command.input.Item?.sk === "WATCH") await resolveOnce.pop()?.();
      return send();
    });
    await triagePatient(racing, await patient.store(SEVERE));
    expect(await stored(patient)).toMatchObject([{ status: "resolved" }, { status: "open" }]);
    expect(events(patient)).toEqual(["opened", "opened"]);
  });

  it("of a condition is not raised again by the reading after its resolution, but is a month on", async () => {
    const patient = await backend.admit();
    await patient.call("PUT", `/v1/patients/${patient.patient.id}/policy`, {
      overrides: { rules: { "missed-readings": { enabled: false } } },
    });
    for (let count = 0; count < 4; count++) await patient.take({ ...NORMAL, verdict: "unreliable" });
    await handle(patient, "resolve");
    await patient.take({ ...NORMAL, verdict: "unreliable" });
    expect(events(patient)).toEqual(["opened"]);
    await patient.wait(30 * 24 * 60);
    await patient.take({ ...NORMAL, verdict: "unreliable" });
    expect(await stored(patient)).toMatchObject([{ status: "resolved" }, { rule: "poor-quality", status: "open" }]);
  });
});

describe("what is not happening now", () => {
  it("is a warning if its sync went on to a normal reading, and neither swallows nor ends a present emergency", async () => {
    const patient = await backend.admit();
    await patient.call("PUT", `/v1/patients/${patient.patient.id}/policy`, {
      overrides: { rules: { high: { enabled: false } } },
    });
    await patient.take({ systolic: 230, diastolic: 130, time: backend.now() - 30 * HOUR_MS });
    await patient.take({ ...NORMAL, time: backend.now() - 28 * HOUR_MS });
    await patient.wait(60);
    expect(await patient.alerts()).toMatchObject([{ rule: "severe", severity: "warning" }]);
    expect(patient.sent()).toMatchObject([{ severity: "warning", event: "opened" }]);
    await patient.take(SEVERE);
    await patient.take({ ...NORMAL, time: backend.now() - 2 * DAY_MS });
    await patient.take({ ...SEVERE, time: backend.now() - 20 * DAY_MS });
    expect((await stored(patient)).filter(({ rule, quiet }) => rule === "severe" && !quiet)).toMatchObject([
      { severity: "warning" },
      { severity: "urgent", status: "open" },
    ]);
    expect(patient.sent()).toMatchObject([{ severity: "warning" }, { severity: "urgent" }]);
  });

  it("still pages where the delay was on this side, or the clock is wrong", async () => {
    const [delayed, unset] = [await backend.admit(), await backend.admit()];
    const message = await delayed.store(SEVERE);
    backend.advance(2 * 86_400);
    await delayed.triage(message);
    await unset.take({ ...SEVERE, clock: "implausible" });
    expect([events(delayed), events(unset)]).toEqual([["opened"], ["opened"]]);
    expect((await stored(unset))[0].readings).toMatchObject([{ clock: "implausible" }]);
  });

  it.each([
    ["of last month quietly", 30, [{ rule: "severe", quiet: "reprocessed" }], []],
    ["of today aloud", 0, [{ rule: "severe", severity: "urgent" }], ["opened"]],
  ])("takes in a danger that reprocessing finds in a reading %s", async (_, days, alerts, sent) => {
    const patient = await backend.admit();
    const id = await patient.take({ ...NORMAL, time: backend.now() - days * DAY_MS });
    const reprocess = () =>
      patient.revise(id, ({ summary, revision }) => ({
        summary: { ...summary, reported: SEVERE },
        quietRevision: revision + 1,
      }));
    await reprocess();
    expect(await stored(patient)).toMatchObject(alerts);
    await handle(patient, "resolve");
    await reprocess();
    await patient.wait(120);
    expect([(await stored(patient)).length, events(patient)]).toEqual([1, sent]);
  });

  it("takes in an overruled verdict aloud", async () => {
    const patient = await backend.admit();
    await patient.revise(await patient.take(DOUBTFUL), () => ({
      overruled: { verdict: "reliable", at: new Date(backend.now()).toISOString() },
    }));
    await patient.wait(120);
    expect(await stored(patient)).toMatchObject([{ rule: "severe", severity: "urgent" }]);
  });

  it.each([
    [3, ["severe"]],
    [8, []],
  ])("follows up an imported danger of %i days ago with %o", async (days, rules) => {
    const patient = await backend.admit();
    const { recordingId } = await patient.store({ ...SEVERE, time: backend.now() - days * DAY_MS });
    await patient.revise(recordingId, () => ({ imported: true }));
    await patient.wait(29);
    expect([(await stored(patient)).map(({ rule }) => rule), patient.sent().length]).toEqual([rules, rules.length]);
  });
});

describe("the passing of time", () => {
  it.each([
    ["missing", ["high"]],
    ["implausible", ["poor-quality"]],
  ])("makes of a week of high readings with a %s clock %o", async (clock, rules) => {
    const patient = await backend.admit();
    for (let count = 0; count < 14; count++) {
      backend.advance(12 * 3600);
      await patient.take({ systolic: 165, diastolic: 100, clock });
    }
    expect((await stored(patient)).map(({ rule }) => rule)).toEqual(rules);
  });

  it("sends an urgent alert again and again, until it is acknowledged", async () => {
    const [ignored, seen] = [await backend.admit(), await backend.admit()];
    await ignored.take(SEVERE);
    const counts = [];
    for (const minutes of [14, 2, 58, 3, 239, 239, 239, 230])
      counts.push(await ignored.wait(minutes).then(() => ignored.sent().length));
    expect(counts).toEqual([1, 2, 2, 3, 4, 5, 6, 6]);
    await seen.take(SEVERE);
    await handle(seen, "acknowledge");
    await seen.wait(60);
    expect(events(seen)).toEqual(["opened"]);
  });

  it("asks for a retake at once, and tells the team after an hour without one", async () => {
    const patient = await backend.admit();
    const message = await patient.store(DOUBTFUL);
    const request = async () => findRetakeRequest(backend.services, await patient.recording(message.recordingId));
    expect(Date.parse((await request()).by) - backend.now()).toBeCloseTo(HOUR_MS, -5);
    await patient.triage(message);
    await patient.take({ ...NORMAL, clock: "implausible" });
    await patient.wait(57);
    expect(await stored(patient)).toEqual([]);
    await patient.wait(3);
    expect(await stored(patient)).toMatchObject([{ rule: "unconfirmed-extreme", discarded: [{ cause: "motion" }] }]);
    expect([events(patient), await request()]).toEqual([["opened"], undefined]);
  });

  it("counts a retake that overtook its extreme in the queue", async () => {
    const patient = await backend.admit();
    const message = await patient.store(DOUBTFUL);
    await patient.take(NORMAL);
    await patient.triage(message);
    expect(await findRetakeRequest(backend.services, await patient.recording(message.recordingId))).toBeUndefined();
    await patient.wait(120);
    expect(await stored(patient)).toEqual([]);
  });

  it.each([
    [SEVERE, [{ rule: "unconfirmed-extreme", discarded: { 1: { cause: "unreadable-file" } } }]],
    [{ systolic: 2047, diastolic: 2047 }, []],
  ])("treats a rejected file that reported %o as a discarded reading", async (reported, expected) => {
    const patient = await backend.admit();
    await patient.take({ ...NORMAL, verdict: "unreliable" });
    backend.advance(1);
    const { recordingId } = await patient.store(NORMAL);
    await patient.revise(recordingId, () => ({
      status: "rejected",
      summary: undefined,
      rejection: { cause: "Cut short", reported },
    }));
    await patient.wait(61);
    expect(await stored(patient)).toMatchObject(expected);
  });

  it("makes no run of a chest patient's rejected files that good recordings lie between", async () => {
    const patient = await backend.admit();
    const takeAs = async (change) => {
      backend.advance(60);
      await patient.revise((await patient.store(NORMAL)).recordingId, change);
    };
    const reject = () => takeAs(() => ({ status: "rejected", summary: undefined, rejection: { cause: "Cut short" } }));
    for (let count = 0; count < 4; count++) {
      await takeAs(({ summary }) => ({ summary: { ...summary, kind: "cardiac" } }));
      await reject();
    }
    expect(await stored(patient)).toEqual([]);
    for (let count = 0; count < 3; count++) await reject();
    expect(await stored(patient)).toMatchObject([
      { rule: "poor-quality", summary: expect.stringMatching(/^4 cardiac/) },
    ]);
  });

  it("notices a patient who never measures, by the team's latest policy, and closes that when they do", async () => {
    const patient = await backend.admit();
    await patient.triage();
    await patient.call("PUT", `/v1/teams/${patient.patient.team}/policy`, {
      overrides: { rules: { "missed-readings": { days: 2 } } },
    });
    await patient.wait(47 * 60);
    expect(await stored(patient)).toEqual([]);
    await patient.wait(61);
    expect(await patient.alerts()).toMatchObject([{ rule: "missed-readings" }]);
    await patient.take(NORMAL);
    expect([await patient.alerts(), events(patient)]).toEqual([[], ["opened"]]);
  });
});

describe("a change of enrolment", () => {
  it("takes a moved patient's alerts from the old team at once, and tells the new", async () => {
    const patient = await backend.admit();
    await patient.take(SEVERE);
    await updatePatient(backend.services, patient.patient.id, (current) => ({ ...current, team: "Ward 9" }));
    expect(await patient.alerts()).toEqual([]);
    await patient.triage();
    await patient.wait(16);
    expect((await callApi(await backend.staff({ teams: ["Ward 9"] }), "GET", "/v1/alerts")).items).toMatchObject([
      { team: "Ward 9" },
    ]);
    expect(patient.sent().slice(1)).toMatchObject([
      { team: "Ward 9", event: "moved" },
      { team: "Ward 9", event: "escalated" },
    ]);
  });

  it("closes a discharged patient's warnings and stops their reminders, but keeps and follows up each danger", async () => {
    const patient = await backend.admit();
    const become = (status) =>
      updatePatient(backend.services, patient.patient.id, (current) => ({ ...current, status })).then(() =>
        patient.triage(),
      );
    const states = async () => (await stored(patient)).map(({ rule, status }) => `${rule} ${status}`);
    await patient.take({ systolic: 120, diastolic: 45 });
    await patient.take({ ...NORMAL, pulse: 30 });
    await patient.take(DOUBTFUL);
    await become("discharged");
    await patient.wait(61);
    await patient.wait(60 * 24 * 60);
    expect(await states()).toEqual(["low resolved", "pulse open", "unconfirmed-extreme open"]);
    await become("active");
    expect(await states()).toHaveLength(3);
    await patient.wait(30 * 24 * 60);
    expect((await states()).at(-1)).toBe("missed-readings open");
  });

  it("raises a paused patient's dangers and nothing else, and counts silence from the end of the pause", async () => {
    const patient = await backend.admit();
    await patient.call("PUT", `/v1/patients/${patient.patient.id}/policy`, {
      overrides: { rules: { "missed-readings": { days: 3 } } },
    });
    const paused = { at: "", by: "", until: new Date(backend.now() + 10 * DAY_MS).toISOString() };
    await updatePatient(backend.services, patient.patient.id, (current) => ({ ...current, paused }));
    const rules = async () => (await stored(patient)).map(({ rule }) => rule);
    for (let count = 0; count < 4; count++) await patient.take({ ...NORMAL, verdict: "unreliable" });
    await patient.take(SEVERE);
    await handle(patient, "resolve");
    for (const days of [5, 5, 2]) await patient.wait(days * 24 * 60);
    expect(await rules()).toEqual(["severe"]);
    await patient.wait(25 * 60);
    expect(await rules()).toEqual(["severe", "missed-readings"]);
  });
});

describe("a slow worker", () => {
  it("does not make again a change that a later one has overtaken", async () => {
    const patient = await backend.admit();
    const message = await patient.store(SEVERE);
    const failing = intercept(backend.services, (command, send) =>
      command.input.Item?.sk.startsWith("ALERT#") ? Promise.reject(new Error("injected")) : send(),
    );
    await patient.take({ systolic: 181, diastolic: 100 });
    await expect(triagePatient(failing, message)).rejects.toThrow("injected");
    const stale = await getTriageRecord(backend.services, patient.patient);
    await patient.triage(message);
    await handle(patient, "resolve");
    await flushOutbox(await startWorker(backend.services, patient.patient, true), stale);
    expect(await stored(patient)).toMatchObject([{ status: "resolved" }]);
    expect(events(patient)).toEqual(["opened", "worsened"]);
  });

  it("does not mark as seen a revision that came while it worked", async () => {
    const patient = await backend.admit();
    const message = await patient.store(NORMAL);
    const revisions = [(current) => ({ ...current, revision: 2, summary: { ...current.summary, reported: SEVERE } })];
    const racing = intercept(backend.services, async (command, send) => {
      if (command.input.Item?.sk === "WATCH" && revisions.length > 0) {
        await updateRecording(backend.services, message.recordingId, revisions.pop());
      }
      return send();
    });
    await triagePatient(racing, message);
    await patient.triage(message);
    expect(events(patient)).toEqual(["opened"]);
  });
});
