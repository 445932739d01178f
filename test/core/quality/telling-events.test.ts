import { expect, it } from "vitest";
import { selectTellingEvents } from "../../../shared/core/quality/telling-events.ts";

const repeat = (length, event, seconds, from = 0) =>
  Array.from({ length }, (_, at) => ({ ...event, start: from + 100 * at, end: from + 100 * at + seconds }));

it("keeps a few events as they are", () => {
  const events = [...repeat(3, { kind: "pause" }, 4), ...repeat(3, { kind: "slow", rate: 40 }, 20, 500)];
  expect(selectTellingEvents(events)).toEqual(events);
});

it.each([
  ["fast", 200, 175, 135],
  ["slow", 25, 33, 42],
])("keeps one dangerous %s stretch among briefer, more extreme ones and longer, milder ones", (kind, ...rates) => {
  const [brief, [dangerous], mild] = [
    repeat(400, { kind, rate: rates[0] }, 6),
    repeat(1, { kind, rate: rates[1] }, 40, 50),
    repeat(400, { kind, rate: rates[2] }, 90, 40_000),
  ];
  const kept = selectTellingEvents([...brief, dangerous, ...mild]);
  expect(kept).toContain(dangerous);
  expect(kept.length).toBeLessThan(100);
});

it("lets no doubted events crowd out one that stands", () => {
  const [stands] = repeat(1, { kind: "pause" }, 3, 50);
  expect(selectTellingEvents([...repeat(200, { kind: "pause", doubtedBy: "sound" }, 9), stands])).toContain(stands);
});
