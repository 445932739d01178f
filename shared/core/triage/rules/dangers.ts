import { keepPossibleValues, type VitalSigns } from "../../recording/possible-values.ts";
import { type Side, towardsDanger } from "../measures.ts";
import { describePressure, discardCause, isDiscardedByClinician, isUsable, type TriageReading } from "../reading.ts";
import type { Bound, Finding, Policy, ReadingRule } from "./rule.ts";
import { READING_RULES, type RuleName } from "./rules.ts";

/** Set by hand, at a little over a monitor's permitted error (ISO 81060-2: an SD of 8). In mmHg, or beats a minute. */
const MARGIN = 10;

/** Whether a value is far enough inside a limit that the true one is inside it too. */
export function isWellInside(value: number | undefined, { side, limit }: Bound): boolean {
  return value !== undefined && towardsDanger(side, value, limit) <= -MARGIN;
}

/** A possible value past an urgent limit, a dangerous rhythm, or a red-flag symptom. */
export interface Danger {
  rule: RuleName;
  side: Side;
  /** With the limits that it was judged by. */
  finding: Finding;
  /** What a retake must be inside. There are none where no retake could clear it. */
  bounds: Bound[];
  /** Why it is in doubt, as a sentence. Absent where it is trusted. */
  doubt?: string;
}

export const isAverage = ({ averaged, excluded }: TriageReading): boolean => averaged || excluded === "average";

function describeDistrust(reading: TriageReading): string {
  if (reading.excluded === "other-user") return "The monitor marked the reading as another user's.";
  if (isAverage(reading)) return "It is the monitor's average, and no reading that the team was told of explains it.";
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

function findRuleDangers(
  reading: TriageReading,
  rule: ReadingRule<RuleName>,
  policy: Policy,
  earlier?: readonly TriageReading[],
): Danger[] {
  const limits = policy.rules[rule.name];
  const dangers: Danger[] = [];
  const boundsOn = (side: Side): Bound[] => rule.bounds?.(limits).filter((bound) => bound.side === side) ?? [];
  function add(finding: Finding | undefined, doubt: () => string | undefined, yields?: boolean): void {
    const side = finding?.side;
    if (!side || (rule.bounds && finding.severity !== "urgent") || dangers.some((one) => one.side === side)) return;
    const bounds = boundsOn(side);
    if (yields && bounds.every((bound) => isWellInside(reading[bound.sign], bound))) return;
    dangers.push({
      rule: rule.name,
      side,
      bounds,
      finding: { ...finding, readings: [reading], limits },
      doubt: doubt(),
    });
  }
  const own = rule.judge(reading, limits, policy, earlier);
  const trusted = reading.excluded !== "other-user" && !isAverage(reading) && isUsable(reading, policy, rule.measure);
  add(own, () => (rule.bounds && !trusted ? describeDistrust(reading) : own?.doubt));
  // A clinician who has passed a reading has settled which value is right.
  for (const { values, doubt, yields } of reading.overruled || !rule.bounds ? [] : listAlternatives(reading)) {
    add(rule.judge({ ...reading, ...values }, limits, policy), () => doubt, yields && trusted);
  }
  return dangers;
}

/** Whether it brings nothing that an earlier recording of the same measurement did not. */
export const isPlainCopy = ({ excluded, addsEvidence }: TriageReading): boolean =>
  excluded === "duplicate" && !addsEvidence;

/** Every danger in a screened reading, whatever its verdict. Alerts, retakes and advice all start from this. */
export function findDangers(reading: TriageReading, policy: Policy, earlier?: readonly TriageReading[]): Danger[] {
  if (isPlainCopy(reading)) return [];
  // A clinician's verdict speaks of the signal, so it does not withdraw a symptom.
  const rules = READING_RULES.filter(
    ({ name }) => policy.rules[name].enabled && (name === "symptom" || !isDiscardedByClinician(reading)),
  );
  return rules.flatMap((rule) => findRuleDangers(reading, rule, policy, earlier));
}
