import { TABLE_LIMITS } from "../formats/csv/limits.ts";

/** Set by hand, so that the largest recording can be read and analysed within one function's memory and time. */
export const LIMITS = {
  storedBytes: 64 * 2 ** 20,
  unpackedBytes: TABLE_LIMITS.unpackedBytes,
  durationSeconds: 7200,
  /** A cardiac recording's ECG may last a day, and the hours by which a patch overruns it. */
  ecgSeconds: 26 * 3600,
  leads: 16,
  /** A further lead is left out if it would take the recording over this many samples. */
  samplesWithSpareLeads: 2 ** 25,
  microphones: 64,
  /** Over all channels, or all cells of a table: 512 MiB once decoded. */
  samples: 2 ** 26,
  lowestRateHz: 1,
  highestRateHz: 384_000,
  /** Above any converter's range, and far below where sums of squares overflow. */
  magnitude: 1e15,
} as const;
