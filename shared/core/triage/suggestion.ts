import * as z from "zod";
import { clamp, differences, mean, median, robustDeviation } from "../signal/statistics.ts";
import { isoDate } from "../time/days.ts";
import { sittingMeans } from "./baseline/sittings.ts";
import { findGrowth } from "./baseline/symptom-days.ts";
import { DEFAULT_POLICY, type PolicyOverrides, policyOverridesSchema } from "./policy.ts";
import { isUsable, type TriageReading } from "./reading.ts";
import { baselineChange } from "./rules/baseline-change.ts";
import { pulseChange } from "./rules/pulse-change.ts";
import { type Limits, limitsOf, type RuleContext } from "./rules/rule.ts";
import { CAN_BE_USUAL, symptom } from "./rules/symptom.ts";

/** Set by hand. */
const STEADY = {
  /** The usual level is that of the latest days with readings, within `withinDays` of today. */
  days: { fewest: 3, most: 14 },
  withinDays: 28,
  /** The patient has moved if, from any of those days on, they differ from the days before by this many standard errors. */
  daysBefore: 7,
  standardErrors: 3,
  /** A typical scatter weighs as much as this many readings, and a patient's own is kept within these multiples of it. */
  scatter: { priorReadings: 6, least: 0.7, most: 2, mostForMove: 1.4 },
  /** A symptom is new if it began over `fromStartDays` into the record, until it has come and gone for `knownDays`. */
  symptom: { fromStartDays: 7, knownDays: 21 },
  /** A patient's own limit is drawn back in once it has this much more room than it needs. */
  spareScatters: 2,
  reviewDays: 28,
};

/** `scatter` is typical of single readings. A move of under `leastMove` is ordinary, however well it is known. */
const SIGNS = {
  systolic: { trust: "pressure", unit: "mmHg", scatter: 8, leastMove: 12 },
  diastolic: { trust: "pressure", unit: "mmHg", scatter: 5.5, leastMove: 9 },
  pulse: { trust: "pulse", unit: "a minute", scatter: 4.5, leastMove: 12 },
} as const;

type Sign = keyof typeof SIGNS;

/** In scatters from the usual level: a limit that is `near` goes on alerting, and one with `room` does not. */
const ONE_READING = { near: 2, room: 3, what: "urgent limit" };
const SITTINGS = { near: 1.2, room: 2, what: "warning limit for the mean of a few sittings" };
const A_WEEK = { near: 0, room: 1.2, what: "warning limit for the week's mean" };

/** No guideline gives bounds for a patient's own limits, so these are a design choice. `side` is 1 for an upper limit. */
const LIMITS = [
  { rule: "severe", setting: "systolicAbove", sign: "systolic", side: 1, bound: 210, ...ONE_READING },
  { rule: "severe", setting: "diastolicAbove", sign: "diastolic", side: 1, bound: 120, ...ONE_READING },
  { rule: "low", setting: "systolicAtMost", sign: "systolic", side: -1, bound: 80, ...ONE_READING },
  {
    rule: "low",
    setting: "diastolicBelow",
    sign: "diastolic",
    side: -1,
    bound: 40,
    ...ONE_READING,
    what: "warning limit",
  },
  { rule: "pulse", setting: "atLeast", sign: "pulse", side: 1, bound: 150, ...ONE_READING },
  { rule: "pulse", setting: "atMost", sign: "pulse", side: -1, bound: 35, ...ONE_READING },
  { rule: "high", setting: "systolicAtLeast", sign: "systolic", side: 1, bound: 210, ...SITTINGS },
  { rule: "high", setting: "diastolicAtLeast", sign: "diastolic", side: 1, bound: 120, ...SITTINGS },
  { rule: "sustained-high", setting: "systolicAtLeast", sign: "systolic", side: 1, bound: 200, ...A_WEEK },
  { rule: "sustained-high", setting: "diastolicAtLeast", sign: "diastolic", side: 1, bound: 120, ...A_WEEK },
] as const;

export const suggestionSchema = z
  .object({
    overrides: policyOverridesSchema.nullable().describe("The patient's whole overrides, ready to PUT, or null"),
    reviewOn: z.iso.date().nullable(),
    reasons: z.array(z.string()).describe("Why each limit is suggested, or why none is"),
  })
  .meta({ title: "PolicySuggestion" });

export type Suggestion = z.infer<typeof suggestionSchema>;

/** One vital sign over a patient's latest days. */
interface Usual {
  sign: Sign;
  level: number;
  scatter: number;
  days: number;
  readings: TriageReading[];
  hasMoved: boolean;
}

