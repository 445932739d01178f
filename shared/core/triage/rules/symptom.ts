import * as z from "zod";
import { hasPressure } from "../../recording/possible-values.ts";
import { SYMPTOMS } from "../../recording/recording.ts";
import { recognizeSymptoms } from "../../recording/symptom-words.ts";
import { describePressure } from "../reading.ts";
import { onReading, readingRule } from "./rule.ts";

const WORDS: Record<(typeof SYMPTOMS)[number], string> = {
  "chest-pain": "chest pain",
  breathless: "breathlessness",
  "severe-headache": "a severe headache",
  "vision-change": "a change in vision",
  weakness: "weakness",
  "speech-difficulty": "difficulty speaking",
  confusion: "confusion",
  fainting: "fainting",
  dizziness: "dizziness",
  seizure: "a seizure",
  headache: "a headache",
  "upper-abdominal-pain": "upper abdominal pain",
  swelling: "swelling",
};

const NO_RED_FLAGS: readonly string[] = ["headache", "upper-abdominal-pain", "swelling"];

const LIST = new Intl.ListFormat("en-GB");

/** Every known symptom but dizziness is a red flag (AHA, NHLBI). Dizziness is one beside a low pressure. */
export const symptom = readingRule({
  name: "symptom",
  schema: z.object({
    dizzySystolicAtMost: z.number().min(60).max(140),
    dizzyDiastolicBelow: z.number().min(30).max(90),
  }),
  /** NHLBI: low is below 90/60. NEWS2 includes 90 itself. */
  defaults: { dizzySystolicAtMost: 90, dizzyDiastolicBelow: 60 },
  judge(reading, { dizzySystolicAtMost, dizzyDiastolicBelow }) {
    const { systolic = Number.POSITIVE_INFINITY, diastolic = Number.POSITIVE_INFINITY, symptoms } = reading;
    if (!symptoms) return undefined;
    const isLow = systolic <= dizzySystolicAtMost || diastolic < dizzyDiastolicBelow;
    const known = recognizeSymptoms(symptoms);
    const redFlags = known.filter((name) => (name === "dizziness" ? isLow : !NO_RED_FLAGS.includes(name)));
    if (redFlags.length === 0) return undefined;
    const beside = hasPressure(reading) ? `, with a blood pressure of ${describePressure(reading)}` : "";
    return {
      ...onReading(reading),
      variant: "symptom",
      side: "symptom",
      severity: "urgent",
      summary: `The patient reports ${LIST.format(known.map((name) => WORDS[name]))}${beside}.`,
      // A new red flag is a worsening.
      grades: SYMPTOMS.map((name) => Number(redFlags.includes(name))),
    };
  },
});
