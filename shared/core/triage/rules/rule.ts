import type * as z from "zod";
import type { Measure } from "../../quality/result.ts";
import type { VitalSign } from "../../recording/possible-values.ts";
import type { MonitorFlag } from "../../recording/recording.ts";
import type { History } from "../baseline/history.ts";
import { gradeVitals, type Side, scoreVitals } from "../measures.ts";
import type { TriageReading } from "../reading.ts";
import type { Episode } from "./episode.ts";
import type { Hours } from "./hours.ts";
import { outranks, type Severity } from "./severity.ts";

export type Limits = Record<string, number | string | boolean | string[]>;

/** The kinds of advice. A program may rely on there being no others. */
export const ADVICE_CODES = ["past", "symptom", "rhythm", "high", "low", "pulse", "retake"] as const;

export type AdviceCode = (typeof ADVICE_CODES)[number];

/** What the patient is told. `{emergencyNumber}` and `{contact}` in a text stand for those settings. */
export type Advice = Record<AdviceCode | "emergencyNumber" | "contact" | "pregnancy" | "away", string>;

/** Validated and complete: see `policy.ts`. */
export interface Policy {
  /** The last preset that was applied. */
  preset?: string;
  ignoreFlags: MonitorFlag[];
  countUnverified: boolean;
  backlogHours: number;
  episodeGapHours: number;
  escalation: { afterMinutes: number; times: number };
  promise: Record<"lateMinutes" | "repeatHours" | "reminderHours" | "acknowledgedHours" | "unresolvedHours", number>;
  /** When the team is at work. Always, if absent. */
  hours?: Hours;
  advice: Advice;
  rules: Record<string, Limits & { enabled: boolean }>;
}

/** What a rule has found. */
export interface Finding {
  /** Tells apart what one rule finds that cannot be the same episode, such as a rise and a fall. */
  variant: string;
  /** Which way the patient is in danger. It lets an alert pick out its worst reading. */
  side?: Side;
  severity: Severity;
  summary: string;
  /** When it was so. */
  time: number;
  /** How bad it is, by each of the rule's measures. An episode worsens when any of them grows by 1. */
  grades: number[];
  /** The grades of the limits in force. A measure that is within its limit worsens from there. */
  limitGrades?: number[];
  /** Ranks the findings of one rule, so that the gravest keeps the headline. */
  gravity?: number;
  /** Why a finding that no retake could settle may be false, as a sentence. */
  doubt?: string;
  /** The readings used, oldest first. */
  readings: TriageReading[];
  /** Readings discarded from this time on are shown beside them. */
  since: number;
  /** The numbers that the summary states. */
  figures?: Record<string, number | string>;
  /** The limits in force, where they are more than the rule's own. */
  limits?: Limits;
  /** Seldom more than noise, and apt to recur: its episode spans a longer gap. */
  lingers?: boolean;
}

/** A finding too faint to open an episode, but not faint enough to end one. */
export interface WeakFinding {
  variant: string;
  faint: true;
}

/** All that a rule may know. */
export interface RuleContext {
  now: number;
  policy: Policy;
  history: History;
  episodes: readonly Episode[];
  /** When monitoring began, or began again. */
  watchedSince: number;
  /** Baselines are learned from the days after this one. */
  resetDay?: number;
  /** The local days on which each symptom was reported, oldest first. */
  symptomDays?: Record<string, number[]>;
  /** When the pause in force began. */
  pausedSince?: number;
  /** When the patient's own limits are due for review. */
  reviewOn?: number;
}

export interface RuleBase<Name extends string = string, Own extends Limits = Limits> {
  name: Name;
  /** What a policy may set. No two ranges allow a contradiction, so any layering of valid policies is valid. */
  schema: z.ZodType<Own> & { shape: z.ZodRawShape };
  defaults: NoInfer<Own>;
}

/** An urgent limit on one value. */
export interface Bound {
  side: Side;
  sign: VitalSign;
  limit: number;
}

/** Judges each reading alone, whatever its verdict. The safety promise decides what follows from a finding. */
export interface ReadingRule<Name extends string = string, Own extends Limits = Limits> extends RuleBase<Name, Own> {
  on: "reading";
  /** The measure whose trust decides whether a finding is in doubt. */
  measure?: Measure;
  /** What a retake must be inside. A rule without them finds what no retake could clear, and that is raised at once. */
  bounds?(limits: Own): Bound[];
  /** `earlier` holds the patient's other readings that had a danger, or came within the hour. */
  judge(reading: TriageReading, limits: Own, policy: Policy, earlier?: readonly TriageReading[]): Finding | undefined;
}

/** Judges the history as it stands after each reading. An episode lasts until its variant is no longer found. */
export interface ConditionRule<Name extends string = string, Own extends Limits = Limits> extends RuleBase<Name, Own> {
  on: "history";
  judge(moment: RuleContext, limits: Own): (Finding | WeakFinding)[];
  /** For a rule that the passing of time alone can meet: when it next will. */
  dueAt?(moment: RuleContext, limits: Own): number;
  /** Its alert needs nobody's attention once the episode has ended. */
  resolvesItself?: boolean;
  /** It is not raised again while the episode lasts, however long ago its alert was resolved. */
  once?: boolean;
  /** It runs only during a pause, when every other condition is off. */
  whilePaused?: true;
}

export function readingRule<const Name extends string, Own extends Limits>(
  rule: Omit<ReadingRule<Name, Own>, "on">,
): ReadingRule<Name, Own> {
  return { ...rule, on: "reading" };
}

export function conditionRule<const Name extends string, Own extends Limits>(
  rule: Omit<ConditionRule<Name, Own>, "on">,
): ConditionRule<Name, Own> {
  return { ...rule, on: "history" };
}

export function limitsOf<Own extends Limits>(policy: Policy, rule: RuleBase<string, Own>): Own & { enabled: boolean } {
  return policy.rules[rule.name] as Own & { enabled: boolean };
}

/** The part of a finding that comes from its one reading. A rule on symptoms or rhythms grades its own. */
export function onReading(reading: TriageReading, side: Side): Omit<Finding, "severity" | "summary"> {
  const { time } = reading;
  const [grades, gravity] = [gradeVitals(side, reading), scoreVitals(reading, side)];
  return { variant: side, side, time, since: time, readings: [reading], grades, gravity };
}

/** A measure that is within its limit worsens from the limit. */
export function gradesOf({ grades, limitGrades }: Finding): number[] {
  return grades.map((grade, at) => Math.max(grade, limitGrades?.[at] ?? grade));
}

export function isWorse(finding: Finding, known: Pick<Finding, "severity" | "grades">): boolean {
  if (finding.severity !== known.severity) return outranks(finding.severity, known.severity);
  return finding.grades.some((grade, at) => grade >= (known.grades[at] ?? 0) + 1 - 1e-9);
}
