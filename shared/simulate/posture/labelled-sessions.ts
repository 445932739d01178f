import { type LabelledSession, sessionFeatures } from "../../core/quality/posture/model/train.ts";
import { simulateStudy } from "./posture.ts";

/** What the shipped model was trained on. */
export const SHIPPED_STUDY = { seed: 1, subjects: 36 } as const;

/** Ten labelled sessions for each simulated subject. */
export function simulateLabelledSessions(seed: number, subjects: number): LabelledSession[] {
  return Array.from(simulateStudy(seed, subjects), ({ recording, truth }) => {
    const features = sessionFeatures(recording.touch);
    return features ? [{ label: truth.movement === "still" ? ("still" as const) : ("moving" as const), features }] : [];
  }).flat();
}
