import type { LogField } from "../log.ts";
import { type LogHeading, PARTLY_KNOWN } from "../words/headings.ts";
import { isDerived } from "../words/lookup.ts";

/** A column while it is being worked out. `field` and `rank` start as its heading's. */
export interface TableColumn {
  at: number;
  heading: LogHeading;
  /** Its cells in the first rows, gaps included. */
  sample: string[];
  field?: LogField;
  rank: number;
  detail?: string;
}

/** Set by hand: how many rows show what a table's columns hold. */
export const SAMPLE_ROWS = 200;

/** The ranks of a column that the user has mapped, and of one that only its cells identify. */
export const MAPPED = -1;
export const BY_CONTENT = PARTLY_KNOWN + 1;

/** Why a day's highest or lowest pressure is left out. */
export const RANGE_END = "the end of a range";

export const withField = (columns: TableColumn[], ...fields: LogField[]): TableColumn[] =>
  columns.filter(({ field }) => field && fields.includes(field));

export const isFree = ({ field, rank, heading }: TableColumn): boolean =>
  !field && rank !== MAPPED && !isDerived(heading.text);
export const hasNoName = ({ heading }: TableColumn): boolean => heading.isBare;

export function leaveOut(column: TableColumn, detail?: string): void {
  Object.assign(column, { field: undefined, detail });
}

export function takeByContent(column: TableColumn | undefined, field: LogField): void {
  if (column) Object.assign(column, { field, rank: BY_CONTENT, detail: "by its values" });
}

export function keepBestRank(columns: TableColumn[], field: LogField): void {
  const rivals = withField(columns, field);
  const best = Math.min(...rivals.map(({ rank }) => rank));
  // A mapped column adds to a row's readings, and replaces anything else.
  const kept = best === MAPPED && /stolic|pressure|pulse/.test(field) ? 0 : best;
  for (const column of rivals) if (column.rank > kept) leaveOut(column, `another column gives the ${field}`);
}
