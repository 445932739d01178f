import { expect, it } from "vitest";
import { measureResponse } from "../../../../shared/backend/views/report/alert-response.ts";

const at = (minutes) => new Date(minutes * 60_000).toISOString();
const event = (type, minutes, severity, by) => ({ type, at: at(minutes), severity, by });
const urgent = (status, events, more) => ({
  rule: "severe",
  severity: "urgent",
  status,
  openedAt: at(0),
  events,
  ...more,
});

it("times an urgent alert from when it became urgent, and says how long the unanswered have waited", () => {
  const opened = event("opened", 0, "urgent");
  const asWarning = [event("opened", 0, "warning"), event("acknowledged", 1, "warning", "nurse")];
  const alerts = [
    urgent("acknowledged", [
      ...asWarning,
      event("worsened", 300, "urgent"),
      event("acknowledged", 320, "urgent", "nurse"),
    ]),
    urgent("resolved", [event("opened", 0), event("resolved", 10, undefined, "nurse")]),
    urgent("open", [opened]),
    urgent("open", [opened], { withdrawn: true }),
  ];
  expect(measureResponse(alerts, new Date(at(400))).bySeverity.urgent).toEqual({
    opened: 4,
    acknowledged: 2,
    waiting: 1,
    minutesToAcknowledge: { median: 15, p90: 19, longest: 20 },
    longestWaitingMinutes: 400,
  });
});
