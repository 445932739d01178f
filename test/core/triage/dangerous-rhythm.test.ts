import { expect, it } from "vitest";
import { project } from "../../../shared/core/triage/alerts/projection.ts";
import { advance } from "../../../shared/core/triage/machine/advance.ts";
import { at, raised, START, startPatient } from "../../support/triage/histories.ts";

const CHEST = { kind: "cardiac", systolic: undefined, diastolic: undefined };
const stretch = (rate, start, end) => ({ kind: rate < 60 ? "slow" : "fast", rate, start, end });
const told = (events, overrides?) =>
  raised([at(0, { ...CHEST, events })], overrides).map(({ rule, severity }) => `${rule} ${severity}`);

it.each([
  [[stretch(40, 0, 500), stretch(26, 500, 800), stretch(40, 800, 1200)], "urgent"],
  [[stretch(190, 60, 240)], "urgent"],
  [[stretch(35, 0, 30)], "urgent"],
  [[stretch(30, 0, 18), stretch(22, 20, 35)], "urgent"],
  [[stretch(30, 0, 18), stretch(30, 60, 78)], "warning"],
  [[stretch(36, 0, 600)], "warning"],
  [[stretch(169, 0, 600)], "warning"],
  [
    [...Array.from({ length: 200 }, (_, at) => stretch(42, 400 * at, 400 * at + 300)), stretch(26, 80_000, 80_040)],
    "urgent",
  ],
])("judges slow and fast stretches by their rate and length (%#)", (events, severity) => {
  expect(told(events)).toEqual([`dangerous-rhythm ${severity}`]);
});

it("goes by the patient's own pulse limits for a milder stretch", () => {
  const own = { rules: { pulse: { atMost: 35, atLeast: 160 } } };
  expect(told([stretch(38, 0, 600), stretch(145, 700, 1500)], own)).toEqual([]);
});

it("tells of an event that a witness doubts at once, as unconfirmed", () => {
  const [alert] = raised([
    at(0, { ...CHEST, events: [{ kind: "fibrillation", start: 3, end: 20, doubtedBy: "acceleration" }] }),
  ]);
  expect(alert).toMatchObject({ rule: "unconfirmed-extreme", time: "2026-01-01T00:00:00.000Z" });
});

/** The alert after files that start at these seconds, and how many findings it took. */
function followFiles(...files) {
  let [state, alert, findings] = [startPatient(), undefined, 0];
  for (const [seconds, events] of files) {
    const time = START + 1000 * seconds;
    const reading = {
      ...at(0, CHEST),
      id: `${seconds}`,
      revision: 1,
      time,
      day: 0,
      events,
      receipt: { deviceId: "patch", at: time },
    };
    const outcome = advance(state, { type: "reading", reading, receivedAt: time }, time);
    state = outcome.state;
    findings += outcome.journal.length;
    for (const entry of outcome.journal) ({ alert } = project(alert, entry));
  }
  return { alert, findings };
}

it("counts an event once where two files overlap, and loses none beside it", () => {
  const pause = (start) => ({ kind: "pause", start, end: start + 5 });
  expect(followFiles([0, [pause(570)]], [540, [pause(30.4)]]).findings).toBe(1);
  expect(followFiles([0, [pause(570)]], [540, [pause(30.4), pause(50)]]).findings).toBe(2);
});

it("keeps fibrillation in the headline after a pause", () => {
  const { alert } = followFiles(
    [0, [{ kind: "fibrillation", start: 1, end: 9 }]],
    [600, [{ kind: "pause", start: 1, end: 19 }]],
  );
  expect(alert).toMatchObject({
    summary: expect.stringContaining("fibrillation"),
    events: [{}, { summary: expect.stringContaining("pause") }],
  });
});
