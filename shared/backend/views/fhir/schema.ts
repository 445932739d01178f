import * as z from "zod";

/** The parts of FHIR R4 that Steadybeat writes. */

export const codingSchema = z.object({ system: z.string(), code: z.string(), display: z.string().optional() });
export const conceptSchema = z.object({ coding: z.array(codingSchema).optional(), text: z.string().optional() });
export const quantitySchema = z.object({ value: z.number(), unit: z.string(), system: z.string(), code: z.string() });

export const observationSchema = z.object({
  resourceType: z.literal("Observation"),
  id: z.string(),
  meta: z.object({ lastUpdated: z.string(), profile: z.array(z.string()).optional(), security: z.array(codingSchema) }),
  status: z.enum(["preliminary", "final", "amended", "entered-in-error"]),
  category: z.array(conceptSchema),
  code: conceptSchema,
  subject: z.object({ reference: z.string() }),
  effectiveDateTime: z.string().optional(),
  effectivePeriod: z.object({ start: z.string(), end: z.string() }).optional().describe("An average's week"),
  issued: z.string().optional(),
  valueQuantity: quantitySchema.optional(),
  dataAbsentReason: conceptSchema.optional().describe("Set on a withdrawal, which has no value"),
  note: z.array(z.object({ text: z.string() })).optional(),
  method: conceptSchema.optional(),
  device: z.object({ identifier: z.object({ value: z.string() }) }).optional(),
  component: z.array(z.object({ code: conceptSchema, valueQuantity: quantitySchema })).optional(),
});

export const fhirPatientSchema = z.object({
  resourceType: z.literal("Patient"),
  id: z.string(),
  meta: z.object({ lastUpdated: z.string() }),
  identifier: z.array(z.object({ type: conceptSchema, value: z.string() })).optional(),
  active: z.boolean(),
  name: z.array(z.object({ text: z.string() })),
  telecom: z.array(z.object({ system: z.literal("phone"), value: z.string() })).optional(),
  birthDate: z.string().optional(),
  managingOrganization: z.object({ display: z.string() }),
});

const bundleHeadSchema = z.object({
  resourceType: z.literal("Bundle"),
  type: z.literal("searchset"),
  meta: z.object({ lastUpdated: z.string() }),
  timestamp: z.string(),
  total: z.number().optional().describe("Given when the first page is the only one"),
  link: z.array(z.object({ relation: z.enum(["self", "next"]), url: z.string() })),
});

export type Bundle<Resource> = z.infer<typeof bundleHeadSchema> & {
  entry?: { fullUrl: string; resource: Resource; search: { mode: "match" } }[];
};

function bundleSchema<Resource>(resource: z.ZodType<Resource>): z.ZodType<Bundle<Resource>> {
  return bundleHeadSchema.extend({
    entry: z
      .array(z.object({ fullUrl: z.string(), resource, search: z.object({ mode: z.literal("match") }) }))
      .optional()
      .describe("Absent when nothing matches, since FHIR allows no empty array"),
  });
}

export const observationBundleSchema = bundleSchema(observationSchema);
export const patientBundleSchema = bundleSchema(fhirPatientSchema);

export type FhirPatient = z.infer<typeof fhirPatientSchema>;
export type Coding = z.infer<typeof codingSchema>;
export type Concept = z.infer<typeof conceptSchema>;
export type Quantity = z.infer<typeof quantitySchema>;
export type Observation = z.infer<typeof observationSchema>;
