import type { Span } from "../../signal/spans.ts";
import { roundTo } from "../../signal/statistics.ts";
import type { Artifact, Reason } from "../result.ts";

/** Every reason here makes a reading unreliable. What could not be judged shows only in `details`. */
export interface PostureFindings<Details> {
  reasons: Reason[];
  artifacts: Artifact[];
  details?: Details;
}

export function toArtifacts(spans: readonly Span[], detector: string): Artifact[] {
  return spans.map(({ start, end }) => ({ start: roundTo(start, 2), end: roundTo(end, 2), detector }));
}
