import * as z from "zod";
import { readSymptoms } from "../../recording/symptom-words.ts";
import type { TriageReading } from "../reading.ts";
import { type Finding, limitsOf, onReading, type Policy, type RuleBase } from "./rule.ts";
import { PREGNANCY_SYMPTOMS, symptom } from "./symptom.ts";

const MOST_QUOTED = 200;

/** The alert for words that no rule can judge, so that a person reads them. */
export const patientNote = {
  name: "patient-note" as const,
  on: "words" as const,
  schema: z.object({}),
  defaults: {},
} satisfies RuleBase & { on: "words" };

/** A text that raises `symptom` is read there. One that tells of a sign of pre-eclampsia outside pregnancy is read here. */
function needsReading(text: string, reading: TriageReading, policy: Policy): boolean {
  const limits = limitsOf(policy, symptom);
  if (limits.enabled && symptom.judge({ ...reading, symptoms: [text] }, limits, policy)) return false;
  const { known, unread } = readSymptoms([text]);
  const isUnjudged = (name: (typeof known)[number]): boolean =>
    PREGNANCY_SYMPTOMS.includes(name) && name !== text && !limits.usual.some((one) => one === name);
  return unread.length > 0 || known.some(isUnjudged);
}

export function findNote(reading: TriageReading, policy: Policy): Finding | undefined {
  const texts = reading.symptoms?.filter((text) => needsReading(text, reading, policy));
  if (!texts?.length || !policy.rules[patientNote.name].enabled) return undefined;
  const letters = [...texts.join("; ").replace(/[\p{Cc}\s]+/gu, " ")];
  const quoted = letters.slice(0, MOST_QUOTED).join("") + (letters.length > MOST_QUOTED ? "…" : "");
  return { ...onReading(reading, "symptom"), severity: "warning", summary: `The patient wrote: “${quoted}”` };
}
