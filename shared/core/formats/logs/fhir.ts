import * as z from "zod";
import { explainIssues } from "../../error-text.ts";
import type { VitalSign } from "../../recording/possible-values.ts";
import { isBlank, toNumber } from "../../recording/spelling.ts";
import { TableError } from "../csv/errors.ts";
import { quote } from "../csv/quote.ts";
import { type LogEntry, reportImpossible, toReadings } from "./entries.ts";
import { type Log, type LogOptions, type TableOptions, UNNAMED_PATIENT } from "./log.ts";
import { checkReadingCount, countOf, LogReport } from "./report.ts";
import { resolveTimes, type UntimedEntry } from "./times/resolve.ts";
import { parsePressureUnit, toMmHg } from "./units.ts";

/** LOINC first: the general code, then sitting, standing and lying. SNOMED CT and IEEE 11073 follow. */
const CODES: Record<VitalSign, string[]> = {
  systolic: ["8480-6", "8459-0", "8460-8", "8461-6", "271649006", "150021"],
  diastolic: ["8462-4", "8453-3", "8454-1", "8455-8", "271650006", "150022"],
  pulse: ["8867-4", "364075005", "78564009", "149546"],
};
export const SIGN_OF_CODE = new Map(
  Object.entries(CODES).flatMap(([sign, codes]) => codes.map((code) => [code, sign as VitalSign])),
);
const MOST_BUNDLE_DEPTH = 3;
const MOST_KINDS_NAMED = 50;

const codingSchema = z.object({ code: z.string().optional(), display: z.string().optional() });
const measureSchema = z.object({
  code: z.object({ coding: z.array(codingSchema).default([]), text: z.string().optional() }),
  valueQuantity: z
    .object({
      value: z.unknown().optional(),
      unit: z.string().optional(),
      code: z.string().optional(),
    })
    .optional(),
});
const observationSchema = measureSchema.extend({
  status: z.string().optional(),
  meta: z.object({ security: z.array(codingSchema).optional() }).optional(),
  subject: z
    .object({
      reference: z.string().optional(),
      identifier: z.object({ value: z.string().optional() }).optional(),
      display: z.string().optional(),
    })
    .optional(),
  effectiveDateTime: z.string().optional(),
  effectiveInstant: z.string().optional(),
  effectivePeriod: z.object({ start: z.string().optional(), end: z.string().optional() }).optional(),
  component: z.array(measureSchema).default([]),
});
const resourceSchema = z.looseObject({
  resourceType: z.string(),
  entry: z
    .array(z.looseObject({ resource: z.unknown().optional() }))
    .optional()
    .catch(undefined),
});

type FhirMeasure = z.infer<typeof measureSchema>;
type FhirObservation = z.infer<typeof observationSchema>;

function listResources(value: unknown, depth = 0): (z.infer<typeof resourceSchema> | undefined)[] {
  const resource = resourceSchema.safeParse(value).data;
  if (resource?.resourceType !== "Bundle" || depth === MOST_BUNDLE_DEPTH) return [resource];
  return (resource.entry ?? []).flatMap((entry) => listResources(entry.resource, depth + 1));
}

const findSign = ({ code }: FhirMeasure): VitalSign | undefined =>
  code.coding.map((coding) => SIGN_OF_CODE.get(coding.code ?? "")).find(Boolean);

function toEntry(observation: FhirObservation, line: number, options: LogOptions, report: LogReport): UntimedEntry {
  const { subject, meta, effectiveDateTime, effectiveInstant, effectivePeriod } = observation;
  const reference = subject?.reference?.replace(/^(.*\/)?Patient\/|^urn:uuid:|\/_history\/.*/g, "");
  const patient = reference || subject?.identifier?.value || subject?.display || UNNAMED_PATIENT;
  const verdict = (["unreliable", "reliable"] as const).find((one) =>
    meta?.security?.some(({ code }) => code === one.toUpperCase()),
  );
  const entry: LogEntry = { patient, time: 0, verdict: verdict ?? "unverified", part: true, line };
  for (const measure of [observation, ...observation.component]) {
    const [sign, { value: written, unit = "", code = "" }] = [findSign(measure), measure.valueQuantity ?? {}];
    if (!sign || isBlank(written)) continue;
    const value = toNumber(written);
    if (value === undefined) {
      report.addProblem(line, `the ${sign} is ${quote(JSON.stringify(written))}. Write a number.`, true);
      continue;
    }
    const known = parsePressureUnit(code) ?? parsePressureUnit(unit);
    if (sign === "pulse") entry.pulse = value;
    else if (known || code + unit === "") entry[sign] = toMmHg(value, known ?? options.pressureUnit);
    else report.addProblem(line, `the ${sign} is in ${quote(code || unit)}. Write it in mm[Hg] or kPa.`, true);
  }
  return {
    entry,
    when: { date: effectiveDateTime ?? effectiveInstant ?? effectivePeriod?.start ?? effectivePeriod?.end ?? "" },
  };
}

/** The blood pressures among FHIR resources and bundles: as panels, or as an Observation for each value. */
export function readFhirLog(values: unknown[], options: TableOptions): Log {
  const report = new LogReport("entry");
  const untimed: UntimedEntry[] = [];
  const others = new Map<string, number>();
  function countOther(name: string): void {
    const kind = others.has(name) || others.size < MOST_KINDS_NAMED ? name.slice(0, 100) : "others";
    others.set(kind, (others.get(kind) ?? 0) + 1);
  }
  for (const [at, resource] of values.flatMap((value) => listResources(value)).entries()) {
    if (resource?.resourceType !== "Observation") {
      if (resource && /^[A-Z][A-Za-z]+$/.test(resource.resourceType) && !/^observation$/i.test(resource.resourceType))
        countOther(resource.resourceType);
      else report.addProblem(at + 1, "it is no FHIR resource, since its resourceType is missing or misspelt.", false);
      continue;
    }
    const { data, error } = observationSchema.safeParse(resource);
    if (!data) report.addProblem(at + 1, `the Observation is malformed: ${explainIssues(error)}`, false);
    else if (![data, ...data.component].some(findSign))
      countOther(data.code.text ?? data.code.coding[0]?.display ?? data.code.coding[0]?.code ?? "Observation");
    else if (data.status === "entered-in-error" || data.status === "cancelled")
      report.addNote(`An Observation that is ${data.status} is left out`, at + 1);
    else {
      const one = toEntry(data, at + 1, options, report);
      if ((one.entry.systolic ?? one.entry.diastolic ?? one.entry.pulse) === undefined)
        report.addNote("An Observation with no value is left out", at + 1);
      else checkReadingCount(untimed.push(one));
    }
  }
  const entries = resolveTimes(untimed, options, report);
  if (!options.strict) reportImpossible(entries, report);
  const readings = toReadings(entries, report);
  if (readings.length === 0 && report.problems.length > 0) throw report.toError("No entry can be read. ");
  if (readings.length === 0)
    throw new TableError("The FHIR file has no Observation of blood pressure (LOINC 8480-6 and 8462-4).");
  for (const field of Object.keys(CODES) as VitalSign[])
    if (readings.some((reading) => field in reading))
      report.columns.push({ heading: `Observation ${CODES[field][0]}`, field });
  for (const [heading, count] of others) report.columns.push({ heading, detail: countOf(count, "resource") });
  return report.toLog("fhir", readings);
}
