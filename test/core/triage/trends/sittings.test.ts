import { expect, it } from "vitest";
import { MINUTE_MS } from "../../../../shared/core/time/days.ts";
import { groupSittings, meanOfSittings } from "../../../../shared/core/triage/baseline/sittings.ts";

const takenAt = (minutes, value?) => ({ time: minutes * MINUTE_MS, value });

it.each([
  [[], []],
  [[0, 15], [2]],
  [
    [0, 15.1],
    [1, 1],
  ],
  [[0, 10, 20, 30], [4]],
  [
    [721, 2, 720, 0, 1],
    [3, 2],
  ],
  [
    [0, 15, 30, 45, 60, 75, 90],
    [5, 2],
  ],
])("groups readings at minutes %j into sittings of %j", (minutes, sizes) => {
  expect(groupSittings(minutes.map((minute) => takenAt(minute))).map(({ length }) => length)).toEqual(sizes);
});

it("counts each sitting once in a mean, and passes over missing values", () => {
  const readings = [takenAt(0, 170), takenAt(1, 160), takenAt(2, 150), takenAt(3), takenAt(600, 120), takenAt(900)];
  expect(meanOfSittings(readings, ({ value }) => value)).toBe(140);
});
