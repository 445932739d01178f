import * as z from "zod";
import type { RhythmEvent } from "../../quality/result.ts";
import { roundTo } from "../../signal/statistics.ts";
import { onReading, readingRule } from "./rule.ts";

/** The gravest first. */
const KINDS = [
  { kind: "fibrillation", severity: "urgent", words: "ventricular fibrillation or flutter" },
  { kind: "ventricular-run", severity: "urgent", words: "a run of ventricular beats" },
  { kind: "pause", severity: "urgent", words: "a pause in the heartbeat" },
  { kind: "fast", severity: "warning", words: "a very fast rhythm" },
  { kind: "slow", severity: "warning", words: "a very slow rhythm" },
] as const;

/** Higher for a graver kind, and 0 for no events. */
export function gravityOfEvents(events: readonly RhythmEvent[] = []): number {
  const at = KINDS.findIndex(({ kind }) => events.some((event) => event.kind === kind));
  return at < 0 ? 0 : KINDS.length - at;
}

/** It goes by the analysis's events, whatever the verdict: fibrillation looks much like a spoiled recording. */
export const dangerousRhythm = readingRule({
  name: "dangerous-rhythm",
  schema: z.object({}),
  defaults: {},
  judge(reading) {
    const { events } = reading;
    if (!events?.length) return undefined;
    const gravest = KINDS[KINDS.length - gravityOfEvents(events)];
    const { start, end } = events
      .filter(({ kind }) => kind === gravest.kind)
      .reduce((longest, event) => (event.end - event.start > longest.end - longest.start ? event : longest));
    const stretch = end > start ? ` for ${roundTo(end - start, 1)} s, from ${roundTo(start, 1)} s` : "";
    return {
      ...onReading(reading),
      variant: "rhythm",
      side: "rhythm",
      severity: gravest.severity,
      summary: `The recording may show ${gravest.words}${stretch}. Look at it: this is no diagnosis.`,
      grades: KINDS.map(({ kind }) => Number(events.some((event) => event.kind === kind))),
      figures: { kind: gravest.kind, start, end, recordingId: reading.id },
    };
  },
});
