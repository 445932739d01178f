import { STATUS_CODES } from "node:http";
import * as z from "zod";

export const PROBLEM_TYPE = "application/problem+json";

/** RFC 9457 problem details. */
export const problemSchema = z.object({
  type: z.string(),
  title: z.string(),
  status: z.number(),
  detail: z.string(),
  errors: z
    .array(
      z.object({
        path: z.string(),
        message: z.string(),
        minimum: z.number().optional(),
        maximum: z.number().optional(),
      }),
    )
    .optional()
    .describe("Each field at fault"),
  patientId: z.string().optional().describe("The patient who is enrolled already"),
  recordingId: z
    .string()
    .optional()
    .describe("The rejected recording that keeps what was legible in a device's request"),
  advice: z.string().optional().describe("Text for the patient, if that was a danger"),
  adviceCode: z.string().optional(),
  retake: z.object({ message: z.string(), by: z.string() }).optional(),
});

type Extensions = Omit<z.infer<typeof problemSchema>, "type" | "title" | "status" | "detail">;

/** A refusal whose message is safe to show to the caller. Any other error is answered as a bare 500. */
export class Problem extends Error {
  override readonly name = "Problem";
  readonly status: number;
  readonly extensions: Extensions;

  constructor(status: number, detail: string, extensions: Extensions = {}) {
    super(detail);
    this.status = status;
    this.extensions = extensions;
  }

  toJSON(): z.infer<typeof problemSchema> {
    return {
      type: "about:blank",
      title: STATUS_CODES[this.status] ?? "Error",
      status: this.status,
      detail: this.message,
      ...this.extensions,
    };
  }
}
