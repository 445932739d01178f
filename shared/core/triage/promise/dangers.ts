import { keepPossibleValues, type VitalSigns } from "../../recording/possible-values.ts";
import { describePressure, discardCause, isDiscardedByClinician, isUsable, type TriageReading } from "../reading.ts";
import type { Side } from "../rules/episode.ts";
import type { Finding, Policy, ReadingRule } from "../rules/rule.ts";
import { READING_RULES, type RuleName } from "../rules/rules.ts";
import { isWellInside } from "./clearing.ts";

/** A possible value past an urgent limit, a dangerous rhythm, or a red-flag symptom. */
export interface Danger {
  rule: ReadingRule<RuleName>;
  side: Side;
  finding: Finding;
  /** Why the value is in doubt, as a sentence. Absent where it is trusted, or where no retake could settle it. */
  doubt?: string;
}

function describeDistrust(reading: TriageReading): string {
  if (reading.excluded === "other-user") return "The monitor marked the reading as another user's.";
  if (reading.excluded === "average")
    return "It is the monitor's average, and no reading that has arrived explains it.";
  if (reading.pending) return "The device announced the reading, but its file has not arrived.";
  return `The reading was discarded (${discardCause(reading)}).`;
}

/** Other values that the patient may really have had, with the reason for thinking so. */
interface Alternative {
  values: VitalSigns;
  doubt: string;
  /** A trusted number that is well inside the limits answers it, as a retake would. */
  yields?: boolean;
}

function listAlternatives(reading: TriageReading): Alternative[] {
  const { waveform, announced, uncertainty, systolic, diastolic } = reading;
  const alternatives: Alternative[] = [];
  if (waveform) {
    const doubt = "That is the waveform's value, and not the monitor's.";
    alternatives.push({ values: keepPossibleValues(waveform), doubt, yields: true });
  }
  if (announced) {
    alternatives.push({
      values: keepPossibleValues(announced),
      doubt: "The device announced that, and its file says otherwise.",
    });
  }
  if (!uncertainty || systolic === undefined || diastolic === undefined) return alternatives;
  const edges = [1, -1].map((direction) => ({
    values: {
      systolic: systolic + direction * (uncertainty.systolic ?? 0),
      diastolic: diastolic + direction * (uncertainty.diastolic ?? 0),
    },
    doubt: `The waveform's estimate of ${describePressure(reading)} could be off by that much.`,
  }));
  return [...alternatives, ...edges];
}

function findRuleDangers(reading: TriageReading, rule: ReadingRule<RuleName>, policy: Policy): Danger[] {
  const limits = policy.rules[rule.name];
  const own = rule.judge(reading, limits);
  if (!rule.bounds) return own?.side ? [{ rule, side: own.side, finding: own }] : [];
  const isOwnMeasurement = reading.excluded !== "other-user" && reading.excluded !== "average";
  const trusted = isOwnMeasurement && isUsable(reading, policy, rule.measure);
  const dangers: Danger[] = [];
  if (own?.side && own.severity === "urgent") {
    dangers.push({ rule, side: own.side, finding: own, doubt: trusted ? undefined : describeDistrust(reading) });
  }
  // A clinician who has passed a reading has settled which value is right.
  for (const { values, doubt, yields } of reading.overruled ? [] : listAlternatives(reading)) {
    const finding = rule.judge({ ...reading, ...values }, limits);
    if (!finding?.side || finding.severity !== "urgent" || dangers.some(({ side }) => side === finding.side)) continue;
    if (yields && trusted && isWellInside(reading, rule.bounds(limits), finding.side)) continue;
    dangers.push({ rule, side: finding.side, finding: { ...finding, readings: [reading] }, doubt });
  }
  return dangers;
}

/** Every danger in a screened reading, whatever its verdict. Alerts, retakes and advice all start from this. */
export function findDangers(reading: TriageReading, policy: Policy): Danger[] {
  // A clinician who discards a reading has seen it. A plain copy's dangers are those of its original.
  if (isDiscardedByClinician(reading) || (reading.excluded === "duplicate" && !reading.addsEvidence)) return [];
  return READING_RULES.flatMap((rule) =>
    policy.rules[rule.name].enabled ? findRuleDangers(reading, rule, policy) : [],
  );
}
