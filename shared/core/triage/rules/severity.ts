import * as z from "zod";

/** From least to most. */
export const severitySchema = z.enum(["info", "warning", "urgent"]);

export type Severity = z.infer<typeof severitySchema>;

export function outranks(left: Severity, right: Severity): boolean {
  return severitySchema.options.indexOf(left) > severitySchema.options.indexOf(right);
}
