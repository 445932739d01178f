import { createRandom } from "../../../shared/core/signal/random.ts";
import { simulateCuff } from "../../../shared/simulate/cuff/cuff.ts";
import { drawPatient } from "./cuff-scoring.ts";

/** What each kind changes in a patient drawn from the usual range. */
export const STILL_KINDS = {
  usual: () => ({}),
  "low, 85/50": (random) => ({ systolic: 85, diastolic: 50, pulseMmHg: random.uniform(0.6, 1.5) }),
  "severe, 200/95": () => ({ systolic: 200, diastolic: 95 }),
  "stiff artery, 190/70": () => ({ systolic: 190, diastolic: 70, stiffness: 1.8 }),
  "weak pulses": (random) => ({ pulseMmHg: random.uniform(0.2, 0.6) }),
  "pulse 35 to 45": (random) => ({ pulse: random.uniform(35, 45) }),
  "pulse 120 to 160": (random) => ({ pulse: random.uniform(120, 160) }),
  "occasional ectopic beats": () => ({ ectopy: "occasional" }),
  bigeminy: (random) => ({ ectopy: "bigeminy", pulse: random.uniform(58, 95) }),
  trigeminy: (random) => ({ ectopy: "trigeminy", pulse: random.uniform(58, 95) }),
  fibrillation: (random) => ({ fibrillating: true, pulse: random.uniform(60, 130) }),
  "deep breathing": () => ({ breathing: "deep" }),
  "whole mmHg": () => ({ resolutionMmHg: 1, dumpStepShare: 0.25 }),
  "stepped deflation": () => ({ profile: "stepped-deflation" }),
  "inflating at 8 to 12 mmHg a second": (random) => ({
    profile: "inflation",
    mmHgPerSecond: random.uniform(8, 12),
    bottomMmHg: 15,
    dumpStepShare: 0.2,
  }),
};

/** The two artery models take turns, and half of the monitors stop 5 to 12 mmHg under diastolic. */
export function simulateStill(kind, seed) {
  const random = createRandom(seed + 9000);
  const patient = { ...drawPatient(seed), artery: seed % 2 ? "sigmoid" : "exponential", ...STILL_KINDS[kind](random) };
  const early = seed % 4 < 2 && { bottomMmHg: patient.diastolic - random.uniform(5, 12) };
  return simulateCuff({ ...early, ...patient });
}

/** The recording as a perfect monitor would send it. */
export function reportTruth({ recording, truth: { systolic, diastolic, pulse } }) {
  return { ...recording, reported: { systolic, diastolic, pulse: Math.round(pulse) } };
}

/** Whether a pulse is trusted while over 15% from the truth. */
export const isWrongPulse = ({ trust, measurements }, truth) =>
  trust.pulse === "reliable" && Math.abs(measurements.pulse / truth.pulse - 1) > 0.15;
