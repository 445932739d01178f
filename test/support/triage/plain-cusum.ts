import { mean, median } from "../../../shared/core/signal/statistics.ts";
import { DAY_MS } from "../../../shared/core/time/days.ts";

/** The textbook detector. Its threshold is the least that three clipped days cannot reach. */
const PLAIN = { learningDays: 14, medianDays: 60 };
const ON_SYSTOLIC = { sign: "systolic", clip: 18, slack: 7.5, threshold: 32 };
export const ON_PULSE = { sign: "pulse", clip: 24, slack: 10, threshold: 28 };

/** The peer of the rules on change: a two-sided CUSUM of daily means against a running median. */
export function findChangesByPlainCusum(readings, { sign = "systolic", clip, slack, threshold } = ON_SYSTOLIC) {
  const usable = readings.filter(({ verdict }) => verdict !== "unreliable");
  const changes = [];
  let past = [];
  let sums = { rise: 0, fall: 0 };
  for (const own of Map.groupBy(usable, ({ time }) => Math.floor(time / DAY_MS)).values()) {
    const value = mean(own.map((reading) => reading[sign]));
    if (past.length >= PLAIN.learningDays) {
      const residual = Math.max(-clip, Math.min(clip, value - median(past.slice(-PLAIN.medianDays))));
      sums = {
        rise: Math.max(0, sums.rise + residual - slack),
        fall: Math.max(0, sums.fall - residual - slack),
      };
    }
    past.push(value);
    const direction = Object.keys(sums).find((side) => sums[side] >= threshold);
    if (!direction) continue;
    changes.push({ time: own.at(-1).time, direction });
    [past, sums] = [[], { rise: 0, fall: 0 }];
  }
  return changes;
}
