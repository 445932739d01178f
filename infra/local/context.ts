import { randomUUID } from "node:crypto";
import type { Context } from "aws-lambda";
import { FUNCTIONS, type FunctionName } from "../../shared/backend/wiring.ts";

/** As much of Lambda's context as the handlers and their middleware read. */
export function lambdaContext(
  functionName: FunctionName,
  timeoutMs = 1000 * FUNCTIONS[functionName].timeoutSeconds,
): Context {
  const deadline = Date.now() + timeoutMs;
  return { functionName, awsRequestId: randomUUID(), getRemainingTimeInMillis: () => deadline - Date.now() } as Context;
}
