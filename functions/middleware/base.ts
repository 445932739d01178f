import { injectLambdaContext } from "@aws-lambda-powertools/logger/middleware";
import middy, { type MiddyfiedHandler } from "@middy/core";
import type { Services } from "../../shared/backend/services.ts";

/** What every handler that logs starts from: each line of its log names the function and the invocation. */
export function baseHandler<Event, Answer>({ logger }: Services): MiddyfiedHandler<Event, Answer> {
  // Events hold tokens and readings, so no setting may turn their logging on.
  return middy<Event, Answer>().use(injectLambdaContext(logger, { logEvent: false }));
}
