import { expect, it } from "vitest";
import { createRandom } from "../../../../shared/core/signal/random.ts";
import { DAY_MS } from "../../../../shared/core/time/days.ts";
import { addReading, emptyHistory } from "../../../../shared/core/triage/baseline/history.ts";
import { trackTrend } from "../../../../shared/core/triage/baseline/trend.ts";
import { simulateCohortPatient } from "../../../../shared/simulate/cohort.ts";

const SYSTOLIC = {
  name: "systolic",
  kind: "blood-pressure",
  trust: "pressure",
  of: ({ systolic }) => systolic,
  parameters: { typicalSpread: 8, shift: 15, evidence: 5, learningDays: 14 },
} as const;

it("gives what a new tracker gives, through late readings, resets and changes of policy", () => {
  const { uniform } = createRandom(1);
  const arrivals = simulateCohortPatient({ seed: 5, days: 200, stepMmHg: 20 })
    .map((one, at) => ({
      ...one,
      at: at + (uniform() < 0.1 ? 40 : 0),
      ...(at % 5 === 0 && { verdict: "unverified" as const }),
    }))
    .sort((left, right) => left.at - right.at);
  const policies = [{ countUnverified: false }, { countUnverified: true }];
  const track = trackTrend(SYSTOLIC);
  let history = emptyHistory();
  for (const [at, one] of arrivals.entries()) {
    const day = Math.floor(one.time / DAY_MS);
    history = addReading(history, { ...one, id: String(at), revision: 1, kind: "blood-pressure", day });
    const patient = { history, policy: policies[Number(at % 50 > 0)], resetDay: at % 70 ? undefined : day - 20 };
    expect(JSON.stringify(track(patient))).toBe(JSON.stringify(trackTrend(SYSTOLIC)(patient)));
  }
});
