import * as z from "zod";

/** The fields that a cardiac result adds to each beat. Times are in seconds from the recording's start. */
export const chestBeatFields = {
  s1: z.number().optional(),
  s2: z.number().optional(),
  /** A pair of components is given only where the two can be told apart. */
  mitral: z.number().optional(),
  tricuspid: z.number().optional(),
  aortic: z.number().optional(),
  pulmonary: z.number().optional(),
  /** Left out of the measurements, whatever its label. */
  ectopic: z.literal(true).optional(),
};

export const TEMPLATE_DETECTORS = ["template-correlation", "template-rmse"] as const;

export const chestDetectorSchema = z.enum(["adaptive", ...TEMPLATE_DETECTORS]);

const spreadSchema = z.object({ beats: z.number().int(), medianMs: z.number(), sdMs: z.number() });

/** An interval from the R peak, over all beats that are not ectopic, and over the clean ones among them. */
const intervalSchema = z.object({ before: spreadSchema.optional(), after: spreadSchema.optional() });

export const intervalsSchema = z.object({
  rToS1: intervalSchema.optional(),
  rToS2: intervalSchema.optional(),
  rToMitral: intervalSchema.optional(),
  rToTricuspid: intervalSchema.optional(),
  rToAortic: intervalSchema.optional(),
  rToPulmonary: intervalSchema.optional(),
});

const splitSchema = z.enum(["resolved", "unresolved"]);

export const alignmentSchema = z.object({
  status: z.enum(["aligned", "doubtful", "rate-too-low", "no-sound"]),
  /** Added to a time on the accelerometer's clock, this gives the recording's time. */
  offsetSeconds: z.number().optional(),
  /** The next best peak of the cross-correlation, as a share of the best. */
  rivalShare: z.number().optional(),
});

/** The result's `chest` field. */
export const chestDetailsSchema = z.object({
  /** The detector that labelled the beats. */
  detector: chestDetectorSchema,
  /** The signals that the labels came from. */
  judgedBy: z.array(z.enum(["ecg", "sound", "acceleration"])),
  /** The signal that `measurements.pulse` was taken from. */
  pulseFrom: z.enum(["ecg", "sound"]).optional(),
  /** The name of the ECG lead that was used, where there are several. */
  lead: z.string().optional(),
  /** For an ECG of over ten minutes: the pulse in each minute from `start`, or null where it cannot be counted. */
  pulseByMinute: z.object({ start: z.number(), values: z.array(z.number().nullable()) }).optional(),
  /** The cut that a template detector made. */
  threshold: z.object({ percentile: z.number(), value: z.number() }).optional(),
  alignment: alignmentSchema.optional(),
  /** Stretches of a fast rhythm that was not counted beat by beat, or is not of the recording's usual beats. */
  fastRhythms: z.array(z.object({ start: z.number(), end: z.number(), pulse: z.number() })).optional(),
  /** The microphone that was used. `index` counts from 0 among the recording's microphones. */
  microphone: z.object({ index: z.number().int(), name: z.string().optional(), snrDb: z.number() }).optional(),
  /** Each microphone's signal-to-noise ratio; null for one that could not be used. */
  microphoneSnrsDb: z.array(z.number().nullable()).optional(),
  /** Whether each sound's two components can be told apart. */
  splits: z.object({ s1: splitSchema.optional(), s2: splitSchema.optional() }).optional(),
  intervals: intervalsSchema.optional(),
});

export const chestOptionsSchema = z
  .strictObject({
    detector: chestDetectorSchema.optional(),
    /** Where a template detector cuts the recording's own scores. */
    percentile: z.number().min(0).max(100).optional(),
  })
  .refine(({ detector = "adaptive", percentile }) => percentile === undefined || detector !== "adaptive", {
    path: ["percentile"],
    error: `applies only to the detectors ${TEMPLATE_DETECTORS.join(" and ")}`,
  });

export type TemplateDetector = (typeof TEMPLATE_DETECTORS)[number];
export type Spread = z.infer<typeof spreadSchema>;
export type Intervals = z.infer<typeof intervalsSchema>;
export type Alignment = z.infer<typeof alignmentSchema>;
export type ChestDetails = z.infer<typeof chestDetailsSchema>;
export type ChestOptions = z.infer<typeof chestOptionsSchema>;
