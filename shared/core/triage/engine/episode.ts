import type { Severity } from "../alerts/severity.ts";

/** Why nobody was notified. */
export type Quiet = "backlog" | "reprocessed";

/** What the engine remembers of an alert, to decide what joins it. */
export interface Episode {
  /** Counts a patient's episodes, and names the alert. */
  number: number;
  openedAt: number;
  rule: string;
  variant: string;
  /** The times of its first and last findings at its `severity`. */
  from: number;
  to: number;
  /** As when the team was last told. */
  severity: Severity;
  grades: number[];
  quiet?: Quiet;
  /** Its latest readings, for a rule on single readings. Absent for a condition. */
  readingIds?: string[];
  ended?: boolean;
}

export type EpisodeId = Pick<Episode, "number" | "openedAt">;
