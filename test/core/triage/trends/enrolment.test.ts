import { expect, it } from "vitest";
import { DAY_MS } from "../../../../shared/core/time/days.ts";
import { limitsReview } from "../../../../shared/core/triage/rules/limits-review.ts";
import { measuringWhilePaused } from "../../../../shared/core/triage/rules/measuring-while-paused.ts";
import { contextAfter } from "../../../support/triage/context.ts";
import { at, START } from "../../../support/triage/histories.ts";

it.each([
  [[10, 11, 12], true],
  [[10, 13, 16], true],
  [[10, 14, 18], false],
  [[8, 9, 10, 11], false],
  [[10, 10.1, 10.2, 11], false],
])("with a pause from day 10 and readings on days %j, measuring-while-paused is %s", (days, isRaised) => {
  const context = contextAfter(days.map((day) => at(24 * day + 7, { systolic: 175, diastolic: 112 })));
  const found = measuringWhilePaused.judge({ ...context, pausedSince: START + 10 * DAY_MS }, { days: 3 });
  expect(found).toMatchObject([isRaised ? { summary: expect.stringContaining("175/112") } : { faint: true }]);
  expect(measuringWhilePaused.judge(context, { days: 3 })).toEqual([]);
});

it("finds limits due for review from their date on, and never without one", () => {
  const context = contextAfter([at(0)]);
  const look = (reviewOn) => [
    limitsReview.judge({ ...context, reviewOn }, {}).length,
    limitsReview.dueAt({ ...context, reviewOn }, {}),
  ];
  expect([undefined, START + 1, START].map(look)).toEqual([
    [0, Infinity],
    [0, START + 1],
    [1, Infinity],
  ]);
});
