import type { LogEntry } from "../entries.ts";

/** An entry, with whether its own row gave a date or a clock time. */
export interface PlacedEntry {
  entry: LogEntry;
  isDated: boolean;
}

const SIGNS = ["systolic", "diastolic", "pulse"] as const;
/** A spreadsheet rounds a mean, and a person may cut its fraction off. */
const ROUNDING = { down: 1, up: 0.5 };

/** Set by hand: a sheet may have a mean under each day's four readings. */
const LEAST_SHARE = 0.25;

/** The statistics that a sheet may show of some of its rows. */
class Tally {
  readonly #signs = SIGNS.map(() => ({ count: 0, sum: 0, least: Infinity, most: -Infinity }));

  add(entry: LogEntry): void {
    for (const [at, tally] of this.#signs.entries()) {
      const value = entry[SIGNS[at]];
      if (value === undefined) continue;
      [tally.count, tally.sum] = [tally.count + 1, tally.sum + value];
      [tally.least, tally.most] = [Math.min(tally.least, value), Math.max(tally.most, value)];
    }
  }

  /** Whether every value of an entry lies near the middle, as a median does, or a mean that has not been kept up. */
  isCentral(entry: LogEntry): boolean {
    return this.#signs.every(({ sum, count, least, most }, at) =>
      count > 2
        ? Math.abs((entry[SIGNS[at]] ?? sum / count) - sum / count) <= (most - least) / 4
        : entry[SIGNS[at]] === undefined,
    );
  }

  /** Whether every value of an entry is the mean, or every one the sum, or with `ends` the least or the most. */
  explains(entry: LogEntry, ends: boolean): boolean {
    const pairs = this.#signs.flatMap((tally, at) =>
      entry[SIGNS[at]] === undefined ? [] : [{ ...tally, value: entry[SIGNS[at]] as number }],
    );
    const all = (test: (pair: (typeof pairs)[number]) => boolean): boolean =>
      pairs.length > 0 && pairs.every((pair) => pair.count > 1 && test(pair));
    return (
      all(({ value, sum, count }) => value > sum / count - ROUNDING.down && value <= sum / count + ROUNDING.up) ||
      all(({ value, sum }) => value === sum) ||
      (ends && (all(({ value, least }) => value === least) || all(({ value, most }) => value === most)))
    );
  }
}

/**
 * The undated rows, among one patient's, that only sum up the others: all of them, those since the last summary, or a
 * day's. None can be more dangerous than the rows that it sums up.
 */
export function findSummaries(rows: PlacedEntry[]): LogEntry[] {
  if (rows.every(({ isDated }) => isDated)) return [];
  const [dated, above] = [new Tally(), new Tally()];
  for (const { entry, isDated } of rows) if (isDated) dated.add(entry);
  let [block, day, hasSummary] = [new Tally(), new Tally(), false];
  let last: LogEntry | undefined;
  const summaries: LogEntry[] = [];
  const setApart: LogEntry[] = [];
  const firstUndated = rows.findIndex(({ isDated }) => !isDated);
  const footerAt = firstUndated > rows.findLastIndex(({ isDated }) => isDated) ? firstUndated : rows.length;
  for (const [at, { entry, isDated }] of rows.entries()) {
    const isFooter = at >= footerAt && last?.line !== entry.line - 1;
    // Straight under a reading, the same numbers are its retake.
    const isRepeat = last?.line === entry.line - 1 && SIGNS.every((sign) => last?.[sign] === entry[sign]);
    const isSummary =
      !isDated &&
      !isRepeat &&
      !entry.symptoms &&
      ([dated, above, block].some((tally) => tally.explains(entry, true)) ||
        day.explains(entry, false) ||
        (isFooter && dated.isCentral(entry)));
    if (isSummary) {
      summaries.push(entry);
      if (last?.line !== entry.line - 1) setApart.push(entry);
    } else {
      if (hasSummary) block = new Tally();
      if (isDated) day = new Tally();
      for (const tally of [above, block, day]) tally.add(entry);
      last = entry;
    }
    hasSummary = isSummary;
  }
  // Where a day's date is written once, a few of its readings will equal some mean by chance.
  const undated = rows.filter(({ isDated }) => !isDated).length;
  return summaries.length >= LEAST_SHARE * undated ? summaries : setApart;
}
