/** Set by hand, so that the largest file allowed fits the memory of the function that reads uploads. */
export const TABLE_LIMITS = {
  /** What a gzip, zip or xlsx file may grow to. */
  unpackedBytes: 256 * 2 ** 20,
  columns: 1024,
  /** A workbook's sheets as delimited text, empty cells included. */
  workbookTextBytes: 128 * 2 ** 20,
  zipEntries: 1000,
} as const;

export function mebibytes(bytes: number): string {
  return `${Math.ceil((10 * bytes) / 2 ** 20) / 10} MiB`;
}
