import { callApi } from "../../../../cli/client.ts";
import { ADMINS, OPERATORS, SIGNED_IN } from "./callers.ts";

const subscription = { teams: ["any"], address: "arn:aws:sqs:us-east-1:000000000000:matrix" };

export const ADMIN_ROWS = {
  "GET /v1/me": { who: SIGNED_IN, audited: false },
  "GET /v1/audit": { who: ADMINS, query: ({ patients }) => `patient=${patients}`, audited: false },
  "POST /v1/redrive": { who: OPERATORS },
  "POST /v1/patients/{id}/reprocess": { who: ADMINS },
  "POST /v1/subscriptions": { who: OPERATORS, body: subscription },
  "GET /v1/subscriptions": { who: OPERATORS },
  "DELETE /v1/subscriptions/{id}": {
    who: OPERATORS,
    id: async ({ admin }) => (await callApi(admin, "POST", "/v1/subscriptions", subscription)).id,
  },
};
