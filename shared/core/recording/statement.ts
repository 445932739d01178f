import type { Recording } from "./recording.ts";
import { mergeReported, readReported } from "./reported.ts";
import { collectSymptoms } from "./symptoms.ts";

/** What a recording states in numbers and words, and so what can reach the rules even if its signals never do. */
export type Statement = Pick<Recording, "reported" | "symptoms">;

/** Joins what a file and its hints state. A field that neither gives is left out. */
export function mergeStatements(file: Statement, hints: Statement): Statement {
  // A library's caller may give hints that never passed through their schema.
  const reported = mergeReported(file.reported, hints.reported && readReported(hints.reported));
  const symptoms = collectSymptoms(file.symptoms, hints.symptoms);
  return { ...(reported && { reported }), ...(symptoms && { symptoms }) };
}

export function hasStatement({ reported, symptoms }: Statement): boolean {
  return reported !== undefined || symptoms !== undefined;
}
