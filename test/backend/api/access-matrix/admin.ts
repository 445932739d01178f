import { callApi } from "../../../../cli/client.ts";
import { getSubscription } from "../../../../shared/backend/store/messaging/subscriptions.ts";
import { ADMINS, OPERATORS, SIGNED_IN, TEAM_SETTINGS } from "./callers.ts";

const subscription = { teams: ["any"], address: "arn:aws:sqs:us-east-1:000000000000:matrix" };

const confirmation = { link: "" };

const subscribe = async ({ admin }) => (await callApi(admin, "POST", "/v1/subscriptions", subscription)).id;

export const ADMIN_ROWS = {
  "GET /v1/me": { who: SIGNED_IN, audited: false },
  "GET /v1/audit": { who: ADMINS, query: ({ patients }) => `patient=${patients}`, audited: false },
  "POST /v1/redrive": { who: OPERATORS },
  "POST /v1/patients/{id}/reprocess": { who: ADMINS },
  "POST /v1/subscriptions": { who: OPERATORS, body: subscription },
  "GET /v1/subscriptions": { who: OPERATORS },
  "PATCH /v1/subscriptions/{id}": { who: OPERATORS, id: subscribe, body: { tier: 1 } },
  "GET /v1/teams/{team}/audience": { who: OPERATORS },
  "DELETE /v1/subscriptions/{id}": { who: OPERATORS, id: subscribe },
  "POST /v1/subscriptions/{id}/confirm": {
    who: OPERATORS,
    body: confirmation,
    async id(backend) {
      const id = await subscribe(backend);
      // The local engine's token is the subscription's ARN.
      confirmation.link = `?Token=${(await getSubscription(backend.services, id)).arn}`;
      return id;
    },
  },
  "POST /v1/teams/{team}/test-message": { who: TEAM_SETTINGS },
};