/** A reason, with the setting that it leads to if there is one. */
interface Proposal {
  reason: string;
  rule?: string;
  limits?: Limits;
}

/** A patient's own scatter, drawn towards the typical one while there are few values. */
function scatterOf(values: readonly number[], sign: Sign): number {
  const [typical, { priorReadings, least, most }] = [SIGNS[sign].scatter, STEADY.scatter];
  const squares = values.length * robustDeviation(values) ** 2 + priorReadings * typical ** 2;
  return clamp(Math.sqrt(squares / (values.length + priorReadings)), least * typical, most * typical);
}

/** Whether the last `count` daily means hold a step or a slope. The scatter is from day to day, which neither inflates. */
function findMove(means: readonly number[], count: number, sign: Sign): boolean {
  const steps = differences(means).map((step) => step / Math.SQRT2);
  // A few days cannot tell a wide scatter from a move, and the safer guess is the move.
  const most = SIGNS[sign].scatter * (steps.length < STEADY.daysBefore ? 1 : STEADY.scatter.mostForMove);
  const scatter = Math.min(scatterOf(steps, sign), most);
  const isMove = (move: number, error: number): boolean =>
    Math.abs(move) >= Math.max(SIGNS[sign].leastMove, STEADY.standardErrors * scatter * error);
  return means.slice(-count).some((_, back) => {
    const after = means.slice(-back - 1);
    const before = means.slice(0, -back - 1).slice(-STEADY.daysBefore);
    // The least-squares slope, as the whole rise over these days.
    const squares = (after.length ** 3 - after.length) / 12;
    const rise = (back * after.reduce((sum, value, at) => sum + (at - back / 2) * value, 0)) / squares;
    return (
      isMove(mean(after) - mean(before), Math.sqrt(1 / after.length + 1 / before.length)) ||
      (before.length === 0 && isMove(rise, back / Math.sqrt(squares)))
    );
  });
}

function findUsual(
  { history, policy, resetDay = 0 }: RuleContext,
  kind: TriageReading["kind"],
  sign: Sign,
  today: number,
): Usual[] {
  const { trust } = SIGNS[sign];
  const days = history[kind].days
    .map(({ day, readings }) => ({
      day,
      readings: readings.filter((one) => one[sign] && isUsable(one, policy, trust)),
    }))
    .filter(({ day, readings }) => day > resetDay && readings.length > 0);
  const latest = days.filter(({ day }) => day > today - STEADY.withinDays).slice(-STEADY.days.most);
  if (latest.length < STEADY.days.fewest) return [];
  const means = days.map(({ readings }) => mean(sittingMeans(readings, (one) => one[sign])));
  const hasMoved = findMove(means, latest.length, sign);
  const readings = latest.flatMap((day) => day.readings);
  const values = readings.map((one) => Number(one[sign]));
  const scatter = scatterOf(values, sign);
  return [{ sign, level: median(means.slice(-latest.length)), scatter, days: latest.length, readings, hasMoved }];
}

function proposeLimit(
  { policy }: RuleContext,
  own: PolicyOverrides,
  usuals: readonly Usual[],
  limit: (typeof LIMITS)[number],
): Proposal[] {
  const { rule, setting, sign, side, bound, near, room, what } = limit;
  // Of a pulse at the cuff and one at the chest, the nearer to the limit decides.
  const [usual] = usuals.filter((one) => one.sign === sign).sort((left, right) => side * (right.level - left.level));
  if (!usual || !policy.rules[rule].enabled) return [];
  const { level, scatter, days, readings } = usual;
  const current = Number(policy.rules[rule][setting]);
  const wasMet = room === ONE_READING.room && readings.some((one) => side * (Number(one[sign]) - current) >= 0);
  const fact = `The ${sign} has been about ${Math.round(level)} ${SIGNS[sign].unit} on ${days} days, give or take ${Math.round(scatter)}`;
  const needed = 5 * Math.ceil((side * level + room * scatter) / 5);
  const tighter = side * Math.max(needed, side * Number(DEFAULT_POLICY.rules[rule][setting]));
  // A limit beyond the bound was never suggested, so the clinician had a reason of their own.
  const isOwn = own.rules?.[rule]?.[setting] !== undefined && side * (current - bound) <= 0;
  if (isOwn && side * current - needed >= STEADY.spareScatters * scatter && side * (current - tighter) > 0) {
    const reason = `${fact}, so the ${what} of ${current} is looser than they now need. Move it back to ${tighter}.`;
    return [{ reason, rule, limits: { [setting]: tighter } }];
  }
  if (side * (current - level) > (wasMet ? room : near) * scatter) return [];
  if (side * (level - bound) >= 0) return [{ reason: `${fact}. No ${what} is suggested beyond ${bound}.` }];
  const value = side * Math.min(needed, side * bound);
  if (side * (value - current) <= 0) return [];
  const edge = value === bound ? `, the ${side > 0 ? "highest" : "lowest"} that is ever suggested` : "";
  const reason = `${fact}, so the ${what} of ${current} would go on alerting. Move it to ${value}${edge}.`;
  return [{ reason, rule, limits: { [setting]: value } }];
}

