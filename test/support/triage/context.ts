import { DAY_MS } from "../../../shared/core/time/days.ts";
import { addReading, emptyHistory } from "../../../shared/core/triage/baseline/history.ts";
import { DEFAULT_POLICY } from "../../../shared/core/triage/policy.ts";

/** What a rule on many readings knows just after the last of these, with no alert raised. */
export function contextAfter(rows) {
  const readings = rows.map((row, at) => ({
    id: String(at),
    revision: 1,
    kind: "blood-pressure",
    day: Math.floor(row.time / DAY_MS),
    ...row,
  }));
  const times = rows.map(({ time }) => time);
  const history = readings.reduce(addReading, emptyHistory());
  return { now: Math.max(...times), watchedSince: Math.min(...times), policy: DEFAULT_POLICY, history, episodes: [] };
}
