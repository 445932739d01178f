import * as z from "zod";
import { DAY_MS } from "../../time/days.ts";
import { recentReadings } from "../engine/history.ts";
import { conditionRule, type RuleContext } from "./rule.ts";

/** A discarded reading breaks the silence too: `poor-quality` watches those. */
function lastHeard({ history, watchedSince }: RuleContext): number {
  return Math.max(watchedSince, ...Object.values(history).map(({ recent }) => recent.at(-1)?.time ?? watchedSince));
}

export const missedReadings = conditionRule({
  name: "missed-readings",
  schema: z.object({ days: z.int().min(1).max(90) }),
  defaults: { days: 3 },
  resolvesItself: true,
  once: true,
  dueAt: (moment, { days }) => lastHeard(moment) + days * DAY_MS,
  judge(moment, { days }) {
    const silentDays = Math.floor((moment.now - lastHeard(moment)) / DAY_MS);
    if (silentDays < days) return [];
    const readings = recentReadings(moment.history).slice(-1);
    const span = silentDays === 1 ? "a day" : `${silentDays} days`;
    return [
      {
        variant: "silence",
        severity: "warning",
        summary: readings.length > 0 ? `No reading for ${span}.` : `No reading in ${span} of monitoring.`,
        time: moment.now,
        since: moment.now,
        readings,
        grades: [],
        figures: { silentDays },
      },
    ];
  },
});
