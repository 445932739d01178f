import * as z from "zod";

/** The parts of FHIR R4 that Steadybeat writes. */

export const FHIR_TYPE = "application/fhir+json";

const codingSchema = z.object({ system: z.string(), code: z.string(), display: z.string().optional() });
const conceptSchema = z.object({ coding: z.array(codingSchema).optional(), text: z.string().optional() });
const quantitySchema = z.object({ value: z.number(), unit: z.string(), system: z.string(), code: z.string() });

export const observationSchema = z.object({
  resourceType: z.literal("Observation"),
  id: z.string(),
  meta: z.object({ lastUpdated: z.string().optional(), profile: z.array(z.string()), security: z.array(codingSchema) }),
  status: z.enum(["final", "amended", "entered-in-error"]),
  category: z.array(conceptSchema),
  code: conceptSchema,
  subject: z.object({ reference: z.string() }),
  effectiveDateTime: z.string(),
  issued: z.string().optional(),
  valueQuantity: quantitySchema.optional(),
  note: z.array(z.object({ text: z.string() })).optional(),
  method: conceptSchema,
  device: z.object({ identifier: z.object({ value: z.string() }) }),
  component: z.array(z.object({ code: conceptSchema, valueQuantity: quantitySchema })).optional(),
});

export const bundleSchema = z.object({
  resourceType: z.literal("Bundle"),
  type: z.literal("searchset"),
  timestamp: z.string(),
  total: z.number().optional().describe("Given when the first page is the only one"),
  link: z.array(z.object({ relation: z.enum(["self", "next"]), url: z.string() })),
  entry: z
    .array(
      z.object({ fullUrl: z.string(), resource: observationSchema, search: z.object({ mode: z.literal("match") }) }),
    )
    .optional()
    .describe("Absent when nothing matches, since FHIR allows no empty array"),
});

export type Coding = z.infer<typeof codingSchema>;
export type Concept = z.infer<typeof conceptSchema>;
export type Quantity = z.infer<typeof quantitySchema>;
export type Observation = z.infer<typeof observationSchema>;
