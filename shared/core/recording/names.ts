/** What a reading can say. These stand apart from the schemas, since the device client imports no package. */

/** The warnings that a monitor can attach to its reading. */
export const MONITOR_FLAGS = ["body-movement", "cuff-loose", "position", "irregular-pulse"] as const;

/** The symptoms that the rules know. A recording may hold any other text beside them. */
export const SYMPTOMS = [
  "chest-pain",
  "breathless",
  "severe-headache",
  "vision-change",
  "weakness",
  "speech-difficulty",
  "confusion",
  "fainting",
  "dizziness",
  "seizure",
  "headache",
  "upper-abdominal-pain",
  "swelling",
] as const;

export type Symptom = (typeof SYMPTOMS)[number];

/** Stands for a pressure that was left blank or out. Monitors use the same code. */
export const NO_PRESSURE = 0;
