import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { startTestBackend } from "../../support/backend/backend.ts";
import { startStory } from "../../support/backend/story.ts";

let backend;
let story;
beforeAll(async () => {
  // A Friday.
  backend = await startTestBackend({ manual: true, clock: "2031-03-07T08:00:00Z" });
});
beforeEach(async () => {
  story = await startStory(backend);
});
afterEach(() => story.end());
afterAll(() => backend.stop());

const pressure = (systolic, diastolic, more?) => ({ systolic, diastolic, pulse: 70, ...more });
const theAlert = async (...rules) => (await story.alerts(...rules)).at(-1);
const countUrgent = async () => (await story.call("GET", "/v1/urgent")).count;

it("holds reminders until the team is back, sends them as one, and tells the patient that the team is away", async () => {
  const hours = { timeZone: "Europe/London", days: ["mon", "tue", "wed", "thu", "fri"], from: "08:30", to: "17:30" };
  await story.call("PUT", `/v1/teams/${story.patient.team}/policy`, { overrides: { hours } });
  await expect(story.setLimits({ hours })).rejects.toThrow(/^400.*team/);
  await story.wait(10 * 60);
  expect((await story.post(pressure(190, 100, { pulse: 35 }))).advice).toMatch(/very high.*team is away/);
  await story.wait(24 * 60);
  await story.post(pressure(230, 100));
  await story.wait(39 * 60);
  expect(story.messages().map(({ time, alerts }) => `${time.slice(8, 16)} ${alerts.length}`)).toEqual([
    "07T18:00 1",
    "07T18:00 1",
    "08T18:00 1",
    "10T08:30 2",
  ]);
});

describe("a clinician's verdict", () => {
  it("withdraws no symptom", async () => {
    const reading = await story.send({
      reported: pressure(120, 80, { flags: ["body-movement"] }),
      symptoms: ["chest-pain"],
    });
    await story.wait(1);
    await story.overrule(reading);
    await story.wait(15);
    expect([(await theAlert()).withdrawn, story.told().length, await countUrgent()]).toEqual([undefined, 2, 1]);
  });

  it("withdraws an alert, which then pages no team, and is back when the verdict is undone", async () => {
    const reading = await story.post(pressure(200, 120));
    await story.wait(1);
    await story.overrule(reading);
    await story.move();
    await story.wait(60);
    const withdrawn = await theAlert();
    expect(withdrawn.events).toContainEqual(
      expect.objectContaining({ type: "withdrawn", by: "tester", note: "Was talking" }),
    );
    expect([await countUrgent(), story.toldOtherTeam()]).toEqual([0, []]);
    await story.overrule(reading, "reliable");
    await story.wait(1);
    expect((await story.alerts()).map(({ id, withdrawn }) => [id, withdrawn])).toEqual([[withdrawn.id, undefined]]);
    expect([await countUrgent(), story.toldOtherTeam().length]).toEqual([1, 1]);
  });

  it("changes no advice that was given, and neither does a policy", async () => {
    const [mild, severe] = [await story.post(pressure(161, 100)), await story.post(pressure(200, 120), -1)];
    await story.wait(10);
    await story.setLimits({ preset: "pregnancy", advice: { high: "Ring the ward." } });
    await story.overrule(severe);
    await story.wait(1);
    const adviceOn = async ({ id }) => (await story.call("GET", `/v1/recordings/${id}`)).advice;
    expect([await adviceOn(mild), await adviceOn(severe), severe.adviceCode]).toEqual([
      undefined,
      severe.advice,
      "high",
    ]);
  });
});

describe("an alert's version", () => {
  it.each(["version", "lastSeenAt"])(
    "makes a stale %s a conflict, though the new reading is stamped earlier",
    async (field) => {
      await story.post(pressure(184, 100));
      const seen = await theAlert();
      await story.post(pressure(245, 140), -4);
      const current = await theAlert("severe");
      await expect(story.answer(seen, "resolve", { [field]: seen[field] })).rejects.toThrow(/^409/);
      for (const _retry of [1, 2])
        expect((await story.answer(seen, "resolve", { [field]: current[field] })).status).toBe("resolved");
    },
  );

  it("rises at a reminder, which makes no acknowledgement stale", async () => {
    await story.post(pressure(184, 100));
    const seen = await theAlert();
    await story.wait(16);
    expect((await theAlert()).version).toBeGreaterThan(seen.version);
    expect((await story.answer(seen, "acknowledge", { version: seen.version })).status).toBe("acknowledged");
  });
});

