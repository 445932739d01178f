import type { Severity } from "./severity.ts";

/** Why nobody was notified. */
export type Quiet = "backlog" | "reprocessed";

export type Side = "high" | "low" | "slow" | "fast" | "rhythm" | "symptom";

/** What the engine remembers of an alert, to decide what joins it. */
export interface Episode {
  /** Counts a patient's episodes, and names the alert. */
  number: number;
  openedAt: number;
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
  /** The latest readings that it rests on, for a rule on single readings. Absent for a condition. */
  readingIds?: string[];
  ended?: boolean;
}

export type EpisodeId = Pick<Episode, "number" | "openedAt">;
