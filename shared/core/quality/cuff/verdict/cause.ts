import { joinSpans, type Span, secondsWithin } from "../../../signal/spans.ts";
import type { Artifact } from "../../result.ts";
import type { CuffReasonCode } from "./reasons.ts";

/** What a detector's finding is put down to. The rest find movement. */
const CAUSES: Record<string, CuffReasonCode> = { gap: "gaps", clipping: "clipping", "korotkoff-noise": "sound-noise" };

/** The edges of lost signal look like movement for about this long. */
const EDGE_SECONDS = 2;

/** Artifacts from different detectors overlap, and each moment counts once. */
export const secondsMarked = (spans: Span[], within: Span): number => secondsWithin(joinSpans(spans), within);

/** The causes of the artifacts in a span, main cause first. */
export function attributeCauses(artifacts: Artifact[], within: Span): CuffReasonCode[] {
  const spansOf = (code: CuffReasonCode): Span[] =>
    artifacts.filter(({ detector }) => (CAUSES[detector] ?? "motion") === code);
  const nearLost = [...spansOf("clipping"), ...spansOf("gaps")].map(({ start, end }) => ({
    start: start - EDGE_SECONDS,
    end: end + EDGE_SECONDS,
  }));
  const seconds = (code: CuffReasonCode): number =>
    code === "motion"
      ? secondsMarked([...spansOf(code), ...nearLost], within) - secondsMarked(nearLost, within)
      : secondsMarked(spansOf(code), within);
  return (["clipping", "gaps", "motion", "sound-noise"] as const).filter((code) => seconds(code) > 1e-6);
}
