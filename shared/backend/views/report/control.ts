import * as z from "zod";
import { roundTo } from "../../../core/signal/statistics.ts";
import { localTimeOf } from "../../../core/time/local-time.ts";
import { type Pressure, reachesLimit } from "../../../core/triage/baseline/mean-pressure.ts";
import { type PolicyOverrides, resolvePolicy } from "../../../core/triage/policy.ts";
import type { PolicyChange } from "../../store/items/policies.ts";
import { usablePressureOf } from "../../store/items/reading.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";
import type { ReportInput } from "./quality-report.ts";
import { meansSchema } from "./schema.ts";
import { averagePressures } from "./tally.ts";
import { listTreatmentChanges } from "./treatment.ts";

/** The least that the ESH accepts for a home mean. */
const FEWEST_DAYS = 3;

const statusSchema = z.enum(["at-target", "above-target", "too-few-readings"]);
const pressureSchema = z.object({ systolic: z.number(), diastolic: z.number() });

export const patientControlSchema = z.object({
  status: statusSchema,
  target: pressureSchema.describe(
    "The patient's limits for `sustained-high`, unless loosened with a `reviewOn`. A mean under both is at target",
  ),
  previous: z
    .object({ status: statusSchema, means: meansSchema })
    .optional()
    .describe("As many days just before the period, by the same target. Absent for a patient who is new"),
  change: pressureSchema
    .optional()
    .describe("Of the mean since then, in mmHg, where both periods have enough readings"),
  treatmentChangedOn: z.string().optional().describe("The patient's own date of their latest change of treatment"),
});

export const controlCountsSchema = z.object({
  atTarget: z.number(),
  aboveTarget: z.number(),
  tooFewReadings: z.number(),
});

export type PatientControl = z.infer<typeof patientControlSchema>;

type Status = z.infer<typeof statusSchema>;

/**
 * The patient's limits for the weekly mean. Those with a date for review, as a suggestion has, hush a known state for a
 * while: they can tighten the target, and never loosen it.
 */
export function findTarget(teams: PolicyOverrides | undefined, own: PolicyChange | undefined): Pressure {
  const layers = own?.reviewOn ? [own.overrides, { preset: own.overrides.preset }] : [own?.overrides];
  const limits = layers.map((layer) => resolvePolicy(teams, layer).rules["sustained-high"]);
  const lowest = (name: string): number => Math.min(...limits.map((one) => Number(one[name])));
  return { systolic: lowest("systolicAtLeast"), diastolic: lowest("diastolicAtLeast") };
}

/** Whether a patient's mean is under their own target, in the report's period and in the `earlier` one. */
export function judgeControl(
  input: ReportInput,
  earlier: readonly StoredRecording[],
  target: Pressure,
): PatientControl {
  const { patient, policy, journal, recordings, from } = input;
  const { fewestReadings } = policy.rules["sustained-high"];

  function judge(some: readonly StoredRecording[]) {
    const used = some.filter((one) => usablePressureOf(one, policy));
    const days = new Set(used.map(({ time }) => localTimeOf(Date.parse(time), patient.timeZone).date)).size;
    const means = averagePressures(used, policy);
    const isAbove = reachesLimit({ systolic: means.systolic ?? 0, diastolic: means.diastolic ?? 0 }, target);
    const enough = used.length >= Number(fewestReadings) && days >= FEWEST_DAYS;
    const status: Status = enough ? (isAbove ? "above-target" : "at-target") : "too-few-readings";
    return { status, means, enough };
  }

  const [present, previous] = [judge(recordings), judge(earlier)];
  const changeOf = (measure: keyof typeof target): number =>
    roundTo(Number(present.means[measure]) - Number(previous.means[measure]), 1);
  return {
    status: present.status,
    target,
    previous: patient.enrolledAt < from || earlier.length > 0 ? previous : undefined,
    change:
      present.enough && previous.enough
        ? { systolic: changeOf("systolic"), diastolic: changeOf("diastolic") }
        : undefined,
    treatmentChangedOn: listTreatmentChanges(journal, patient.timeZone).at(-1)?.date,
  };
}

export function countControl(statuses: readonly (Status | undefined)[]): z.infer<typeof controlCountsSchema> {
  const count = (status: Status): number => statuses.filter((one) => one === status).length;
  return {
    atTarget: count("at-target"),
    aboveTarget: count("above-target"),
    tooFewReadings: count("too-few-readings"),
  };
}