describe("the journal", () => {
  it("keeps the numbers of each moment, and the gravest in the headline", async () => {
    await story.send({ reported: pressure(184, 100), symptoms: ["chest-pain"] });
    await story.wait(5);
    await story.send({ reported: pressure(225, 130), symptoms: ["severe-headache"] });
    expect((await theAlert("symptom")).summary).toMatch(/chest pain/);
    const { items } = await story.call("GET", `${story.path}/timeline`);
    const entries = items
      .filter(({ alert }) => alert?.rule === "severe")
      .map(({ event, alert }) => `${event} ${alert.summary}`);
    expect(entries).toEqual([expect.stringMatching(/^worsened.*225\/130/), expect.stringMatching(/^opened.*184\/100/)]);
  });

  it("keeps every note, and counts reminders up", async () => {
    await story.post(pressure(184, 100));
    const alert = await theAlert();
    await story.wait(80);
    const notes = Array.from({ length: 25 }, (_, at) => (at % 2 ? "Left voicemail" : "No answer"));
    for (const note of notes) await story.answer(alert, "acknowledge", { note });
    const { events } = await story.answer(alert, "acknowledge", { note: notes.at(-1) });
    expect(events).toMatchObject([
      { type: "opened" },
      { type: "escalated", count: 2 },
      ...notes.map((note) => ({ note })),
    ]);
    const { items } = await story.call("GET", `${story.path}/timeline?limit=100`);
    expect([items.filter(({ text }) => text).length, (await theAlert()).events.length]).toEqual([25, 20]);
  });
});

it("has a person read what the patient wrote, in one alert at a time", async () => {
  await story.send({ symptoms: ["I don't have chest pain"] });
  await story.send({ symptoms: ["Coughing up blood"] });
  await story.answer(await theAlert(), "acknowledge");
  await story.wait(11);
  await story.send({ symptoms: ["My left calf is hot"] });
  await story.wait(11);
  expect(await story.alerts()).toMatchObject([
    {
      rule: "patient-note",
      status: "open",
      readings: [{ symptoms: ["Coughing up blood"] }, { symptoms: ["My left calf is hot"] }],
    },
  ]);
  expect(story.told().at(-1).minute).toBeGreaterThan(11);
});

it("brings a patient's limits back for review on their day, until they are set again", async () => {
  const reviewOn = story.stamp(2 * 1440).slice(0, 10);
  expect(await story.setLimits({ rules: { pulse: { atMost: 35 } } }, { reviewOn })).toMatchObject({ reviewOn });
  await story.wait(2 * 1440);
  expect((await theAlert("limits-review")).status).toBe("open");
  await story.setLimits({ rules: { pulse: { atMost: 35 } } });
  expect((await theAlert("limits-review")).status).toBe("resolved");
});

it.each([
  ["symptom", { symptoms: ["swelling"] }, { reported: pressure(146, 94) }],
  ["pressure", { reported: pressure(134, 92) }, { symptoms: ["headache"] }],
])(
  "gives urgent advice in pregnancy for a symptom and a pressure sent apart, the %s first",
  async (_, first, second) => {
    await story.setLimits({ preset: "pregnancy" });
    await story.send({ ...first, recordedAt: story.stamp() });
    await story.wait(5);
    const { id, advice } = await story.send({ ...second, recordedAt: story.stamp() });
    expect(advice).toMatch(/need urgent care/);
    await story.wait(1);
    expect(await story.sent("symptom")).toContain("symptom urgent");
    expect((await story.call("GET", `/v1/recordings/${id}`)).advice).toBe(advice);
  },
);
