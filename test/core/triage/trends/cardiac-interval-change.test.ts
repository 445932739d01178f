import { describe, expect, it } from "vitest";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { at, only } from "../../../support/triage/histories.ts";

describe("cardiac-interval-change", () => {
  function chest(of) {
    const { normal } = createRandom(3);
    return Array.from({ length: 45 }, (_, day) => {
      const { pulse = 60, s1 = 0, s2 = 0 } = day >= 25 ? of : {};
      const intervals = { rToS1Ms: normal(50 + s1, 3), rToS2Ms: normal(500 - 2 * pulse + s2, 6) };
      return at(24 * day, { kind: "cardiac", systolic: undefined, diastolic: undefined, pulse, ...intervals });
    });
  }

  it.each([
    [{ s1: 20 }, [/^R to S1 has lengthened/]],
    [{ s2: -40 }, [/^R to S2 has shortened/]],
    [{ pulse: 95 }, []],
    [{ pulse: 85, s2: 50 }, [/^R to S2 has lengthened/]],
  ])("on a change of %o says %o", (change, summaries) => {
    expect(only("cardiac-interval-change", chest(change)).map(({ summary }) => summary)).toEqual(
      summaries.map((pattern) => expect.stringMatching(pattern)),
    );
  });
});
