import { expect, it } from "vitest";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { findGrowth } from "../../../../shared/core/triage/baseline/symptom-days.ts";

const daysWhere = (count, isReported) => Array.from({ length: count }, (_, day) => day).filter(isReported);
const grownOn = (days) => days.filter((today, at) => findGrowth(days.slice(0, at + 1), today));

it.each([0, 6, 14, 60])("finds a daily symptom within a week, after %i days of one in three", (usualDays) => {
  const [first] = grownOn(daysWhere(usualDays + 14, (day) => day >= usualDays || day % 3 === 0));
  expect(first - usualDays).toBeGreaterThan(2);
  expect(first - usualDays).toBeLessThan(7);
});

it.each([1, 2, 3, 7])("finds no growth in a symptom that has long come every %i days", (every) => {
  expect(grownOn(daysWhere(200, (day) => day % every === 0)).filter((day) => day > 20)).toEqual([]);
});

it("finds a rare symptom that now comes on most days", () => {
  expect(grownOn(daysWhere(90, (day) => (day < 70 ? day % 10 === 0 : day % 3 > 0)))[0]).toBeLessThan(80);
});

it("seldom takes chance for growth", () => {
  const { uniform } = createRandom(1);
  const years = Array.from({ length: 100 }, () => grownOn(daysWhere(365, () => uniform() < 1 / 3)));
  const spells = years.flatMap((days) => days.filter((day, at) => at === 0 || day - days[at - 1] > 7));
  expect(spells.length / years.length).toBeLessThan(1);
});
