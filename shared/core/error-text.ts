import type * as z from "zod";

const MOST_ISSUES_SHOWN = 5;

/** A failed validation as one line that names each field at fault. */
export function explainIssues(error: z.ZodError): string {
  return error.issues
    .slice(0, MOST_ISSUES_SHOWN)
    .map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message))
    .join("; ");
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
