import * as z from "zod";
import { conditionRule } from "./rule.ts";

export const limitsReview = conditionRule({
  name: "limits-review",
  schema: z.object({}),
  defaults: {},
  resolvesItself: true,
  dueAt: ({ now, reviewOn = now }) => (reviewOn > now ? reviewOn : Number.POSITIVE_INFINITY),
  judge({ now, reviewOn }) {
    if (reviewOn === undefined || now < reviewOn) return [];
    const summary = "This patient's own limits are due for review. Change them, or set a new date.";
    return [{ variant: "review", severity: "warning", summary, time: now, since: now, readings: [], grades: [] }];
  },
});
