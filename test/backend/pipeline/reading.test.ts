import { expect, it } from "vitest";
import { toIncomingReading } from "../../../shared/backend/pipeline/triage/reading.ts";
import { advance } from "../../../shared/core/triage/machine/advance.ts";
import { discardedFor, storedRecording } from "../../support/backend/api.ts";
import { START, startPatient } from "../../support/triage/histories.ts";

const chestReading = (minutes, fields) =>
  toIncomingReading(storedRecording("0".repeat(20), START + 60_000 * minutes, { kind: "cardiac", ...fields }), {
    timeZone: "UTC",
  });

it("gives the rules the same intervals whether R or S was marked", () => {
  for (const measurements of [
    { rToS1Ms: 70, rToS2Ms: 380, rToQrsMiddleMs: 14 },
    { rToS1Ms: 42, rToS2Ms: 352, rToQrsMiddleMs: -14 },
  ]) {
    expect(chestReading(0, { measurements }).reading).toMatchObject({ rToS1Ms: 56, rToS2Ms: 366 });
  }
});

it.each([
  ["ecg-too-noisy", []],
  ["fast-rhythm", ["unconfirmed-extreme"]],
])("after a pulse of 190 discarded for %s, a normal retake leaves %j", (code, expected) => {
  let state = startPatient();
  const rules = [];
  for (const [minutes, fields] of [
    [0, discardedFor(code, { measurements: { pulse: 190 } })],
    [10, { measurements: { pulse: 70 } }],
    [61],
  ]) {
    const event = fields ? { type: "reading", ...chestReading(minutes, fields) } : { type: "tick" };
    const step = advance(state, event, START + 60_000 * minutes);
    state = step.state;
    rules.push(...step.journal.map(({ standing }) => standing.rule));
  }
  expect(rules).toEqual(expected);
});
