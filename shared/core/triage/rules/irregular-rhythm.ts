import * as z from "zod";
import { DAY_MS } from "../../time/days.ts";
import { recentReadings } from "../baseline/history.ts";
import { isUsable } from "../reading.ts";
import { conditionRule } from "./rule.ts";

export const irregularRhythm = conditionRule({
  name: "irregular-rhythm",
  schema: z.object({ irregularReadings: z.int().min(2).max(10), newAfterDays: z.int().min(7).max(365) }),
  /** Two of three readings: Watanabe 2021. One regular reading among them is allowed, whatever the number. The 90 days are set by hand. */
  defaults: { irregularReadings: 2, newAfterDays: 90 },
  once: true,
  judge({ history, policy, episodes }, { irregularReadings, newAfterDays }) {
    const known = recentReadings(history).filter(
      (reading) =>
        isUsable(reading, policy, "rhythm") && (reading.rhythm === "regular" || reading.rhythm === "irregular"),
    );
    const readings = known.slice(-irregularReadings - 1);
    const irregular = readings.filter(({ rhythm }) => rhythm === "irregular");
    if (irregular.length < irregularReadings) {
      // It comes and goes. It is new again only after a long stretch without it.
      const lastFound = episodes.findLast(({ rule }) => rule === "irregular-rhythm")?.to ?? 0;
      const over = (known.at(-1)?.time ?? 0) - lastFound > newAfterDays * DAY_MS;
      return over ? [] : [{ variant: "irregular", faint: true }];
    }
    return [
      {
        variant: "irregular",
        severity: "warning",
        summary: `An irregular rhythm in ${irregular.length} of the last ${readings.length} readings, new for this patient.`,
        time: irregular[irregular.length - 1].time,
        since: readings[0].time,
        readings,
        grades: [],
      },
    ];
  },
});
