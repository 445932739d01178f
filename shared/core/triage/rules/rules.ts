import * as z from "zod";
import { baselineChange } from "./baseline-change.ts";
import { cardiacIntervalChange } from "./cardiac-interval-change.ts";
import { dangerousRhythm } from "./dangerous-rhythm.ts";
import { high } from "./high.ts";
import { irregularRhythm } from "./irregular-rhythm.ts";
import { limitsReview } from "./limits-review.ts";
import { low } from "./low.ts";
import { measuringWhilePaused } from "./measuring-while-paused.ts";
import { missedReadings } from "./missed-readings.ts";
import { patientNote } from "./patient-note.ts";
import { poorQuality } from "./poor-quality.ts";
import { pulse } from "./pulse.ts";
import { pulseChange } from "./pulse-change.ts";
import type { ConditionRule, ReadingRule } from "./rule.ts";
import { severe } from "./severe.ts";
import { sustainedHigh } from "./sustained-high.ts";
import { symptom } from "./symptom.ts";
import { unconfirmedExtreme } from "./unconfirmed-extreme.ts";

/** Every rule. The machine, the policy's schema and the alert's all read this list. */
export const RULES = [
  severe,
  low,
  pulse,
  symptom,
  dangerousRhythm,
  // Before `sustained-high`, which gives way to it.
  high,
  sustainedHigh,
  baselineChange,
  pulseChange,
  cardiacIntervalChange,
  irregularRhythm,
  unconfirmedExtreme,
  poorQuality,
  missedReadings,
  measuringWhilePaused,
  limitsReview,
  patientNote,
] as const;

export const ruleNameSchema = z.enum(RULES.map(({ name }) => name));

export type RuleName = z.infer<typeof ruleNameSchema>;

export const READING_RULES: readonly ReadingRule<RuleName>[] = RULES.filter((rule) => rule.on === "reading");

export const CONDITION_RULES: readonly ConditionRule<RuleName>[] = RULES.filter((rule) => rule.on === "history");
