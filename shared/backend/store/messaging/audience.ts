import type { Subscription } from "./subscriptions.ts";

/** What decides who hears a notification, for people and for SNS's filters alike. */
export interface Reach {
  severity: string;
  unanswered: boolean;
}

export interface Audience {
  reach: Reach;
  /** The pending are among them, since an address may have confirmed since the last sweep. */
  listeners: Subscription[];
  active: Subscription[];
}

function gatherAudience(subscriptions: Subscription[], reach: Reach): Audience {
  const listeners = subscriptions.filter(
    ({ status, severity, tier }) =>
      status !== "lapsed" && (!severity || severity === reach.severity) && (tier === 1 || reach.unanswered),
  );
  return { reach, listeners, active: listeners.filter(({ status }) => status === "active") };
}

/**
 * Which of a team's subscriptions hear a notification. A danger that no address takes at its severity goes to the urgent
 * addresses, and failing those to tier 2. One with a filter of its own may not take it, so it stands in for nobody.
 */
export function chooseAudience(
  subscriptions: Subscription[],
  { severity, unanswered, danger }: Reach & { danger: boolean },
): Audience {
  const usual = gatherAudience(subscriptions, { severity, unanswered });
  if (!danger && severity !== "urgent") return usual;
  const wider = [unanswered, true].map((unanswered) =>
    gatherAudience(subscriptions, { severity: "urgent", unanswered }),
  );
  return [usual, ...wider].find(({ active }) => active.some(({ ownFilter }) => !ownFilter)) ?? usual;
}
