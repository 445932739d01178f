import { STATUS_CODES } from "node:http";
import * as z from "zod";

export const PROBLEM_TYPE = "application/problem+json";

/** RFC 9457 problem details. */
export const problemSchema = z.object({ type: z.string(), title: z.string(), status: z.number(), detail: z.string() });

/** A refusal whose message is safe to show to the caller. Any other error is answered as a bare 500. */
export class Problem extends Error {
  override readonly name = "Problem";
  readonly status: number;

  constructor(status: number, detail: string) {
    super(detail);
    this.status = status;
  }

  toJSON(): z.infer<typeof problemSchema> {
    return {
      type: "about:blank",
      title: STATUS_CODES[this.status] ?? "Error",
      status: this.status,
      detail: this.message,
    };
  }
}
