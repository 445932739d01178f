import { randomBytes } from "node:crypto";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { callApi } from "../../../cli/client.ts";
import { startTestBackend } from "../../support/backend/backend.ts";
import { startStory } from "../../support/backend/story.ts";

let backend;
let story;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: "2031-03-07T08:00:00Z" });
});
beforeEach(async () => {
  story = await startStory(backend);
});
afterEach(() => story.end());
afterAll(() => backend.stop());

const DAY = 1440;
const UNCONFIRMED = "unconfirmed-extreme warning";
const pressure = (systolic, diastolic, more?) => ({ systolic, diastolic, pulse: 70, ...more });
const doubted = (systolic, diastolic) => pressure(systolic, diastolic, { flags: ["body-movement"] });

describe("a device's time", () => {
  it("lets no import clear a danger from a slow clock", async () => {
    const readings = Array.from({ length: 10 }, (_, day) => ({
      reported: pressure(124, 78),
      recordedAt: story.stamp((day - 10) * DAY),
    }));
    await callApi(story.device, "POST", "/v1/imports", { readings });
    await story.post(pressure(214, 127), -60 * DAY);
    await story.wait(30);
    expect(await story.sent("severe")).toEqual(["severe urgent"]);
  });

  it.each([
    [pressure(214, 127), "severe urgent"],
    [doubted(214, 127), UNCONFIRMED],
  ])("lets no reading from before the clock was set back clear %j", async (reported, expected) => {
    for (let day = 0; day < 3; day++) await story.post(pressure(124, 78)).then(() => story.wait(DAY));
    await story.post(reported, -200 * DAY);
    await story.wait(30);
    expect(await story.sent()).toEqual([expected]);
  });

  it("lets no reading that came first clear another cuff's danger", async () => {
    await story.post(pressure(128, 80));
    await story.wait(10);
    await story.post(doubted(78, 46), -60, await story.addDevice());
    await story.wait(61);
    expect(await story.sent()).toEqual([UNCONFIRMED]);
  });

  it.each([
    [0, [UNCONFIRMED]],
    [1, []],
  ])(
    "takes an undated reading %i minutes after a danger for its retake only if it is provably later",
    async (minutes, expected) => {
      await story.send({ reported: doubted(221, 128) });
      await story.wait(minutes);
      await story.send({ reported: pressure(131, 82) });
      await story.wait(61);
      expect(await story.sent()).toEqual(expected);
    },
  );

  it.each([
    [60, []],
    [61, [UNCONFIRMED]],
  ])(
    "takes a reading of the same sync, stamped %i minutes later, for a retake only within the hour",
    async (minutes, expected) => {
      await story.post(pressure(131, 82), minutes - 300);
      await story.post(doubted(221, 128), -300);
      await story.wait(61);
      expect(await story.sent()).toEqual(expected);
    },
  );

  it.each(["oldest", "newest"])("makes one warning of a long backlog that ends well, sent %s first", async (order) => {
    const backlog = Array.from({ length: 50 }, (_, at) => [pressure(at < 20 ? 185 + at : 124, 84), (at - 50) * 1000]);
    for (const [reported, minutes] of order === "oldest" ? backlog : backlog.toReversed())
      await story.post(reported, minutes);
    await story.wait(120);
    const [alert, ...others] = await story.alerts("severe");
    expect([alert, others]).toMatchObject([{ severity: "warning", worst: { systolic: 204 } }, []]);
    expect(story.told().filter(({ id }) => id === alert.id)).toEqual([
      { id: alert.id, severity: "warning", minute: 28 },
    ]);
  });

  it("makes one alert of a backlog of symptoms, and does not advise as if they were now", async () => {
    for (let day = 8; day > 0; day--) {
      const answer = await story.send({ symptoms: ["breathless"], recordedAt: story.stamp(-3 * day * DAY) });
      expect(answer).toMatchObject({ adviceCode: "past", advice: expect.stringContaining("earlier day") });
    }
    await story.wait(14);
    expect([await story.sent(), story.told().length]).toEqual([["symptom urgent"], 1]);
  });
});

