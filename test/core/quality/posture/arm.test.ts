import * as fc from "fast-check";
import { describe, expect, it } from "vitest";
import { assessPosture, SIMULATED_TOUCH_MODEL } from "../../../../shared/core/quality/posture/analyze.ts";
import { postureDetailsSchema } from "../../../../shared/core/quality/posture/schema.ts";
import { ARM_MOVEMENTS, simulatePosture } from "../../../../shared/simulate/posture/posture.ts";
import { judgeGestures, judgeUnseenSubjects } from "../../../evaluate/posture.evaluate.ts";
import { describeWithData } from "../../../support/with-data.ts";

const MEASURING = { start: 10, end: 30 };
const assess = (events, options?) => assessPosture({ channels: [], touch: { unit: "mm", events } }, MEASURING, options);
const event = (time, contact, phase, x = 50, y = 50) => ({ time, contact, phase, x, y });
const resting = [event(0, 0, "down"), event(0, 1, "down", 80)];

/** Moves at a steady speed along x, from 50 mm. */
function slide(contact, start, end, distanceMm, rateHz = 60) {
  const steps = Math.round((end - start) * rateHz);
  return Array.from({ length: steps + 1 }, (_, step) =>
    event(start + step / rateHz, contact, "move", 50 + (distanceMm * step) / steps),
  );
}

it("has nothing to say without touch or tablet data", () => {
  expect(assessPosture({ channels: [] }, MEASURING)).toEqual({ reasons: [], artifacts: [] });
});

describe("features", () => {
  it.each([30, 240])("are the greatest variance and range of any contact, at %d events a second", (rateHz) => {
    const { features } = assess([...slide(0, 10, 30, 12, rateHz), ...slide(1, 10, 30, 6, rateHz)]).details.arm;
    expect(features).toEqual({
      varianceXMm2: expect.closeTo(12 ** 2 / 12, 1),
      varianceYMm2: 0,
      rangeXMm: 12,
      rangeYMm: 0,
    });
  });

  it("are the same on screens of any density", () => {
    const events = slide(0, 12, 18, 9).map((one) => ({ ...one, y: one.x / 2 }));
    const inPixels = events.map((one) => ({ ...one, x: one.x * 5, y: one.y * 13 }));
    const touch = { unit: "px", pixelsPerInch: { x: 5 * 25.4, y: 13 * 25.4 }, events: inPixels };
    expect(assessPosture({ channels: [], touch }, MEASURING).details).toEqual(assess(events).details);
  });

  it("do not depend on the order of the events in the file", () => {
    const events = [...resting, ...slide(0, 12, 18, 20)];
    expect(assess(events.toReversed())).toEqual(assess(events));
  });
});

describe("a good reading is kept with", () => {
  it.each([
    ["no events", [], "unknown"],
    ["an arm so still that the screen reports nothing more", resting, "still"],
    ["a tap that skids", [...slide(5, 10.1, 10.4, 7), event(10.4, 5, "up")], "unknown"],
    ["a tap beside a resting arm", [...resting, ...slide(5, 11, 11.3, 7), event(11.3, 5, "up")], "still"],
    ["a long press of one finger", [event(8, 0, "down"), event(13, 0, "up")], "still"],
    ["two far-apart events", [event(11, 0, "down"), event(20, 0, "move", 58, 58)], "unknown"],
    ["an id used again elsewhere", [...slide(0, 10, 15, 0), event(15.1, 0, "down", 60), event(25, 0, "up")], "still"],
    [
      "an id that changes hands",
      [...slide(0, 10, 15, 0), ...slide(0, 15.1, 20, 0).map((one) => ({ ...one, x: 120 }))],
      "still",
    ],
    ["one wild position", slide(0, 10, 20, 0).with(99, event(10 + 99 / 60, 0, "move", 0, 0)), "still"],
    ["an end that has no position", [...slide(0, 10, 20, 0), event(20, 0, "up", 0, 0)], "still"],
    ["slides before and after measuring", [...slide(0, 2, 9.9, 40), ...slide(1, 30.1, 35, 40)], "still"],
    ["an arm lifted afterwards", [...resting, event(31, 0, "up"), event(31, 1, "up")], "still"],
    ["an arm that palm rejection cancels", [...resting, event(15, 0, "cancel"), event(15, 1, "cancel")], "still"],
  ])("%s", (_, events, state) => {
    expect(assess(events)).toMatchObject({ reasons: [], artifacts: [], details: { arm: { state } } });
  });
});

