import * as z from "zod";
import type { RhythmEvent } from "../../quality/result.ts";
import { roundTo } from "../../signal/statistics.ts";
import type { TriageReading } from "../reading.ts";
import { pulse } from "./pulse.ts";
import { limitsOf, onReading, readingRule } from "./rule.ts";

/** The gravest first. */
const WORDS = {
  fibrillation: "ventricular fibrillation or flutter",
  "ventricular-run": "a run of ventricular beats",
  pause: "a pause in the heartbeat",
  fast: "a very fast rhythm",
  slow: "a very slow rhythm",
} as const;

const KINDS = Object.keys(WORDS) as RhythmEvent["kind"][];

/** Set by hand: a burst of noise may cut a stretch, and two files place the same event only so exactly. */
const SLACK_SECONDS = 5;

const lengthOf = ({ start, end }: RhythmEvent): number => end - start;

const hasRate = ({ kind }: RhythmEvent): boolean => kind === "slow" || kind === "fast";

/** The stretches at or past these rates, each with the most extreme rate of its parts. */
function findStretches(events: readonly RhythmEvent[], slowAtMost: number, fastAtLeast: number): RhythmEvent[] {
  const stretches: RhythmEvent[] = [];
  for (const event of events) {
    const { kind, start, end, rate = Number.NaN } = event;
    if (!(kind === "slow" ? Math.round(rate) <= slowAtMost : Math.round(rate) >= fastAtLeast)) continue;
    const last = stretches.at(-1);
    if (last?.kind !== kind || start - last.end > SLACK_SECONDS) stretches.push({ ...event });
    else Object.assign(last, { end, rate: Math[kind === "slow" ? "min" : "max"](rate, last.rate ?? rate) });
  }
  return stretches;
}

/** Whether another file from the same device, which overlaps this one, held all of this event. */
function isInOtherFile(event: RhythmEvent, reading: TriageReading, other: TriageReading): boolean {
  const offset = (other.time - reading.time) / 1000;
  if (offset === 0 || reading.clock || other.clock || reading.receipt?.deviceId !== other.receipt?.deviceId)
    return false;
  return (other.events ?? []).some(
    ({ kind, start, end, doubtedBy }) =>
      kind === event.kind &&
      (!doubtedBy || event.doubtedBy) &&
      start + offset < event.end &&
      end + offset > event.start &&
      start + offset <= event.start + SLACK_SECONDS &&
      end + offset >= event.end - SLACK_SECONDS,
  );
}

/** It goes by the analysis's events, whatever the verdict: fibrillation looks much like a spoiled recording. */
export const dangerousRhythm = readingRule({
  name: "dangerous-rhythm",
  schema: z.object({
    slowAtMost: z.number().min(20).max(43),
    fastAtLeast: z.number().min(131).max(250),
    seconds: z.number().min(5).max(600).describe("A stretch at either rate is urgent once it lasts this long"),
  }),
  defaults: { slowAtMost: 35, fastAtLeast: 170, seconds: 30 },
  judge(reading, { slowAtMost, fastAtLeast, seconds }, policy, earlier = []) {
    if (!reading.events?.length) return undefined;
    const events = reading.events.filter((event) => !earlier.some((other) => isInOtherFile(event, reading, other)));
    const { atMost, atLeast } = limitsOf(policy, pulse);
    const urgent = [
      ...events.filter((event) => !hasRate(event)),
      ...findStretches(events, slowAtMost, fastAtLeast).filter((event) => lengthOf(event) >= seconds),
    ];
    // Earlier releases stored no rate.
    const milder = [...findStretches(events, atMost, atLeast), ...events.filter((one) => hasRate(one) && !one.rate)];
    const found = [urgent.filter(({ doubtedBy }) => !doubtedBy), urgent, milder].find(({ length }) => length > 0);
    if (!found) return undefined;
    const [{ kind, start, end, rate, doubtedBy }] = found.toSorted(
      (left, right) => KINDS.indexOf(left.kind) - KINDS.indexOf(right.kind) || lengthOf(right) - lengthOf(left),
    );
    const stretch = end > start ? ` for ${roundTo(end - start, 1)} s, from ${roundTo(start, 1)} s` : "";
    const what = `${WORDS[kind]}${rate ? ` of ${Math.round(rate)} a minute` : ""}${stretch}`;
    return {
      ...onReading(reading, "rhythm"),
      severity: found === milder ? "warning" : "urgent",
      summary: `The recording may show ${what}. Look at it: this is no diagnosis.`,
      doubt: doubtedBy && found !== milder ? `The ${doubtedBy} recorded with it speaks against that.` : undefined,
      grades: KINDS.map((one) => Number(found.some((event) => event.kind === one))),
      gravity: KINDS.length - KINDS.indexOf(kind) + (end - start) / (end - start + 60),
      figures: { kind, start, end, ...(rate && { rate }), recordingId: reading.id },
    };
  },
});
