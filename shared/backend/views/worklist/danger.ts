import type { VitalSigns } from "../../../core/recording/possible-values.ts";
import { clamp } from "../../../core/signal/statistics.ts";
import type { Alert, AlertReading } from "../../../core/triage/alerts/alert.ts";
import { isOutsideLimits, scoreVitals as scoreOnScales } from "../../../core/triage/measures.ts";
import { type Severity, severitySchema } from "../../../core/triage/rules/severity.ts";

/** How alerts and patients are ordered by danger. This decides only what is read first, and never what alerts. */

/** Set by hand: a dangerous rhythm or a red-flag symptom comes before a pressure of 250/150, and any lesser one. */
const BEYOND_NUMBERS = { rules: ["dangerous-rhythm", "symptom"], score: 2.7 };

/** Without an alert, a last pressure of about 155/100 or more still ranks with the warnings. */
const WARNING_SCORE = 0.52;

const MARKED_SCORE = 0.1;

const SEVERITIES: readonly (Severity | undefined)[] = [...severitySchema.options.toReversed(), undefined];

/**
 * By the table of measures, and so the same for every patient: a change of policy need not reorder a team's stored rows.
 * Values that no limit marks come after all those that one does.
 */
function scoreVitals(vitals: VitalSigns): number {
  return isOutsideLimits(vitals) ? MARKED_SCORE + scoreOnScales(vitals) : MARKED_SCORE * scoreOnScales(vitals);
}

const restsOnDoubt = ({ rule, severity, readings }: Alert): boolean =>
  rule === "unconfirmed-extreme" || (severity === "urgent" && readings.length === 0);

/** A distrusted number sets the order only of an alert that rests on such numbers. */
function scoreReading(alert: Alert, reading: AlertReading): number {
  const ignoresPulse = reading.trust?.pulse === "unreliable" && !restsOnDoubt(alert);
  return scoreVitals(ignoresPulse ? { ...reading, pulse: undefined } : reading);
}

/** The rule's own choice where it made one. Otherwise the furthest from the usual range, and of equals the latest. */
export function worstReadingOf(alert: Alert): AlertReading | undefined {
  const readings = restsOnDoubt(alert) ? alert.discarded : alert.readings;
  return (
    alert.worst ?? readings.toReversed().sort((one, other) => scoreReading(alert, other) - scoreReading(alert, one))[0]
  );
}

function scoreAlert(alert: Alert): number {
  const worst = worstReadingOf(alert);
  const beyond = BEYOND_NUMBERS.rules.includes(alert.rule) && alert.severity === "urgent";
  return Math.max(beyond ? BEYOND_NUMBERS.score : 0, worst ? scoreReading(alert, worst) : 0);
}

function encodeOrder(severity: Severity | undefined, waiting: boolean, score: number, since: string): string {
  const inverse = String(999 - Math.round(100 * clamp(score, 0, 9.99))).padStart(3, "0");
  return `${SEVERITIES.indexOf(severity)}${waiting ? 0 : 1}${inverse}${since}`;
}

/** The start of the order of every urgent alert that waits for an acknowledgement. */
export const OPEN_URGENT_PREFIX = "00";

/** Sorts as text, most pressing first: by severity, then unacknowledged first, then worst reading, then longest waiting. */
export function alertOrder(alert: Alert): string {
  return `${encodeOrder(alert.withdrawn ? "info" : alert.severity, alert.status === "open", scoreAlert(alert), alert.openedAt)}#${alert.id}`;
}

/** As `alertOrder`, for a patient's most pressing alert and their last usable pressure together. */
export function patientOrder(alert: Alert | undefined, last: VitalSigns = {}): string {
  const score = scoreVitals(last);
  const byReading = encodeOrder(score >= WARNING_SCORE ? "warning" : undefined, true, score, "Z");
  if (!alert) return byReading;
  const byAlert = encodeOrder(
    alert.withdrawn ? "info" : alert.severity,
    alert.status === "open",
    Math.max(score, scoreAlert(alert)),
    alert.openedAt,
  );
  return [byAlert, byReading].sort()[0];
}
