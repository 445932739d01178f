import { mean, median } from "../../../shared/core/signal/statistics.ts";
import { DAY_MS } from "../../../shared/core/time/days.ts";

/** The textbook detector. Its threshold is the least that three clipped days cannot reach. */
const PLAIN = { clipMmHg: 18, slackMmHg: 7.5, thresholdMmHg: 32, learningDays: 14, medianDays: 60 };

/** The peer of `baseline-change`: a two-sided CUSUM of daily mean systolic against a running median. */
export function findChangesByPlainCusum(readings) {
  const usable = readings.filter(({ verdict }) => verdict !== "unreliable");
  const changes = [];
  let past = [];
  let sums = { rise: 0, fall: 0 };
  for (const own of Map.groupBy(usable, ({ time }) => Math.floor(time / DAY_MS)).values()) {
    const value = mean(own.map(({ systolic }) => systolic));
    if (past.length >= PLAIN.learningDays) {
      const residual = Math.max(
        -PLAIN.clipMmHg,
        Math.min(PLAIN.clipMmHg, value - median(past.slice(-PLAIN.medianDays))),
      );
      sums = {
        rise: Math.max(0, sums.rise + residual - PLAIN.slackMmHg),
        fall: Math.max(0, sums.fall - residual - PLAIN.slackMmHg),
      };
    }
    past.push(value);
    const direction = Object.keys(sums).find((side) => sums[side] >= PLAIN.thresholdMmHg);
    if (!direction) continue;
    changes.push({ time: own.at(-1).time, direction });
    [past, sums] = [[], { rise: 0, fall: 0 }];
  }
  return changes;
}
