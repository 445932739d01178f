import type { Reason } from "../../result.ts";

const AGAIN_STILL = "Rest your arm on a table, keep your hand still, do not talk, and measure again.";
const CHECK_TUBE = "Check that the tube is plugged in firmly and is not pinched, then measure again.";
const TELL_TEAM = "If this keeps happening, tell your care team.";
const REFIT = "Wrap the cuff snugly on your bare upper arm, with its mark over the artery, and measure again.";

/** Each code's message for the care team and advice for the patient. Neither holds a reading. */
const REASONS = {
  "no-signal": [
    "There is no cuff signal to judge the reading by.",
    "If you feel unwell or doubt the reading, measure again.",
  ],
  "no-reading": ["The recording holds neither a cuff signal nor a reading.", `Measure again. ${TELL_TEAM}`],
  uncalibrated: [
    "The cuff signal is not in mmHg or kPa, so no pressure can be read from it.",
    "Ask your care team to check how the monitor is set up.",
  ],
  "low-rate": [
    "The cuff signal is sampled too slowly to show pulses.",
    "Ask your care team to check how the monitor is set up.",
  ],
  "method-unavailable": [
    "The chosen method needs a channel that the recording lacks, so movement was not looked for.",
    "Ask your care team to use the default method.",
  ],
  "impossible-reading": [
    "The monitor's numbers cannot be a blood pressure. They may be an error code.",
    `Check the monitor's display for an error, and measure again. ${TELL_TEAM}`,
  ],
  "reading-mismatch": [
    "The monitor's pressures are far from those that its own signal shows.",
    `Rest for five minutes and measure again. ${TELL_TEAM}`,
  ],
  "disturbed-mismatch": [
    "Movement disturbed the measurement, and the monitor's pressures do not agree closely with the clean pulses.",
    AGAIN_STILL,
  ],
  "pulse-mismatch": [
    "The monitor's pulse is far from the one that its own signal shows.",
    `Rest for five minutes and measure again. ${TELL_TEAM}`,
  ],
  "sound-mismatch": [
    "The Korotkoff sounds and the cuff's pulses give different pressures.",
    "Place the cuff's microphone over the artery, and measure again in a quiet room.",
  ],
  "no-deflation": ["The cuff's pressure never swept steadily down or up.", CHECK_TUBE],
  "weak-pulses": [
    "The pulses in the cuff are missing, or too weak to stand clear of its noise.",
    `${REFIT} If you feel faint or unwell, get help now.`,
  ],
  "under-inflation": [
    "The cuff was not inflated above systolic pressure, which may be higher than estimated.",
    "Measure again with the cuff pumped at least 40 mmHg higher. If it cannot go higher, call your care team.",
  ],
  "incomplete-deflation": [
    "The measurement ended before the cuff reached diastolic pressure.",
    "Measure again, and leave the cuff on until it has emptied by itself.",
  ],
  "late-start": [
    "The cuff was already above diastolic pressure when measuring began.",
    `Let the cuff empty fully, and measure again. ${TELL_TEAM}`,
  ],
  "fast-deflation": [
    "The cuff emptied too fast to catch enough pulses.",
    "Check the cuff and tube for leaks. If you let the air out by hand, go slower: 2 to 3 mmHg a second.",
  ],
  "fast-inflation": [
    "The cuff filled too fast to catch enough pulses.",
    `Check that the cuff is the right size for your arm, and measure again. ${TELL_TEAM}`,
  ],
  clipping: [
    "The pressure sensor was at its limit during pulses that decide the reading.",
    `Measure again. ${TELL_TEAM} The monitor may need replacing.`,
  ],
  gaps: [
    "Samples are missing among the pulses that decide the reading.",
    "Keep the monitor charged and close to your phone or tablet, and measure again.",
  ],
  motion: ["Movement disturbed the pulses that decide the reading.", AGAIN_STILL],
  "slight-motion": [
    "Movement left too few clean pulses to confirm the reading, but they agree closely with the monitor.",
    "Next time, rest your arm on a table, keep your hand still, and do not talk.",
  ],
  "sound-noise": [
    "Noise at the cuff's microphone covered the pulses that decide the reading.",
    "Measure again in a quiet room, without talking or touching the cuff.",
  ],
  "unclear-envelope": [
    "The pulses do not rise and fall clearly enough to fix the pressures.",
    `${REFIT} Sit still and breathe normally.`,
  ],
  "impossible-pulse": [
    "The monitor's pulse cannot be right, and is left out. It may be an error code.",
    `Check the monitor's display for an error. ${TELL_TEAM}`,
  ],
  "tremor-removed": [
    "A tremor or a steady vibration was filtered out before the reading was judged.",
    "Rest your arm fully. If one arm shakes less, ask your care team about measuring on that one.",
  ],
  "motion-corrected": [
    "Vibration measured at the cuff was subtracted before the reading was judged.",
    "When you can, measure while seated somewhere still.",
  ],
} as const;

export type CuffReasonCode = keyof typeof REASONS;

export const CUFF_REASON_CODES = Object.keys(REASONS) as CuffReasonCode[];

export function cuffReason(code: CuffReasonCode): Reason {
  const [message, advice] = REASONS[code];
  return { code, message, advice };
}
