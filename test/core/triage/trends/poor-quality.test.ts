import { describe, expect, it } from "vitest";
import { at, bad, raised, rulesOf } from "../../../support/triage/histories.ts";

describe("poor-quality", () => {
  const run = ["motion", "loose-cuff", "loose-cuff", "talking", "motion"].map((cause, hour) =>
    at(hour, bad({ cause })),
  );

  it("names the commonest cause, once", () => {
    expect(raised(run)).toMatchObject([
      { rule: "poor-quality", figures: { inARow: 4, cause: "loose-cuff" }, discarded: { length: 4 } },
    ]);
  });

  it("is broken by a usable reading, but only of the same kind", () => {
    expect(rulesOf([...run, at(2.5)])).toEqual([]);
    expect(rulesOf([...run, at(2.5, { kind: "cardiac" })])).toEqual(["poor-quality"]);
  });
});
