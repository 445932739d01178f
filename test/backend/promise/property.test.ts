import * as fc from "fast-check";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { startTestBackend } from "../../support/backend/backend.ts";
import { findBrokenClauses } from "./model.ts";
import { play } from "./play.ts";

/** Set these to try more histories than CI does. */
const { PROMISE_SEED = "1", PROMISE_RUNS = "25" } = process.env;

let backend;
beforeAll(async () => {
  backend = await startTestBackend({ manual: true, clock: "2031-03-07T17:00:00Z" });
});
afterAll(() => backend.stop());

const after = fc.constantFrom(0, 2, 7, 20, 45, 70, 200, 300, 800, 1500);
const readingStep = fc.record({
  after,
  value: fc.constantFrom("high", "high", "high", "low", "normal", "normal", "nearHigh", "nearLow", "symptom"),
  fault: fc.constantFrom("none", "none", "none", "error-code", "movement", "unreadable", "lost"),
  slowHours: fc.constantFrom(0, 0, 0, 0, 3, 50, -5),
  retries: fc.constantFrom(0, 0, 0, 1, 4),
});
const staffStep = fc.record({
  after,
  staff: fc.constantFrom(
    "acknowledge",
    "acknowledge",
    "acknowledge",
    "resolve",
    "discard",
    "discard",
    "pause",
    "move",
    "discharge",
  ),
});
const histories = fc.array(fc.oneof({ arbitrary: readingStep, weight: 2 }, { arbitrary: staffStep, weight: 1 }), {
  minLength: 4,
  maxLength: 9,
});

it("keeps the safety promise in made-up histories", { timeout: 30_000 * Number(PROMISE_RUNS) }, async () => {
  let messageCount = 0;
  await fc.assert(
    fc.asyncProperty(histories, async (steps) => {
      const history = await play(backend, steps);
      messageCount += history.messages.length;
      expect(findBrokenClauses(history), JSON.stringify(history)).toEqual([]);
    }),
    { seed: Number(PROMISE_SEED), numRuns: Number(PROMISE_RUNS), endOnFailure: true },
  );
  expect(messageCount).toBeGreaterThan(Number(PROMISE_RUNS));
});

describe("the model", () => {
  const [high, spoiled] = [{ value: "high" }, { value: "high", fault: "movement" }];
  const acknowledge = { staff: "acknowledge" };

  it.each([
    ["trusted", [high], { rules: { severe: { enabled: false } } }],
    ["doubted", [spoiled], { rules: { "unconfirmed-extreme": { retakeMinutes: 65 } } }],
    ["doubted", [spoiled, { value: "nearHigh" }], { rules: { severe: { systolicAbove: 190, diastolicAbove: 125 } } }],
    ["second doubted", [spoiled, { ...spoiled, after: 300 }], { promise: { repeatHours: 4 } }],
    ["no retake could clear it", [{ value: "symptom" }], { rules: { symptom: { enabled: false } } }],
    ["late", [{ ...high, slowHours: 50 }], { promise: { lateMinutes: 40 } }],
    ["unacknowledged", [high], { promise: { reminderHours: 5 } }],
    ["unresolved", [high, acknowledge], { promise: { unresolvedHours: 25 } }],
    ["further danger", [high, acknowledge, { ...high, after: 300 }], { promise: { acknowledgedHours: 6 } }],
    ["false alarm", [spoiled, { value: "normal" }], { countUnverified: false }],
  ])("finds the clause '%s' broken by a policy that breaks it", async (clause, steps, overrides) => {
    expect(findBrokenClauses(await play(backend, steps, overrides))).toContain(clause);
  });

  it("finds the clauses that no policy can break, in a history that is altered to break them", async () => {
    const history = await play(backend, [high, { staff: "discharge" }, { staff: "discard", after: 30 }]);
    const [alert] = history.alerts;
    const brokenBy = (change) => findBrokenClauses({ ...history, ...change });
    expect(brokenBy({})).toEqual([]);
    expect(brokenBy({ alerts: [{ ...alert, resolved: true }] })).toEqual(["stays until resolved"]);
    expect(brokenBy({ messages: [...history.messages, { at: 300, id: alert.id, urgent: true }] })).toEqual([
      "stops escalating",
    ]);
    expect(brokenBy({ readings: [{ ...history.readings[0], advice: undefined }] })).toEqual(["advice"]);
  });
});
