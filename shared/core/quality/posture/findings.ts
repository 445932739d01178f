import type { Artifact, Reason } from "../result.ts";

/** Every reason here makes a reading unreliable. What could not be judged shows only in `details`. */
export interface PostureFindings<Details> {
  reasons: Reason[];
  artifacts: Artifact[];
  details?: Details;
}
