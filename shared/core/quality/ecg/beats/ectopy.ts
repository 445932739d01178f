import { differences, median } from "../../../signal/statistics.ts";
import type { RPeak } from "./r-peaks.ts";

/** Set by hand against the cardiologists' beat labels in `mitdb`. */
export const ECTOPY = {
  /** A beat is premature when its interval is under this share of the one before, and of those around. */
  prematureShare: 0.82,
  /** "Those around" are twice this many either side, of which this share must be longer; in bigeminy half are. */
  neighbours: 6,
  longerShare: 0.4,
  /** Where intervals typically repeat no better than this, as in atrial fibrillation, no beat is due and none is early. */
  erraticShare: 0.06,
  /** A beat near the usual shape is still another if the network takes it for ventricular, and it comes this early. */
  earlyShare: 0.93,
} as const;

/** How far each interval is from repeating the last, the last but one (bigeminy) or the last but two (trigeminy). */
function isErratic(intervals: readonly number[]): boolean {
  return [1, 2, 3].every(
    (lag) =>
      median(intervals.slice(lag).map((interval, index) => Math.abs(interval / intervals[index] - 1))) >
      ECTOPY.erraticShare,
  );
}

/** For each beat, whether it is of another shape than the usual one, or premature. */
export function findEctopy(peaks: readonly RPeak[]): boolean[] {
  const { neighbours, prematureShare } = ECTOPY;
  const intervals = differences(peaks.map(({ time }) => time));
  // Where a pacemaker sets the rhythm, its beats are the rhythm, however they fuse with the heart's own.
  const isMostlyPaced = peaks.filter(({ complex }) => complex.paced).length > peaks.length / 2;
  const ectopic: boolean[] = [];
  let dueSeconds = intervals[0];
  for (const [index, { usual, complex }] of peaks.entries()) {
    const interval = intervals[index - 1];
    const odd = !usual || (complex.ventricular > 0.5 && interval < ECTOPY.earlyShare * dueSeconds);
    let premature = false;
    if (interval < prematureShare * dueSeconds) {
      const around = intervals.slice(Math.max(0, index - 1 - 2 * neighbours), index + 2 * neighbours);
      const longer = around.filter((other) => interval < prematureShare * other).length;
      premature = longer > ECTOPY.longerShare * around.length && !isErratic(around);
    }
    if (index > 0 && !premature) dueSeconds = interval;
    ectopic.push((odd || premature) && !(isMostlyPaced && complex.paced));
  }
  return ectopic;
}
