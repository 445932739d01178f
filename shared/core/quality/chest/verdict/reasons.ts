import type { Reason } from "../../result.ts";

const RECORD_AGAIN = "and record again.";
const NOTHING_TO_REPEAT = "Nothing needs to be repeated.";
const JUDGED_WITHOUT = "so beats were judged without it.";
const CHECK_DEVICE = "Ask the care team to check the device's settings.";

/** Every reason that a chest analysis gives, but those of the ECG. */
const REASONS = {
  "no-ecg": {
    message: "The recording has no ECG, and no heart sounds clear enough to give a pulse without one.",
    advice: "Record again with the ECG electrodes on the skin.",
  },
  "fast-rhythm": {
    message:
      "Some or all of the ECG shows a fast, even rhythm whose beats are unusual or hard to make out. The pulse given is its rate.",
    advice: `If you feel faint, breathless or unwell, get medical help now. Otherwise lie still ${RECORD_AGAIN}`,
  },
  "dangerous-rhythm": {
    message: "The recording shows a long pause or a ventricular rhythm, so no one pulse describes it.",
    advice: "If you feel faint, breathless or unwell, get medical help now. Otherwise call your care team.",
  },
  "pulse-contradicted": {
    message: "The heart sounds give another pulse than the ECG does.",
    advice: `If you feel faint or unwell, get medical help now. Otherwise check the electrodes, lie still, ${RECORD_AGAIN}`,
  },
  "long-pause": {
    message: "No beat shows for 3 seconds or more, with no noise to hide one.",
    advice: "If you felt faint or unwell, get medical help now. Otherwise call your care team.",
  },
  "pulse-from-sound": {
    message: "The recording has no ECG, so the pulse is that of the heart sounds, and no interval is timed.",
    advice: NOTHING_TO_REPEAT,
  },
  "too-few-beats": {
    message: "The recording has too few usable beats.",
    advice: "Lie still and record for two minutes.",
  },
  motion: {
    message: "Movement spoiled much of the recording.",
    advice: `Lie still, without talking or coughing, ${RECORD_AGAIN}`,
  },
  "ecg-noise": {
    message: "Noise or poor contact spoiled much of the ECG.",
    advice: `Press the electrodes onto clean, dry skin, lie still, ${RECORD_AGAIN}`,
  },
  "sound-noise": {
    message: "Noise covered the heart sounds in much of the recording.",
    advice: `Find a quiet room, keep clothing off the sensor, do not talk, ${RECORD_AGAIN}`,
  },
  "signal-gaps": {
    message: "The sound or the acceleration was missing or stuck for much of the recording.",
    advice: `Check the sensor's battery and connection, ${RECORD_AGAIN}`,
  },
  "no-heart-sound": {
    message: "No microphone picked up the heart sounds.",
    advice: `Place the sensor on bare skin, left of the breastbone, ${RECORD_AGAIN}`,
  },
  "low-snr": {
    message: "The heart sounds are too faint against the noise to be timed.",
    advice: `Find a quiet room, press the sensor onto bare skin, ${RECORD_AGAIN}`,
  },
  "unsteady-sounds": {
    message: "Neither heart sound keeps a steady time from the R peak.",
    advice: `Check the electrodes and the sensor, lie still, ${RECORD_AGAIN}`,
  },
  "sound-rate-too-low": {
    message: "The sound was sampled at under 200 Hz, too slowly to hold the heart sounds.",
    advice: CHECK_DEVICE,
  },
  "sound-unsynchronised": {
    message: "The sound is on another clock than the ECG, so no interval can be timed.",
    advice: CHECK_DEVICE,
  },
  "alignment-doubtful": {
    message: `The accelerometer's clock could not be matched to the heart sounds with confidence, ${JUDGED_WITHOUT}`,
    advice: "Fix the accelerometer firmly over the breastbone, and start both devices together.",
  },
  "alignment-rate-too-low": {
    message: `The accelerometer has its own clock and a rate under 200 Hz, too low to align it, ${JUDGED_WITHOUT}`,
    advice: CHECK_DEVICE,
  },
  "alignment-no-sound": {
    message: `The accelerometer has its own clock and there is no heart sound to align it to, ${JUDGED_WITHOUT}`,
    advice: CHECK_DEVICE,
  },
  "accelerometer-unusable": {
    message: "The accelerometer was flat, missing or sampled at under 20 Hz, so many beats were judged without it.",
    advice: "Check the accelerometer's battery and connection before the next recording.",
  },
  "template-needs-accelerometer": {
    message: "Template matching needs an accelerometer, so the adaptive detector labelled the beats.",
    advice: NOTHING_TO_REPEAT,
  },
  "mostly-ectopic": {
    message: "Too few beats are of the usual kind for intervals to be given.",
    advice: NOTHING_TO_REPEAT,
  },
  "s1-unmeasured": {
    message: "The first heart sound is too faint or unsteady to be timed.",
    advice: "Next time, place the sensor a little lower, towards the left nipple.",
  },
  "s2-unmeasured": {
    message: "The second heart sound is too faint or unsteady to be timed.",
    advice: "Next time, place the sensor a little higher, beside the breastbone.",
  },
  "s1-unresolved": {
    message: "The mitral and tricuspid components cannot be told apart, so S1 is timed as one sound.",
    advice: NOTHING_TO_REPEAT,
  },
  "s2-unresolved": {
    message: "The aortic and pulmonary components cannot be told apart, so S2 is timed as one sound.",
    advice: NOTHING_TO_REPEAT,
  },
} as const satisfies Record<string, Omit<Reason, "code">>;

export type ChestReasonCode = keyof typeof REASONS;

export const CHEST_REASON_CODES = Object.keys(REASONS);

export function chestReason(code: ChestReasonCode): Reason {
  return { code, ...REASONS[code] };
}