describe("a monitor's average", () => {
  it.each([
    ["a part that was cleared", [doubted(190, 100), pressure(165, 95)]],
    ["the spouse's reading", [pressure(184, 100, { user: 2 }), pressure(160, 95, { user: 1 })]],
  ])("is not explained by %s", async (_, parts) => {
    const monitor = await story.addDevice({ user: 1 });
    for (const part of parts) await story.post(part, 0, monitor).then(() => story.wait(1));
    await story.post(pressure(215, 125, { average: true, user: 1 }), 0, monitor);
    await story.wait(61);
    expect(await story.sent("unconfirmed-extreme")).toEqual([UNCONFIRMED]);
  });

  it("makes no alert beside that of its parts, though it arrives first", async () => {
    await story.post(pressure(200, 115, { average: true }));
    await story.wait(0);
    await story.post(pressure(205, 118), -2);
    await story.post(pressure(195, 112), -1);
    await story.wait(61);
    expect((await story.alerts()).map(({ rule }) => rule)).toEqual(["severe"]);
  });
});

describe("an obligation", () => {
  it.each([
    ["the preset ends", () => story.setLimits({})],
    ["the patient changes team", () => story.move()],
    ["its rule is switched off", () => story.setLimits({ rules: { severe: { enabled: false } } })],
  ])("stands when %s", async (_, change) => {
    await story.setLimits({ preset: "pregnancy" });
    await story.post(doubted(176, 114));
    await story.wait(10);
    await change();
    await story.wait(51);
    expect(await story.sent()).toEqual([UNCONFIRMED]);
  });

  it("is judged by the limits at its receipt, though they change while it is in the queue", async () => {
    await story.setLimits({ preset: "pregnancy" });
    await story.post(pressure(176, 114));
    backend.advance(5);
    await story.setLimits({});
    await story.wait(1);
    expect(await story.sent("severe")).toEqual(["severe urgent"]);
  });

  it("is back when its retake is discarded two days later", async () => {
    await story.post(doubted(221, 128));
    await story.wait(5);
    const retake = await story.post(pressure(131, 82));
    await story.wait(2 * DAY);
    expect(await story.sent()).toEqual([]);
    await story.overrule(retake);
    await story.wait(1);
    expect(await story.sent()).toEqual([UNCONFIRMED]);
  });

  it("is not put off by a revision", async () => {
    const reading = await story.post(pressure(184, 100, { user: 2 }), 0, await story.addDevice({ user: 1 }));
    await story.wait(50);
    await story.overrule(reading, "reliable");
    await story.wait(10);
    expect(story.told()).toMatchObject([{ minute: 60 }]);
  });

  it("goes to an urgent address where there is no other, and to one that appears later", async () => {
    const [onlyUrgent, nobody] = [await startStory(backend, { severity: "urgent" }), story];
    const { items } = await nobody.admin("GET", `/v1/subscriptions?team=${nobody.patient.team}`);
    for (const one of [onlyUrgent, nobody]) await one.post(doubted(238, 141));
    await story.wait(58);
    await nobody.admin("DELETE", `/v1/subscriptions/${items[0].id}`);
    await story.wait(4);
    const added = await backend.listen(nobody.patient.team);
    await story.wait(120);
    expect([onlyUrgent.told().length, added().length]).toEqual([1, 1]);
    await onlyUrgent.end();
  });

  it("is kept after any number of long diary entries", async () => {
    const diary = () => Array.from({ length: 20 }, () => randomBytes(250).toString("hex"));
    for (let count = 0; count < 45; count++) {
      await story.send({ reported: doubted(200 + count, 110), symptoms: diary() });
      await story.wait(1);
    }
    await story.send({ symptoms: ["chest-pain"] });
    await story.wait(1);
    expect(await story.sent("symptom", "patient-note")).toEqual(["patient-note warning", "symptom urgent"]);
  });
});

