/** A table, or the archive around it, that cannot be read. The message names what is wrong and where. */
export class TableError extends Error {
  override readonly name = "TableError";
}

/** A file that had to be held whole, and is over the stored size. */
export class OversizeError extends TableError {}
