import { Logger } from "@aws-lambda-powertools/logger";
import type { Context } from "aws-lambda";
import { createRemoteJWKSet } from "jose";
import type { Services } from "../shared/backend/services.ts";
import { readSettings } from "../shared/backend/settings.ts";
import { createClients } from "../shared/backend/store/clients.ts";

export type Handler<Event, Answer> = (event: Event, context: Context) => Promise<Answer>;

/**
 * Builds a handler from Lambda's environment on its first call.
 * Staff keys come from the issuer alone: no setting can make a deployed function trust a local key.
 */
export function inLambda<Event, Answer>(
  create: (services: Services) => Handler<Event, Answer>,
): Handler<Event, Answer> {
  let handler: Handler<Event, Answer> | undefined;
  return (event, context) => {
    if (!handler) {
      const settings = readSettings(process.env);
      handler = create({
        settings,
        ...createClients(),
        staffKeys: createRemoteJWKSet(new URL(`${settings.TOKEN_ISSUER}/.well-known/jwks.json`)),
        logger: new Logger({ serviceName: "steadybeat" }),
        now: () => new Date(),
      });
    }
    return handler(event, context);
  };
}
