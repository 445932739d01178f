import * as z from "zod";

/** Murthy and Kotz's features x, y, X and Y: each is the greatest over the contacts. */
export const touchFeaturesSchema = z.object({
  varianceXMm2: z.number(),
  varianceYMm2: z.number(),
  rangeXMm: z.number(),
  rangeYMm: z.number(),
});

/** A linear classifier of the touch features, as `steadybeat train-touch` writes it. */
export const touchModelSchema = z.object({
  format: z.literal(1),
  trainedOn: z.enum(["simulation", "site"]),
  sessions: z.object({ still: z.number().int(), moving: z.number().int() }),
  seed: z.number().int(),
  /** For each millimetre. A deviation is the root of a variance. */
  weights: z.object({ deviationX: z.number(), deviationY: z.number(), rangeX: z.number(), rangeY: z.number() }),
  bias: z.number(),
});

export const supportMethodSchema = z.enum(["tilt-and-steadiness", "murthy"]);

export const postureOptionsSchema = z.strictObject({
  /** How the tablet's accelerometer is judged: `tilt-and-steadiness` by default. */
  support: supportMethodSchema.optional(),
  /** A site's own classifier, in place of the one trained on simulated sessions. */
  touchModel: touchModelSchema.optional(),
});

const armDetailsSchema = z.object({
  state: z.enum(["still", "moving", "unknown"]),
  /** How many contacts were judged. */
  contacts: z.number().int(),
  modelTrainedOn: touchModelSchema.shape.trainedOn,
  features: touchFeaturesSchema.optional(),
  /** The classifier's output: above 0 is moving. */
  margin: z.number().optional(),
});

const tabletDetailsSchema = z.object({
  state: z.enum(["supported", "unsupported", "unknown"]),
  method: supportMethodSchema,
  tiltDegrees: z.number().optional(),
  unsteadySeconds: z.number().optional(),
});

/** `arm` is there if the recording has touch events, and `tablet` if it has a tablet axis. */
export const postureDetailsSchema = z.object({
  arm: armDetailsSchema.optional(),
  tablet: tabletDetailsSchema.optional(),
});

export type TouchFeatures = z.infer<typeof touchFeaturesSchema>;
export type TouchModel = z.infer<typeof touchModelSchema>;
export type SupportMethod = z.infer<typeof supportMethodSchema>;
export type PostureOptions = z.infer<typeof postureOptionsSchema>;
export type ArmDetails = z.infer<typeof armDetailsSchema>;
export type TabletDetails = z.infer<typeof tabletDetailsSchema>;
export type PostureDetails = z.infer<typeof postureDetailsSchema>;