describe("a request that is refused, or never followed by its file", () => {
  const refuse = async (path, body) => {
    const headers = { authorization: `Bearer ${story.device.token}` };
    expect((await fetch(story.device.url + path, { method: "POST", headers, body })).status).toBe(400);
  };
  const log = (rows) =>
    JSON.stringify({ readings: rows.map(([minutes, reported]) => ({ recordedAt: story.stamp(minutes), reported })) });

  it.each([
    [-20, [UNCONFIRMED]],
    [-90 * DAY, []],
  ])("reads each reading of an import that is cut short, with its time of %i minutes", async (minutes, expected) => {
    const rows = [120, 226, 125].map((systolic, at) => [minutes + at, pressure(systolic, 85)]);
    await refuse("/v1/imports", log(rows).slice(0, -9));
    await story.wait(61);
    expect(await story.sent()).toEqual(expected);
  });

  it("keeps the gravest of each kind among more dangers than it stores", async () => {
    const values = [pressure(60, 35), pressure(250, 140), ...Array(26).fill(pressure(183, 100))];
    await refuse("/v1/imports", log(values.map((reported, at) => [10 * at - 300, reported])));
    await story.wait(61);
    const alerts = await story.alerts("unconfirmed-extreme");
    expect(alerts.map(({ worst }) => worst.systolic)).toEqual([250, 60]);
  });

  it.each([
    [doubted(200, 110), []],
    [doubted(204, 110), ["unconfirmed-extreme urgent"]],
  ])("is no second danger beside its own correction: %j", async (corrected, expected) => {
    await refuse("/v1/readings", JSON.stringify({ reported: doubted(200, 110), channels: [{}] }));
    await story.wait(0.5);
    await story.post(corrected);
    await story.wait(2);
    await story.post(pressure(120, 80));
    await story.wait(61);
    expect(await story.sent()).toEqual(expected);
  });

  it("makes one alert with the same undated numbers when they are posted", async () => {
    const hints = { reported: pressure(200, 110) };
    await callApi(story.device, "POST", "/v1/recordings", { sha256: "a".repeat(64), bytes: 9, hints });
    await story.send(hints);
    await story.wait(61);
    expect(await story.sent()).toEqual(["severe urgent"]);
  });

  it("finds a symptom at the end of a very long diary", async () => {
    await refuse("/v1/readings", JSON.stringify({ symptoms: [`${"Tea and toast. ".repeat(6000)}Then I fainted`] }));
    await story.wait(1);
    expect(await story.sent("symptom")).toEqual(["symptom urgent"]);
  });
});

it("lets no earlier reading clear a danger when `sentAt` shows that the clock was set back", async () => {
  await story.send({ reported: pressure(120, 80), recordedAt: story.stamp(30), sentAt: story.stamp(30) });
  await story.wait(5);
  await story.send({ reported: doubted(220, 130), recordedAt: story.stamp(), sentAt: story.stamp() });
  await story.wait(61);
  expect(await story.sent()).toEqual([UNCONFIRMED]);
});

it("takes no average whose parts were told for a first doubted danger", async () => {
  for (const systolic of [200, 201]) {
    await story.post(pressure(systolic, 115, { average: true }));
    await story.wait(0);
    await story.post(pressure(systolic - 2, 115), -2);
    await story.post(pressure(systolic + 2, 115), -1);
    await story.wait(61);
  }
  expect(await story.sent("severe", "unconfirmed-extreme")).toEqual(["severe urgent"]);
});

it("withdraws both alerts of a doubted reading that was passed and then discarded", async () => {
  const reading = await story.post(doubted(220, 130));
  await story.wait(61);
  await story.overrule(reading, "reliable");
  await story.wait(1);
  await story.overrule(reading);
  expect((await story.alerts()).map(({ withdrawn }) => withdrawn)).toEqual([true, true]);
});
