import type { Result, RhythmEvent } from "../types.ts";

/** A rule without a title goes by its name, spelt out. */
export const RULE_TITLES: Record<string, string> = {
  severe: "Severely high pressure",
  low: "Low pressure",
  pulse: "Very fast or slow pulse",
  symptom: "Warning symptom",
  "dangerous-rhythm": "Possibly dangerous rhythm",
  high: "High pressure",
  "sustained-high": "Pressure staying high",
  "baseline-change": "Lasting change in pressure",
  "cardiac-interval-change": "Change in heart-sound timing",
  "irregular-rhythm": "Irregular rhythm",
  "unconfirmed-extreme": "Extreme reading, not confirmed",
  "poor-quality": "Readings keep failing",
  "missed-readings": "No readings",
  "patient-note": "A note from the patient",
  "pulse-change": "Lasting change in pulse",
  "measuring-while-paused": "Measuring while paused",
  "limits-review": "Limits due for review",
};

export const KIND_TITLES: Record<Result["kind"], string> = { "blood-pressure": "Blood pressure", cardiac: "Chest" };

export const EVENT_TITLES: Record<RhythmEvent["kind"], string> = {
  pause: "A pause in the heartbeat",
  slow: "A very slow rhythm",
  fast: "A very fast rhythm",
  "ventricular-run": "A run of ventricular beats",
  fibrillation: "Ventricular fibrillation or flutter",
};

export const EXCLUSIONS: Record<string, string> = {
  "other-user": "Another user's reading",
  duplicate: "A copy of an earlier reading",
  average: "The monitor's own average",
};

export const SYMPTOM_TITLES: Record<string, string> = {
  "chest-pain": "Chest pain",
  breathless: "Breathlessness",
  "severe-headache": "A severe headache",
  "vision-change": "A change in vision",
  weakness: "Weakness",
  "speech-difficulty": "Difficulty speaking",
  confusion: "Confusion",
  fainting: "Fainting",
  seizure: "A seizure",
  dizziness: "Dizziness",
  headache: "A headache",
  "upper-abdominal-pain": "Upper abdominal pain",
  swelling: "Swelling",
};

/** The symptoms that can be usual for a patient. */
export const USUAL_CHOICES = ["breathless", "dizziness", "headache", "upper-abdominal-pain", "swelling"];

export const PRESET_TITLES: Record<string, string> = {
  standard: "Standard",
  pregnancy: "Pregnancy",
  "acc-aha": "ACC/AHA (130/80)",
};

/** The first that matches a detector's name says what it saw. */
const DISTURBANCES: [name: RegExp, seen: string][] = [
  [/^(motion|tamura|koo|acceleration|template-.*)$/, "movement"],
  [/^(pulse-shape|amplitude|havlik-.*)$/, "distorted pulses"],
  [/^(ramp|swell)$/, "a bump in cuff pressure"],
  [/gap$/, "missing samples"],
  [/^(clipping|ecg-saturation)$/, "sensor at its limit"],
  [/^korotkoff-tap$/, "a tap on the cuff"],
  [/^(korotkoff|sound)-noise$/, "noise at the microphone"],
  [/^ecg-noise$/, "noise in the ECG"],
  [/^ecg-(flat|silent)$/, "no heartbeat in the ECG"],
  [/^ecg-edge$/, "cut off by the recording's edge"],
  [/^(murthy-.*|arm-.*)$/, "arm not at rest"],
  [/^tablet-/, "tablet tilted or unsteady"],
];

export function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A code in kebab case or camel case, as words. */
export function spellOut(code: string): string {
  return code.replaceAll("-", " ").replace(/(?<=[a-z\d])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}

export function describeDetectors(detectors: readonly string[]): string {
  const seen = detectors.map((name) => DISTURBANCES.find(([pattern]) => pattern.test(name))?.[1] ?? spellOut(name));
  return capitalised([...new Set(seen)].join(", "));
}

export function ruleTitle(rule: string): string {
  return RULE_TITLES[rule] ?? capitalised(spellOut(rule));
}

/** The known symptoms are codes. Anything else is the patient's own text, and stays as it is. */
export function describeSymptoms(symptoms: readonly string[] = []): string {
  return capitalised(symptoms.map((text) => (/^[a-z]+(-[a-z]+)+$/.test(text) ? spellOut(text) : text)).join(", "));
}
