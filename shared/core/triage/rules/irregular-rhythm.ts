import * as z from "zod";
import { DAY_MS } from "../../time/days.ts";
import { recentReadings } from "../baseline/history.ts";
import { isDiscardedByClinician, isUsable, type TriageReading } from "../reading.ts";
import { conditionRule, type Policy } from "./rule.ts";

/** An ECG goes by its spans, which leave out ectopic beats and noise. Anything else goes by its rhythm as a whole. */
function isIrregular(reading: TriageReading, policy: Policy): boolean | undefined {
  const { rhythm, irregularSeconds } = reading;
  if (irregularSeconds && !isDiscardedByClinician(reading)) return true;
  if ((rhythm !== "regular" && rhythm !== "irregular") || !isUsable(reading, policy, "rhythm")) return undefined;
  return irregularSeconds === undefined && rhythm === "irregular";
}

export const irregularRhythm = conditionRule({
  name: "irregular-rhythm",
  schema: z.object({
    irregularReadings: z.int().min(2).max(10),
    minutes: z.number().min(0.5).max(1440).describe("One recording is enough if it is irregular for this long"),
    newAfterDays: z.int().min(7).max(365),
  }),
  /** Two of three readings: Watanabe 2021. One regular reading among them is allowed, whatever the number. The rest are set by hand. */
  defaults: { irregularReadings: 2, minutes: 5, newAfterDays: 90 },
  once: true,
  judge({ now, history, policy, episodes }, { irregularReadings, minutes, newAfterDays }) {
    const known = recentReadings(history).filter((one) => isIrregular(one, policy) !== undefined);
    const readings = known.slice(-irregularReadings - 1);
    const irregular = readings.filter((reading) => isIrregular(reading, policy));
    const lastFound = episodes.findLast(({ rule }) => rule === "irregular-rhythm")?.to ?? 0;
    const long = known.findLast(
      ({ irregularSeconds = 0, time }) => irregularSeconds >= 60 * minutes && time > lastFound,
    );
    const finding = { variant: "irregular", severity: "warning" as const, grades: [] };
    if (long) {
      const irregularMinutes = Math.round((long.irregularSeconds ?? 0) / 60);
      const summary = `An irregular rhythm for ${irregularMinutes} min of one recording, new for this patient.`;
      const figures = { irregularMinutes, recordingId: long.id };
      // A day's recording is stamped at its start, and is no backlog for that.
      return [
        { ...finding, summary, figures, time: Math.min(now, long.time + DAY_MS), since: long.time, readings: [long] },
      ];
    }
    if (irregular.length < irregularReadings) {
      // It comes and goes. It is new again only after a long stretch without it.
      const over = (known.at(-1)?.time ?? 0) - lastFound > newAfterDays * DAY_MS;
      return over ? [] : [{ variant: "irregular", faint: true }];
    }
    return [
      {
        ...finding,
        summary: `An irregular rhythm in ${irregular.length} of the last ${readings.length} readings, new for this patient.`,
        time: irregular[irregular.length - 1].time,
        since: readings[0].time,
        readings,
      },
    ];
  },
});
