import type { Recording } from "../../recording/recording.ts";
import type { Reason } from "../result.ts";

export const SYMPTOMS_ONLY: Reason = {
  code: "symptoms-only",
  message: "The patient reported symptoms, and no measurement.",
  advice: "If you feel unwell, contact your care team.",
};

/** Nothing was measured, so nothing has failed, and nothing is to be discarded. */
export function holdsOnlySymptoms({ channels, reported, symptoms }: Recording): boolean {
  return channels.length === 0 && !reported && symptoms !== undefined;
}
