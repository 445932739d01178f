import { localDay } from "../../time/days.ts";
import { rewriteHistory } from "../baseline/history.ts";
import type { ConditionRule } from "../rules/rule.ts";
import { keepsReminding, openAgain, record, resolve, tell } from "./lifecycle.ts";
import type { Care, Step } from "./state.ts";

/** A pause or a discharge stops every rule but the dangers. */
export function isWatching({ care, pausedSince }: Step, rule?: ConditionRule): boolean {
  return !care.discharged && (pausedSince !== undefined) === Boolean(rule?.whilePaused);
}

/** No change here ends an obligation, or closes an alert of a danger. */
export function changeCare(step: Step, care: Care): void {
  const was = step.care;
  if ((care.asOf ?? 0) < (was.asOf ?? 0)) return;
  step.care = care;
  if (care.timeZone !== was.timeZone) {
    step.history = rewriteHistory(step.history, (reading) => ({
      ...reading,
      day: localDay(reading.time, care.timeZone),
    }));
  }
  if (was.pausedSince !== undefined && care.pausedSince === undefined) endPause(step, was);
  if (care.discharged !== was.discharged) step.watchedSince = step.now;
  for (const alert of step.episodes) {
    if (care.discharged && !was.discharged && !alert.readingIds) alert.ended = true;
    if (alert.status === "resolved") continue;
    if (care.discharged && !was.discharged && (!alert.danger || alert.withdrawn)) {
      resolve(step, alert, { note: "The patient was discharged." });
    } else if (care.team !== was.team) {
      record(step, alert, { type: "moved" });
      // Whoever acknowledged an urgent alert can no longer see it, so the new team must answer it afresh.
      if (alert.status === "acknowledged" && keepsReminding(alert)) {
        openAgain(alert);
        record(step, alert, { type: "reopened" });
      }
      if (!alert.quiet && !alert.withdrawn) tell(step, alert, "moved");
    }
  }
}

/** Silence counts from the end of a pause. */
function endPause(step: Step, { pausedUntil = Number.POSITIVE_INFINITY }: Care): void {
  step.watchedSince = Math.max(step.watchedSince, Math.min(pausedUntil, step.now));
}

/** Shows the rules the patient's care as it stands at this moment. */
export function readCare(step: Step): void {
  const { pausedSince, pausedUntil = Number.POSITIVE_INFINITY, reviewOn } = step.care;
  if (step.now >= pausedUntil) endPause(step, step.care);
  step.pausedSince = step.now < pausedUntil ? pausedSince : undefined;
  step.reviewOn = reviewOn;
}
