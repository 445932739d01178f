import type { Side } from "../measures.ts";
import type { Severity } from "./severity.ts";

/** Why nobody was notified. */
export type Quiet = "backlog" | "reprocessed";

/** What the rules may know of an alert. */
export interface Episode {
  rule: string;
  variant: string;
  side?: Side;
  /** The times of its first and last findings at its `severity`. */
  from: number;
  to: number;
  /** As when the team was last told. */
  severity: Severity;
  grades: number[];
  quiet?: Quiet;
  /** The readings that it rests on, for a rule on single readings. Absent for a condition. */
  readingIds?: string[];
  ended?: boolean;
}
