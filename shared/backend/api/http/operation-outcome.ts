import * as z from "zod";
import type { Problem } from "./problem.ts";

export const FHIR_TYPE = "application/fhir+json";

/** FHIR's form of a refusal or a failure. */
export const operationOutcomeSchema = z.object({
  resourceType: z.literal("OperationOutcome"),
  issue: z.array(z.object({ severity: z.literal("error"), code: z.string(), diagnostics: z.string() })),
});

/** From FHIR's IssueType codes. */
const ISSUE_TYPES: Record<number, string> = {
  400: "invalid",
  401: "login",
  403: "forbidden",
  404: "not-found",
  415: "not-supported",
  429: "throttled",
  503: "transient",
};

export const isFhirPath = (path: string): boolean => /^\/fhir(\/|$)/.test(path);

export function toOperationOutcome({ status, message }: Problem): z.infer<typeof operationOutcomeSchema> {
  return {
    resourceType: "OperationOutcome",
    issue: [{ severity: "error", code: ISSUE_TYPES[status] ?? "exception", diagnostics: message }],
  };
}
