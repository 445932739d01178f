import { clamp, median, robustDeviation } from "../../signal/statistics.ts";
import { DAY_MS, HOUR_MS, MINUTE_MS } from "../../time/days.ts";
import { usableDays } from "../baseline/history.ts";
import { MEASURES, towardsDanger } from "../measures.ts";
import { isUsable, type Receipt, type TriageReading } from "../reading.ts";
import { isAverage, isWellInside } from "../rules/dangers.ts";
import type { Bound, RuleContext } from "../rules/rule.ts";

/** What one reading can prove about another. Only the backend's clock is trusted. */

/** The readings of one sync can arrive in any order, and this far apart. */
export const SYNC_MS = 15 * MINUTE_MS;

/** No measurement is quicker. Stamps closer than this were put on a monitor's memory as it was read out, in any order. */
const MEASURING_MS = 20_000;

/** Set by hand. */
const USUAL = {
  /** What is usual is learned from the days with readings before the danger's. */
  days: { fewest: 3, most: 28 },
  /** The usual range is one standard deviation of those days about their median, kept within these widths. */
  width: { least: 5, most: 10 },
} as const;

type Context = Pick<RuleContext, "history" | "policy">;

const sharesDevice = (left?: Receipt, right?: Receipt): boolean =>
  Boolean(left && right && left.deviceId === right.deviceId && left.imported === right.imported);

export function isSameSync(left?: Receipt, right?: Receipt): boolean {
  return sharesDevice(left, right) && Math.abs((left?.at ?? 0) - (right?.at ?? 0)) <= SYNC_MS;
}

/** Whether it is undated, or stamped close to its arrival. A stamp that is plausible has been corrected for skew. */
export function isFresh({ receipt, clock, time }: TriageReading): boolean {
  if (!receipt || receipt.imported || clock === "implausible") return false;
  return Math.abs(receipt.at - (clock ? (receipt.stamp ?? receipt.at) : time)) <= SYNC_MS;
}

/** A clock that shows the New Year of a year long past may restart at each power-on, so it orders nothing. */
function readStamp({ receipt, clock }: TriageReading): number {
  const stamp = receipt?.stamp ?? Number.NaN;
  const newYear = Date.UTC(new Date(stamp + DAY_MS).getUTCFullYear());
  return clock === "implausible" && Math.abs(stamp - newYear) < DAY_MS ? Number.NaN : stamp;
}

/** How much later the device stamped one reading than another. NaN unless one device stamped both. */
function stampedLaterBy(later: TriageReading, earlier: TriageReading): number {
  return sharesDevice(later.receipt, earlier.receipt) ? readStamp(later) - readStamp(earlier) : Number.NaN;
}

/** Whether a reading is provably later than a danger. */
export function isRetake(reading: TriageReading, danger: TriageReading): boolean {
  if (!reading.receipt || reading.receipt.imported) return false;
  const arrivedLaterBy = reading.receipt.at - (danger.receipt?.at ?? danger.time);
  const laterBy = stampedLaterBy(reading, danger);
  // The corrected times show a clock that was set back between the two.
  const cameFirst = arrivedLaterBy <= 0 && !reading.clock && !danger.clock && reading.time < danger.time;
  if (laterBy >= MEASURING_MS && laterBy <= HOUR_MS && arrivedLaterBy >= -SYNC_MS && !cameFirst) return true;
  return isFresh(reading) && arrivedLaterBy >= MINUTE_MS && !(laterBy < 0);
}

/** Whether a reading came in the same sync as a danger, and was stamped later. That may be false, so it never clears. */
export function followsInSync(reading: TriageReading, danger: TriageReading): boolean {
  return isSameSync(reading.receipt, danger.receipt) && stampedLaterBy(reading, danger) >= MEASURING_MS;
}

function isUsualForPatient(
  value: number,
  { side, sign }: Bound,
  { history, policy }: Context,
  beforeDay: number,
): boolean {
  const dailyMedians = Object.values(history).flatMap((series) =>
    usableDays(series, policy)
      .filter(({ day }) => day < beforeDay)
      .slice(-USUAL.days.most)
      .map(({ readings }) => readings.flatMap((reading) => reading[sign] ?? []))
      .filter((values) => values.length > 0)
      .map((values) => median(values)),
  );
  if (dailyMedians.length < USUAL.days.fewest) return false;
  const width = clamp(robustDeviation(dailyMedians), USUAL.width.least, USUAL.width.most);
  return towardsDanger(side, value, median(dailyMedians)) <= width;
}

/** Whether a reading is this patient's own usable measurement, and well inside the limits or inside them and usual. */
export function isReassuring(reading: TriageReading, bounds: readonly Bound[], day: number, context: Context): boolean {
  if (reading.excluded || reading.pending || isAverage(reading) || bounds.length === 0) return false;
  return bounds.every((bound) => {
    const value = reading[bound.sign];
    if (value === undefined || !isUsable(reading, context.policy, MEASURES[bound.sign].trust)) return false;
    const isInside = towardsDanger(bound.side, value, bound.limit) < 0;
    return isWellInside(value, bound) || (isInside && isUsualForPatient(value, bound, context, day));
  });
}
