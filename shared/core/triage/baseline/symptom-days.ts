/** Set by hand. */
const GROWTH = {
  /** The latest days are compared with up to `usualDays` before them. A fortnight shows a smaller growth than a week. */
  spansDays: [7, 14],
  usualDays: 90,
  /** One day in three stands in until the patient's own share is known, and weighs as much as three of their days. */
  prior: { reported: 1, days: 3 },
  /** A count is news if chance alone would reach it this seldom, or if it is every day and the usual share is no more than this. */
  chance: 0.003,
  dailyIsNewsUpTo: 2 / 3,
};

export interface Growth {
  /** It was reported on `recent` of the last `ofDays` days. */
  recent: number;
  ofDays: number;
  usualShare: number;
}

/** The binomial chance of `count` or more in `trials`. */
function chanceOfAtLeast(count: number, trials: number, share: number): number {
  let [sum, term] = [0, share ** trials];
  for (let hits = trials; hits >= count; hits--) {
    sum += term;
    term *= (hits / (trials - hits + 1)) * ((1 - share) / share);
  }
  return sum;
}

/** How a symptom has grown more frequent, if it has. `days` are the local days on which it was reported, in order. */
export function findGrowth(days: readonly number[], today: number): Growth | undefined {
  const countBetween = (after: number, last: number): number => days.filter((day) => day > after && day <= last).length;
  for (const ofDays of GROWTH.spansDays) {
    const end = today - ofDays;
    const start = Math.min(end, Math.max(end - GROWTH.usualDays, (days[0] ?? today) - 1));
    const usualShare = (countBetween(start, end) + GROWTH.prior.reported) / (end - start + GROWTH.prior.days);
    const recent = countBetween(end, today);
    const isDaily = recent === ofDays && usualShare <= GROWTH.dailyIsNewsUpTo;
    if (isDaily || chanceOfAtLeast(recent, ofDays, usualShare) <= GROWTH.chance) return { recent, ofDays, usualShare };
  }
  return undefined;
}
