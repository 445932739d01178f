import { TABLE_LIMITS } from "../formats/csv/limits.ts";

/** Set by hand, so that the largest recording can be read and analysed within one function's memory and time. */
export const LIMITS = {
  storedBytes: 64 * 2 ** 20,
  unpackedBytes: TABLE_LIMITS.unpackedBytes,
  durationSeconds: 7200,
  microphones: 64,
  /** Over all channels, or all cells of a table: 512 MiB once decoded. */
  samples: 2 ** 26,
  lowestRateHz: 1,
  highestRateHz: 384_000,
  /** Above any converter's range, and far below where sums of squares overflow. */
  magnitude: 1e15,
} as const;
