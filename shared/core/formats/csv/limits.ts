/** Set by hand, so that the largest file allowed fits the memory of the function that reads uploads. */
export const TABLE_LIMITS = {
  /** What a gzip, zip or xlsx file may grow to. */
  unpackedBytes: 256 * 2 ** 20,
  columns: 1024,
  /** A workbook's sheets as delimited text, empty cells included. */
  workbookTextBytes: 128 * 2 ** 20,
  zipEntries: 1000,
} as const;

/** Set by hand. A watch worn for ten years fills about 5 GiB of Apple Health's export. */
export const LOG_LIMITS = {
  /** An Apple Health export, unpacked. It is never held whole. */
  streamedBytes: 16 * 2 ** 30,
  xmlTagBytes: 2 ** 20,
  readings: 2 ** 22,
  /** With more unreadable rows than this, the file is not a log. */
  problems: 2 ** 17,
  /** How far down a table its header may be. */
  headerLines: 100_000,
};

export function mebibytes(bytes: number): string {
  return `${Math.ceil((10 * bytes) / 2 ** 20) / 10} MiB`;
}
