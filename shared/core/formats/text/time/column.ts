import { RecordingError } from "../../../recording/errors.ts";
import type { Hints, Role } from "../../../recording/hints.ts";
import { LIMITS } from "../../../recording/limits.ts";
import { parseTicksPerSecond, TICKS_PER_SECOND } from "../../assemble/unit-names.ts";
import { checkDuration } from "../../assemble/validate.ts";
import { epochTicksPerSecond, parseWrittenTime } from "../../csv/dates.ts";
import type { FileSignal } from "../../source.ts";
import type { SampleColumn } from "../columns.ts";
import { estimateRowStep, findPacketStarts } from "./packets.ts";
import { fitTimebase, usualStep } from "./timebase.ts";

type TimedSignal = Pick<FileSignal, "rateHz" | "offsetSeconds" | "length" | "read">;

/**
 * Times with no unit are seconds only where nothing else is possible: as milliseconds they would be too fast or too
 * brief. Set by hand: no useful signal is slower than 10 Hz or shorter than a second.
 */
const SECONDS_ALONE = { longestStep: 0.1, shortestSpanMs: 1000, highestRateWithoutSoundHz: 32_000 };
/** A column with values in fewer of its rows than this, and hardly ever two together, is a slower sensor's. Set by hand. */
const SPARSE = { share: 0.6, neighbours: 0.1, fewestValues: 10 };

function rowsWhere(length: number, test: (row: number) => boolean): Uint32Array {
  const rows = new Uint32Array(length);
  let count = 0;
  for (let row = 0; row < length; row++) if (test(row)) rows[count++] = row;
  return rows.subarray(0, count);
}

function selectRows(values: Float64Array, rows: Uint32Array): Float64Array {
  if (rows.length === values.length) return values;
  const picked = new Float64Array(rows.length);
  for (let at = 0; at < rows.length; at++) picked[at] = values[rows[at]];
  return picked;
}

function fromFirst(times: Float64Array, ticksPerSecond = 1): Float64Array {
  const seconds = new Float64Array(times.length);
  for (let at = 0; at < times.length; at++) seconds[at] = (times[at] - times[0]) / ticksPerSecond;
  return seconds;
}

/** The ticks in a second, if these are Unix timestamps. */
function epochTicks(ticks: Float64Array, unit: string | undefined): number | undefined {
  const epoch = epochTicksPerSecond(ticks[0]);
  if (epoch === undefined || (parseTicksPerSecond(unit ?? "") ?? epoch) !== epoch) return undefined;
  // A microsecond counter passes through the range of Unix seconds, but then steps by far more than a second.
  return usualStep(ticks) / epoch < 1 ? epoch : undefined;
}

/** When the recording began, if its time column holds dates or Unix timestamps. */
export function readStartTime(
  { values, fault, firstClockTime }: SampleColumn,
  unit: string | undefined,
): string | undefined {
  const ticks = values.subarray(0, 1000).filter((value) => !Number.isNaN(value));
  const epoch = fault || firstClockTime ? undefined : epochTicks(ticks, unit);
  if (epoch) return new Date((1000 * ticks[0]) / epoch).toISOString();
  return firstClockTime && parseWrittenTime(firstClockTime) ? firstClockTime : undefined;
}

function inferTicksPerSecond(
  ticks: Float64Array,
  hints: Hints,
  rateHz: number | undefined,
  roles: (Role | undefined)[],
): number {
  const packets = findPacketStarts(ticks);
  const step = packets ? estimateRowStep(ticks, packets) : usualStep(ticks);
  const span = ticks[ticks.length - 1] - ticks[0];
  const hasSound = roles.includes("pcg") || roles.includes("korotkoff");
  const highestRateHz = hasSound ? LIMITS.highestRateHz : SECONDS_ALONE.highestRateWithoutSoundHz;
  const couldBeMs = span >= SECONDS_ALONE.shortestSpanMs && 1000 / step <= highestRateHz;
  if (step <= SECONDS_ALONE.longestStep * 1.001 && !couldBeMs) return 1;
  if (hints.timeUnit) return TICKS_PER_SECOND[hints.timeUnit];
  if (rateHz === undefined)
    throw new RecordingError(
      `The time column steps by ${Number(step.toPrecision(3))}, and does not give its unit. Give --time-unit s, ms, us or ns (hint "timeUnit"), or --rate if it counts samples.`,
    );
  const ticksPerSecond = rateHz * step;
  return (
    Object.values(TICKS_PER_SECOND).find((unit) => Math.abs(ticksPerSecond / unit - 1) < (packets ? 0.1 : 0.01)) ??
    ticksPerSecond
  );
}

