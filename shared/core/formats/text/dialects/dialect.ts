import type { Delimiter } from "../../csv/rows.ts";
import type { HeadRow } from "../head.ts";
import type { TableLayout } from "../layout.ts";
import type { Preamble } from "../preamble.ts";

/** A table with all that is said above it. */
export interface DescribedTable extends Omit<Preamble, "labels"> {
  layout: TableLayout;
  symptoms?: string[];
}

/** One program's way of describing its table. It is given the file's first lines, and declines what is not its own. */
export type Dialect = (lines: HeadRow[]) => DescribedTable | undefined;

/** The name of a column of times in a file that states its rate, which is more exact. It gives the column no role. */
export const UNUSED_TIME = "time since start";

export function toLayout(first: HeadRow, delimiter: Delimiter, names: string[]): TableLayout {
  return { delimiter, start: first, names, preamble: [] };
}

export const parseDecimal = (text: string): number => Number(text.replace(",", "."));
