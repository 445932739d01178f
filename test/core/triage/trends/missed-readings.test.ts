import { expect, it } from "vitest";
import { HOUR_MS } from "../../../../shared/core/time/days.ts";
import { at, raised, START } from "../../../support/triage/histories.ts";

it("raises missed-readings once for each silence, at the moment that it is due", () => {
  expect(
    raised([at(0), at(71), at(500), at(600)]).map(({ rule, time }) => [rule, (Date.parse(time) - START) / HOUR_MS]),
  ).toEqual([
    ["missed-readings", 143],
    ["missed-readings", 572],
  ]);
});
