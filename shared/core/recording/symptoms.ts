import * as z from "zod";
import { SYMPTOMS } from "./recording.ts";
import { foldKey, shortenText, toNames } from "./spelling.ts";
import { recognizeSymptoms } from "./symptom-words.ts";

/** Set by hand, so that a recording's symptoms stay a small part of its stored item. */
export const SYMPTOM_LIMITS = { count: 20, characters: 500 };

const findKnown = (text: string): string | undefined => SYMPTOMS.find((name) => foldKey(name) === foldKey(text));

/**
 * Symptoms from any number of places, each once. A known one is respelt, so that `Chest pain` is `chest-pain`, and
 * comes first, so that no limit can cut it off. Any other text is kept, with that which names a known one next.
 * Undefined where there are none.
 */
export function readSymptoms(...written: unknown[]): string[] | undefined {
  const texts = written
    .flatMap((value) => (typeof value === "string" && /[,;]/.test(value) ? [value] : toNames(value)))
    // A sentence keeps its commas, unless it is a list that holds a known symptom.
    .flatMap((text) => (toNames(text).some(findKnown) ? toNames(text) : [text]));
  const known = texts.flatMap((text) => findKnown(text) ?? []);
  const others = texts.filter((text) => !findKnown(text)).map((text) => shortenText(text, SYMPTOM_LIMITS.characters));
  const telling = others.filter((text) => recognizeSymptoms([text]).length > 0);
  const symptoms = [...new Set([...known, ...telling, ...others])].filter(Boolean).slice(0, SYMPTOM_LIMITS.count);
  return symptoms.length > 0 ? symptoms : undefined;
}

/** The documented spelling of symptoms, for the OpenAPI document. */
export const SYMPTOMS_JSON_SCHEMA = {
  type: "array",
  items: { type: "string" },
  description: `Any of ${SYMPTOMS.join(", ")}. Other text is kept and shown, and counts if it names one of these in other words`,
};

export const writtenSymptomsSchema = z
  .unknown()
  .meta(SYMPTOMS_JSON_SCHEMA)
  .transform((written) => readSymptoms(written))
  .pipe(z.array(z.string()).optional());
