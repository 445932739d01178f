import * as z from "zod";

const MM_PER_INCH = 25.4;

/** Below any real screen's, and above any scale factor such as Android's `density` or a browser's pixel ratio. */
const LEAST_PIXELS_PER_INCH = 20;

const densitySchema = z
  .number()
  .min(
    LEAST_PIXELS_PER_INCH,
    `expected ${LEAST_PIXELS_PER_INCH} or more: physical pixels in an inch, not a scale factor`,
  );

const positionSchema = z.number().min(-1e6).max(1e6);

const touchEventSchema = z.object({
  /** Seconds from the recording's start. */
  time: z.number(),
  /** Tells simultaneous contacts apart. It may be used again once its contact has ended, as Android's pointer ids are. */
  contact: z.number().int(),
  /** `cancel` is the system taking a contact away, as palm rejection does: the skin may still be there. */
  phase: z.enum(["down", "move", "up", "cancel"]),
  x: positionSchema,
  y: positionSchema,
  /** Kept but not judged: Murthy and Kotz classified better without it. */
  pressure: z.number().optional(),
});

/** What a tablet's screen felt of the forearm resting on it. */
export const touchSchema = z
  .object({
    unit: z.enum(["mm", "px"], { error: 'expected "mm", or "px" with pixelsPerInch: a unit is never guessed' }),
    /** The screen's physical density: one number, or one an axis (Android's `xdpi` and `ydpi`). */
    pixelsPerInch: z
      .union([densitySchema, z.object({ x: densitySchema, y: densitySchema })], {
        error: 'expected a number, or one for each axis such as {"x": 224, "y": 226}',
      })
      .optional(),
    events: z.array(touchEventSchema),
  })
  .refine(({ unit, pixelsPerInch }) => unit === "mm" || pixelsPerInch !== undefined, {
    path: ["pixelsPerInch"],
    error: 'positions in "px" need the density of the screen, which is never guessed',
  });

export type Touch = z.infer<typeof touchSchema>;
export type TouchEvent = z.infer<typeof touchEventSchema>;

/** The millimetres in one unit of `x` and of `y`. */
export function touchScaleMm({ unit, pixelsPerInch }: Touch): { x: number; y: number } {
  if (unit === "mm") return { x: 1, y: 1 };
  if (pixelsPerInch === undefined) throw new RangeError('Touch positions in "px" need pixelsPerInch');
  const { x, y } = typeof pixelsPerInch === "number" ? { x: pixelsPerInch, y: pixelsPerInch } : pixelsPerInch;
  return { x: MM_PER_INCH / x, y: MM_PER_INCH / y };
}
