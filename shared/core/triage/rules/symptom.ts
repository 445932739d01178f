import * as z from "zod";
import { hasPressure, type VitalSigns } from "../../recording/possible-values.ts";
import { SYMPTOMS, type Symptom } from "../../recording/recording.ts";
import { readSymptoms } from "../../recording/symptom-words.ts";
import { DAY_MS, HOUR_MS } from "../../time/days.ts";
import { findGrowth } from "../baseline/symptom-days.ts";
import { describePressure } from "../reading.ts";
import { conditionRule, onReading, readingRule } from "./rule.ts";

/** The gravest first. The order is set by hand, and decides only which report leads an alert. */
const WORDS: Record<Symptom, string> = {
  "chest-pain": "chest pain",
  seizure: "a seizure",
  weakness: "weakness",
  "speech-difficulty": "difficulty speaking",
  fainting: "fainting",
  confusion: "confusion",
  breathless: "breathlessness",
  "vision-change": "a change in vision",
  "severe-headache": "a severe headache",
  "upper-abdominal-pain": "upper abdominal pain",
  headache: "a headache",
  swelling: "swelling",
  dizziness: "dizziness",
};

/** Signs of pre-eclampsia (ACOG), which count only in pregnancy. */
export const PREGNANCY_SYMPTOMS: readonly Symptom[] = ["headache", "upper-abdominal-pain", "swelling"];

/** The rest are chest pain, fainting, a seizure and the signs of a stroke. */
export const CAN_BE_USUAL = ["breathless", "dizziness", "headache", "upper-abdominal-pain", "swelling"] as const;

const LIST = new Intl.ListFormat("en-GB");

/** ACOG: hypertension in pregnancy. */
const isRaised = ({ systolic = 0, diastolic = 0 }: VitalSigns): boolean => systolic >= 140 || diastolic >= 90;

const own = {
  name: "symptom",
  schema: z.object({
    dizzySystolicAtMost: z.number().min(60).max(140),
    dizzyDiastolicBelow: z.number().min(30).max(90),
    pregnancy: z.boolean().describe("Whether the signs of pre-eclampsia count"),
    usual: z
      .array(z.enum(CAN_BE_USUAL, `only ${CAN_BE_USUAL.join(", ")} can be usual`))
      .max(CAN_BE_USUAL.length)
      .describe("Symptoms that are recorded, and warn only when they grow more frequent"),
  }),
  /** NHLBI: low is below 90/60. NEWS2 includes 90 itself. */
  defaults: { dizzySystolicAtMost: 90, dizzyDiastolicBelow: 60, pregnancy: false, usual: [] as "breathless"[] },
} as const;

/** Red flags are the AHA's and the NHLBI's. Dizziness is one beside a low pressure. */
export const symptom = readingRule({
  ...own,
  judge(reading, { dizzySystolicAtMost, dizzyDiastolicBelow, pregnancy, usual }, _policy, earlier = []) {
    if (!reading.symptoms && !pregnancy) return undefined;
    const { systolic = Number.POSITIVE_INFINITY, diastolic = Number.POSITIVE_INFINITY } = reading;
    const isLow = systolic <= dizzySystolicAtMost || diastolic < dizzyDiastolicBelow;
    // In pregnancy a symptom and a raised pressure count together, though they are sent apart.
    const sitting = earlier.filter(({ time, excluded }) => !excluded && Math.abs(time - reading.time) <= HOUR_MS);
    const raised = pregnancy ? [reading, ...sitting].find(isRaised) : undefined;
    const waiting = raised === reading && !sitting.some(isRaised) ? sitting.flatMap((one) => one.symptoms ?? []) : [];
    const known = readSymptoms([
      ...(reading.symptoms ?? []),
      ...PREGNANCY_SYMPTOMS.filter((name) => waiting.includes(name)),
    ]).known;
    const counted = known.filter(
      (name) =>
        (raised || !usual.some((one) => one === name)) &&
        (name === "dizziness" ? isLow : pregnancy || !PREGNANCY_SYMPTOMS.includes(name)),
    );
    if (counted.length === 0) return undefined;
    const beside = raised ?? reading;
    const pressure = hasPressure(beside) ? `, with a blood pressure of ${describePressure(beside)}` : "";
    return {
      ...onReading(reading, "symptom"),
      severity: raised || counted.some((name) => !PREGNANCY_SYMPTOMS.includes(name)) ? "urgent" : "warning",
      summary: `The patient reports ${LIST.format(known.map((name) => WORDS[name]))}${pressure}.`,
      // A new symptom is a worsening.
      grades: SYMPTOMS.map((name) => Number(counted.includes(name))),
      gravity: counted.reduce((sum, name) => sum + 2 ** -Object.keys(WORDS).indexOf(name), 0),
    };
  },
});

/** The same rule's warning that a usual symptom has grown more frequent. */
export const frequentSymptom = conditionRule({
  ...own,
  judge: ({ symptomDays, now }, { usual }) =>
    usual.flatMap((name) => {
      const days = symptomDays?.[name] ?? [];
      const today = Math.max(days.at(-1) ?? 0, Math.floor(now / DAY_MS) - 1);
      const growth = findGrowth(days, today);
      if (!growth) return [];
      const { recent, ofDays } = growth;
      const summary = `The patient has reported ${WORDS[name]} on ${recent} of the last ${ofDays} days, which is more often than usual.`;
      const figures = { symptom: name, days: recent, ofDays };
      return { variant: name, severity: "warning", summary, figures, time: now, since: now, readings: [], grades: [] };
    }),
});
