import type { Recording } from "../../recording/recording.ts";
import type { Span } from "../../signal/spans.ts";
import { roundTo } from "../../signal/statistics.ts";
import { assessArm } from "./arm/arm.ts";
import type { PostureFindings } from "./findings.ts";
import simulatedModel from "./model/simulated-model.json" with { type: "json" };
import type { PostureDetails, PostureOptions, TouchModel } from "./schema.ts";
import { assessSupport } from "./touch/support.ts";

/** Trained on simulated sessions alone. `steadybeat train-touch --simulate` rebuilds it. */
export const SIMULATED_TOUCH_MODEL = simulatedModel as TouchModel;

/** Whether the forearm lay still on a supported tablet while the cuff was measuring (Murthy and Kotz). */
export function assessPosture(
  recording: Recording,
  measuring: Span,
  { support, touchModel = SIMULATED_TOUCH_MODEL }: PostureOptions = {},
): PostureFindings<PostureDetails> {
  const arm = recording.touch && assessArm(recording.touch, measuring, touchModel);
  const tablet = assessSupport(recording, measuring, support);
  const details = { ...(arm && { arm: arm.details }), ...(tablet.details && { tablet: tablet.details }) };
  return {
    reasons: [...(arm?.reasons ?? []), ...tablet.reasons],
    artifacts: [...(arm?.artifacts ?? []), ...tablet.artifacts]
      .map(({ start, end, detector }) => ({ start: roundTo(start, 2), end: roundTo(end, 2), detector }))
      .sort((a, b) => a.start - b.start),
    ...((arm || tablet.details) && { details }),
  };
}