function proposeSymptoms(context: RuleContext, usuals: readonly Usual[], today: number): Proposal[] {
  const { policy, history, symptomDays } = context;
  const limits = limitsOf(policy, symptom);
  const start = Math.min(...Object.values(history).flatMap(({ days }) => days.at(0)?.day ?? []));
  const usual: string[] = [...limits.usual];
  return CAN_BE_USUAL.flatMap((name) => {
    const days = symptomDays?.[name] ?? [];
    const count = days.filter((day) => day > today - STEADY.withinDays).length;
    const isNew = days[0] > start + STEADY.symptom.fromStartDays && days[0] > today - STEADY.symptom.knownDays;
    const alerts = usuals[0].readings.some((one) => symptom.judge({ ...one, symptoms: [name] }, limits, policy));
    if (count < STEADY.days.fewest || isNew || !alerts || !limits.enabled) return [];
    usual.push(name);
    const reason = `The patient has reported “${name}” on ${count} of the last ${Math.min(today + 1 - Math.min(start, days[0]), STEADY.withinDays)} days. As a usual symptom it is recorded, and warns if it grows more frequent.`;
    return { reason, rule: symptom.name, limits: { usual } };
  });
}

function findObstacle(context: RuleContext, usuals: readonly Usual[], today: number): string | undefined {
  const { policy, symptomDays } = context;
  if (policy.preset === "pregnancy" || limitsOf(policy, symptom).pregnancy) return "No limit is loosened in pregnancy.";
  const grown = CAN_BE_USUAL.find((name) => {
    const days = symptomDays?.[name] ?? [];
    // With too few days before it, a daily symptom may always have been so.
    return days[0] < today - STEADY.days.fewest - (findGrowth(days, today)?.ofDays ?? Number.POSITIVE_INFINITY);
  });
  if (grown) return `The patient reports “${grown}” more often than before, so it is no known state.`;
  const trends = [...baselineChange.findTrends(context), ...pulseChange.findTrends(context)];
  const moved =
    usuals.find(({ hasMoved }) => hasMoved)?.sign ??
    trends.find(({ shifts }) => shifts.some(({ found }) => found))?.measure.name;
  if (moved) return `The ${moved} has just moved from this patient's usual level, so it is no known state.`;
  return usuals.length === 0 ? `A suggestion needs usable readings on ${STEADY.days.fewest} recent days.` : undefined;
}

/**
 * Limits that would stop a steady patient's usual state from alerting, for a clinician to accept or not.
 * `own` are the patient's present overrides, and `today` is their local day. It applies nothing.
 */
export function suggestPolicy(context: RuleContext, own: PolicyOverrides, today: number): Suggestion {
  const usuals = [
    ...(["systolic", "diastolic", "pulse"] as const).flatMap((sign) =>
      findUsual(context, "blood-pressure", sign, today),
    ),
    ...findUsual(context, "cardiac", "pulse", today),
  ];
  const obstacle = findObstacle(context, usuals, today);
  const proposals: Proposal[] = obstacle
    ? [{ reason: obstacle }]
    : [
        ...LIMITS.flatMap((limit) => proposeLimit(context, own, usuals, limit)),
        ...proposeSymptoms(context, usuals, today),
      ];
  const rules = { ...own.rules };
  for (const { rule, limits } of proposals) if (rule) rules[rule] = { ...rules[rule], ...limits };
  const reasons = proposals.map(({ reason }) => reason);
  if (proposals.some(({ rule }) => rule)) {
    return { overrides: { ...own, rules }, reviewOn: isoDate(today + STEADY.reviewDays), reasons };
  }
  if (reasons.length === 0)
    reasons.push("The limits in force need no loosening, or are as loose as is ever suggested.");
  return { overrides: null, reviewOn: null, reasons };
}
