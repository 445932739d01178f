import type { Recording } from "../../../recording/recording.ts";
import type { Artifact } from "../../result.ts";
import { readAcceleration } from "../preprocess/acceleration.ts";
import { secondsMarked } from "../verdict/cause.ts";
import { detectTamura } from "./tamura.ts";

/** The measuring phase is not known, so the reach for the start button must not count. */
const MOST_MOVING_SHARE = 0.2;

/** Where the cuff moved, for a monitor that sends its numbers and an accelerometer. Empty if it moved but little. */
export function findMotionWithoutCuff(recording: Recording): Artifact[] {
  const acceleration = readAcceleration(recording, {});
  if (!acceleration) return [];
  const { startSeconds, rateHz, magnitude } = acceleration;
  const whole = { start: startSeconds, end: startSeconds + magnitude.length / rateHz };
  const moving = detectTamura(acceleration, whole).map((span) => ({ ...span, detector: "tamura" }));
  return secondsMarked(moving, whole) > MOST_MOVING_SHARE * (whole.end - whole.start) ? moving : [];
}