function sparseRows(values: Float64Array, fewestValues = SPARSE.fewestValues): Uint32Array | undefined {
  let [present, neighbours] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    if (Number.isNaN(values[row])) continue;
    present++;
    if (row > 0 && !Number.isNaN(values[row - 1])) neighbours++;
  }
  const isSparse =
    present >= fewestValues && present < SPARSE.share * values.length && neighbours < SPARSE.neighbours * present;
  return isSparse ? rowsWhere(values.length, (row) => !Number.isNaN(values[row])) : undefined;
}

/** Where only the first or the last row of each packet has a time, the rest of the packet shares it. */
function fillPacketTimes(times: Float64Array): Float64Array {
  if (!sparseRows(times, 2)) return times;
  const marksLast = Number.isNaN(times[0]) && !Number.isNaN(times[times.length - 1]);
  const filled = marksLast ? times.toReversed() : times.slice();
  for (let row = 1; row < filled.length; row++) if (Number.isNaN(filled[row])) filled[row] = filled[row - 1];
  return marksLast ? filled.reverse() : filled;
}

interface TimeColumnDescription {
  unit?: string;
  /** From the lines above the table, or the hints. */
  rateHz?: number;
  /** What the other columns hold, which bounds how long and how fast the table can be. */
  roles: (Role | undefined)[];
  lines: Uint32Array;
}

/** Checks a time column, works out its unit, and gives the way to time other columns by it. A row with no time is left out, and so becomes a gap. */
export function readTimeColumn(
  { values: written, fault, firstClockTime }: SampleColumn,
  { unit, rateHz, roles, lines }: TimeColumnDescription,
  hints: Hints,
): (column: Float64Array) => TimedSignal {
  if (fault) throw fault;
  const values = fillPacketTimes(written);
  const timedRows = rowsWhere(values.length, (row) => !Number.isNaN(values[row]));
  const ticks = selectRows(values, timedRows);
  for (let at = 1; at < ticks.length; at++)
    if (ticks[at] < ticks[at - 1])
      throw new RecordingError(
        `Line ${lines[timedRows[at]]}: the time goes back, from ${ticks[at - 1]} to ${ticks[at]}.`,
      );
  if (!(ticks[ticks.length - 1] > ticks[0]))
    throw new RecordingError(
      "The time column never advances, so it gives no rate. It needs two different times at least.",
    );

  const stated = firstClockTime ? 1 : parseTicksPerSecond(unit ?? "");
  const times = fromFirst(ticks, stated ?? epochTicks(ticks, unit) ?? inferTicksPerSecond(ticks, hints, rateHz, roles));
  checkDuration(
    times[times.length - 1],
    `By its time column, up to line ${lines[timedRows[ticks.length - 1]]}, the recording`,
    roles.includes("ecg") && !roles.includes("cuff"),
  );
  const shared = fitTimebase(times);
  return (column) => {
    const all = selectRows(column, timedRows);
    const own = sparseRows(all);
    if (!own || times[own[0]] === times[own[own.length - 1]])
      return { rateHz: shared.rateHz, length: shared.length, read: () => shared.place(all) };
    const { place, ...grid } = fitTimebase(fromFirst(selectRows(times, own)));
    return { ...grid, offsetSeconds: times[own[0]], read: () => place(selectRows(all, own)) };
  };
}
