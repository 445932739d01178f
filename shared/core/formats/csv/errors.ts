/** A table, or the archive around it, that cannot be read. The message names what is wrong and where. */
export class TableError extends Error {
  override readonly name = "TableError";
}
