import * as z from "zod";
import { verdictSchema } from "../../../core/quality/result.ts";
import type { Services } from "../../services.ts";
import { type StoredRecording, verdictOf } from "../../store/items/recordings.ts";
import { reviseRecording } from "./handover.ts";

/** With reasons of the longest, this many still leave the recording's item far under 400 KB. */
export const MOST_OVERRULINGS = 50;

export const overrulingRequestSchema = z.object({
  verdict: verdictSchema,
  reason: z.string().trim().min(1, "give the reason for the new verdict").max(1000),
});

export const overrulingSchema = overrulingRequestSchema.extend({
  by: z.string(),
  at: z.string(),
  replaced: verdictSchema.optional().describe("The verdict that stood until then"),
});

export type Overruling = z.infer<typeof overrulingSchema>;

/** The overruling that stands carries those before it, oldest first. */
type StoredOverruling = Overruling & { earlier?: Overruling[] };

/** Every overruling of a recording, oldest first. */
export function overrulingsOf({ overruled }: StoredRecording): Overruling[] {
  if (!overruled) return [];
  const { earlier = [], ...latest }: StoredOverruling = overruled;
  return [...earlier, latest];
}

export function isStanding({ overruled }: StoredRecording, asked: Omit<Overruling, "at">): boolean {
  return overruled?.verdict === asked.verdict && overruled.reason === asked.reason && overruled.by === asked.by;
}

/** Puts a clinician's verdict over a judged recording's, and passes it on to the rules. Safe to repeat. */
export function overruleVerdict(
  services: Services,
  id: string,
  asked: Omit<Overruling, "at">,
): Promise<StoredRecording | undefined> {
  const at = services.now().toISOString();
  return reviseRecording(services, id, (current) => {
    const earlier = overrulingsOf(current);
    if (current.status !== "judged" || isStanding(current, asked) || earlier.length >= MOST_OVERRULINGS)
      return undefined;
    const overruled: StoredOverruling = { ...asked, at, replaced: verdictOf(current), earlier };
    return { ...current, overruled };
  });
}