describe("movement", () => {
  it.each(ARM_MOVEMENTS)("%s is caught and placed in time", (movement) => {
    const during = movement === "sudden" ? { start: 17, end: 17.3 } : { start: 15, end: 22 };
    const { recording } = simulatePosture({ seed: 3, movement, during, distanceMm: 12 });
    const { reasons, artifacts, details } = assessPosture(recording, MEASURING);
    expect(reasons.map(({ code }) => code)).toEqual(["arm-moved"]);
    expect(details.arm).toMatchObject({ state: "moving", modelTrainedOn: "simulation" });
    expect(artifacts[0].detector).toBe("murthy-touch");
    expect(Math.abs(artifacts[0].start - during.start)).toBeLessThan(1.5);
    expect(Math.abs(artifacts.at(-1).end - during.end)).toBeLessThan(1.5);
    expect(assessPosture(recording, { start: 0, end: 14 }).reasons).toEqual([]);
  });

  it("includes a flick as brief as a tap", () => {
    expect(assess([...slide(0, 15, 15.2, 40), event(15.2, 0, "up")]).details.arm.state).toBe("moving");
  });

  it("includes lifting the arm, which slides nothing", () => {
    const { reasons, artifacts } = assess([...resting, event(15, 0, "up"), event(15.2, 1, "up"), event(19, 0, "down")]);
    expect(reasons[0].message).toMatch(/left the tablet/);
    expect(artifacts).toEqual([{ start: 15.2, end: 19, detector: "arm-lifted" }]);
  });

  it("is judged by a site's model where one is given", () => {
    const touchModel = { ...SIMULATED_TOUCH_MODEL, trainedOn: "site", bias: -0.5 };
    const events = slide(0, 12, 18, 3);
    expect(assess(events).details.arm.state).toBe("still");
    expect(assess(events, { touchModel }).details.arm).toMatchObject({ state: "moving", modelTrainedOn: "site" });
  });
});

describe("where the time of measuring is not known", () => {
  const always = { start: Number.NEGATIVE_INFINITY, end: Number.POSITIVE_INFINITY };
  const assessAll = (events) => assessPosture({ channels: [], touch: { unit: "mm", events } }, always);

  it("lifting the arm at the end does not count", () => {
    expect(assessAll([...resting, event(31, 0, "up"), event(31, 1, "up")]).details.arm.state).toBe("still");
  });

  it("a slide counts, even with a stray time far in the future", () => {
    const events = [...resting, ...slide(0, 12, 18, 20)];
    expect(assessAll(events).artifacts).toMatchObject([{ start: expect.closeTo(12, 0), end: expect.closeTo(18, 0) }]);
    expect(assessAll([...events, event(1.8e12, 0, "up")]).details.arm.state).toBe("moving");
  });
});

it("gives valid details, and artifacts inside the span, for any events", async () => {
  const anyEvent = fc.record({
    time: fc.double({ min: -5, max: 40, noNaN: true }),
    contact: fc.integer({ min: 0, max: 2 }),
    phase: fc.constantFrom("down", "move", "move", "move", "move", "move", "up", "cancel"),
    x: fc.oneof(fc.integer({ min: 0, max: 20 }), fc.double({ min: -1e6, max: 1e6, noNaN: true })),
    y: fc.integer({ min: 0, max: 20 }),
  });
  const property = fc.property(fc.array(anyEvent, { maxLength: 80, size: "max" }), (events) => {
    const { details, artifacts } = assess(events);
    postureDetailsSchema.parse(details);
    return artifacts.every(({ start, end }) => start >= MEASURING.start && start <= end && end <= MEASURING.end);
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});

it("is right on 90% of sessions from simulated subjects that it was not trained on", () => {
  const sessions = judgeUnseenSubjects(7, 30);
  expect(sessions.filter(({ correct }) => correct).length / sessions.length).toBeGreaterThanOrEqual(0.9);
});

describeWithData("real finger gestures", () => {
  it.each([95, 290])("count as moving if they are drags, and only then, on a screen %d mm wide", (widthMm) => {
    const gestures = judgeGestures(widthMm);
    expect(gestures).toHaveLength(24);
    expect(gestures.filter(({ kind, moving }) => moving !== (kind === "drag"))).toEqual([]);
  });
});
