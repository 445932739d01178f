import * as z from "zod";
import { roundTo, standardDeviation } from "../../signal/statistics.ts";
import { isoDate } from "../../time/days.ts";
import { meanOfSittings, sittingMeans } from "../baseline/sittings.ts";
import { readingsOf, type Trend, type TrendMeasure } from "../baseline/trend.ts";
import type { TriageReading } from "../reading.ts";
import { baselineChange } from "./baseline-change.ts";
import { cardiacIntervalChange } from "./cardiac-interval-change.ts";
import { pulseChange } from "./pulse-change.ts";
import type { RuleContext } from "./rule.ts";

/** The mean and standard deviation of the sittings that a baseline was learned from. */
const levelSchema = z.object({ mean: z.number(), spread: z.number() });

const learnedSchema = z.object({
  status: z.enum(["learning", "established"]),
  /** Days with usable readings, and how many it takes. */
  days: z.number(),
  daysNeeded: z.number(),
  readingCount: z.number(),
  /** The first and last of those local days. */
  from: z.string().optional(),
  to: z.string().optional(),
});

export const baselinesSchema = z.object({
  bloodPressure: learnedSchema.extend({ systolic: levelSchema.optional(), diastolic: levelSchema.optional() }),
  /** At the cuff, or in chest recordings if only those have a baseline. */
  pulse: learnedSchema.extend({ level: levelSchema.optional() }),
  /** Corrected to a pulse of 60. */
  rToS1Ms: learnedSchema.extend({ level: levelSchema.optional() }),
  rToS2Ms: learnedSchema.extend({ level: levelSchema.optional() }),
});

export type Baselines = z.infer<typeof baselinesSchema>;

function learnedReadings(trend: Trend): TriageReading[] {
  return readingsOf(trend, trend.baseline ?? trend);
}

function describeLearning(trend: Trend): z.infer<typeof learnedSchema> {
  const days = trend.days.slice(trend.start, trend.baseline?.end).map(({ day }) => isoDate(day));
  return {
    status: trend.baseline ? "established" : "learning",
    days: days.length,
    daysNeeded: trend.measure.parameters.learningDays,
    readingCount: learnedReadings(trend).length,
    from: days.at(0),
    to: days.at(-1),
  };
}

function describeLevel(trend: Trend, of: TrendMeasure["of"]): z.infer<typeof levelSchema> | undefined {
  const readings = learnedReadings(trend);
  const spread = standardDeviation(sittingMeans(readings, of));
  if (!trend.baseline || Number.isNaN(spread)) return undefined;
  return { mean: roundTo(meanOfSittings(readings, of), 1), spread: roundTo(spread, 1) };
}

/** Whether the baseline is not simply the level of all the days held. */
function hasShifted({ baseline, days }: Trend): boolean {
  return baseline !== undefined && baseline.end - baseline.start < days.length;
}

/** The levels that the rules now compare a patient with. */
export function describeBaselines(context: RuleContext): Baselines {
  const describe = (trend: Trend): Baselines["pulse"] => ({
    ...describeLearning(trend),
    level: describeLevel(trend, trend.measure.of),
  });
  const [meanPressure, systolic] = baselineChange.findTrends(context);
  const pressure = hasShifted(systolic) && !hasShifted(meanPressure) ? systolic : meanPressure;
  const pulses = pulseChange.findTrends(context);
  const [rToS1Ms, rToS2Ms] = cardiacIntervalChange.findTrends(context).map(describe);
  return {
    bloodPressure: {
      ...describeLearning(pressure),
      systolic: describeLevel(pressure, (reading) => reading.systolic),
      diastolic: describeLevel(pressure, (reading) => reading.diastolic),
    },
    pulse: describe(pulses.find(({ baseline }) => baseline) ?? pulses[0]),
    rToS1Ms,
    rToS2Ms,
  };
}
