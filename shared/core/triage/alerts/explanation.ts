import type { Measure } from "../../quality/result.ts";
import { SYMPTOMS } from "../../recording/recording.ts";
import { roundTo } from "../../signal/statistics.ts";
import { DAY_MS, isoTime } from "../../time/days.ts";
import { recentReadings } from "../baseline/history.ts";
import { discardCause, isUsable, type TriageReading } from "../reading.ts";
import type { Finding, Policy, RuleContext } from "../rules/rule.ts";
import { READING_RULES } from "../rules/rules.ts";
import type { AlertReading, Explanation } from "./alert.ts";

/** These keep an alert's item far below DynamoDB's limit. `letters` is of the patient's own words, newest first. */
const SHOWN = { readings: 50, discarded: 20, letters: 10_000 };

/** Keeps a list within bounds: its first, and its latest. */
export function firstAndLatest<T>(items: readonly T[], most: number): T[] {
  return items.length > most ? [items[0], ...items.slice(1 - most)] : [...items];
}

const isSymptomCode = (text: string): boolean => SYMPTOMS.some((code) => code === text);

function countsAsUsable(reading: TriageReading, policy: Policy, measure?: Measure): boolean {
  return !reading.excluded && isUsable(reading, policy, measure);
}

/** A reading as an alert shows it. It has a `cause` if it does not count. */
export function showReading(
  reading: TriageReading,
  policy: Policy,
  counts: boolean | undefined = countsAsUsable(reading, policy),
): AlertReading {
  const { id, kind, time, clock, verdict, trust, rhythm, events, symptoms } = reading;
  const cause = counts ? undefined : (reading.excluded ?? discardCause(reading));
  const shown: AlertReading = {
    recordingId: id,
    kind,
    time: isoTime(time),
    clock,
    verdict,
    trust,
    cause,
    rhythm,
    symptoms: symptoms?.length ? symptoms : undefined,
  };
  if (events?.length) shown.events = events;
  for (const field of ["systolic", "diastolic", "pulse", "rToS1Ms", "rToS2Ms"] as const) {
    shown[field] = reading[field] && roundTo(reading[field], 1);
  }
  return shown;
}

function caveats(used: readonly TriageReading[], all: readonly TriageReading[]): string[] {
  const unverified = used.filter(({ verdict }) => verdict === "unverified").length;
  const which = used.length === 1 ? "the reading" : `${unverified} of ${used.length} readings`;
  return [
    ...(unverified > 0 ? [`Unverified: ${which} came with no signal to check.`] : []),
    ...(all.some(({ clock }) => clock)
      ? ["The device's time is missing or wrong, so the time of receipt is shown."]
      : []),
  ];
}

/** `words` are the patient's own, for a finding on one reading. */
export function explainFinding(
  { history, policy }: Pick<RuleContext, "history" | "policy">,
  rule: string,
  finding: Finding,
  words?: string[],
): Explanation {
  const single = READING_RULES.find(({ name }) => name === (rule === "patient-note" ? "symptom" : rule));
  // A symptom or a rhythm event stands whatever the verdict. A value counts by the trust in its own measure.
  const used = finding.readings.filter(
    (reading) => (single && !single.bounds) || countsAsUsable(reading, policy, single?.measure),
  );
  const kinds = new Set(finding.readings.map(({ kind }) => kind));
  // What was discarded in the day before a single extreme reading bears on it too.
  const from = Math.min(finding.since, finding.time - DAY_MS);
  const nearby = recentReadings(history).filter(
    ({ kind, time }) => kinds.has(kind) && time >= from && time <= finding.time + DAY_MS,
  );
  const discarded = [...nearby, ...finding.readings].filter(
    (reading) =>
      (!countsAsUsable(reading, policy) || finding.readings.includes(reading)) &&
      !used.some(({ id }) => id === reading.id),
  );
  const restsOnValues = single ? single.bounds : rule !== "missed-readings";
  const { enabled: _enabled, ...limits } = finding.limits ?? policy.rules[rule];
  return {
    severity: finding.severity,
    summary: [finding.summary, ...caveats(restsOnValues ? used : [], finding.readings)].join(" "),
    limits: Object.fromEntries(
      Object.entries(limits).flatMap(([name, value]) => {
        if (!Array.isArray(value)) return [[name, value]];
        return value.length > 0 ? [[name, value.join(", ")]] : [];
      }),
    ),
    figures: finding.figures ?? {},
    readings: boundWords(
      firstAndLatest(used, SHOWN.readings).map((reading) =>
        showReading(words ? { ...reading, symptoms: words } : reading, policy, true),
      ),
    ),
    discarded: unite(
      SHOWN.discarded,
      discarded.map((reading) => showReading(reading, policy, false)),
      finding.readings[0]?.id,
    ),
    unverified: used.some(({ verdict }) => verdict === "unverified"),
  };
}

/** Each recording once, as last given, oldest first. The one that is `needed` is never left out. */
function unite(most: number, readings: readonly AlertReading[], needed?: string): AlertReading[] {
  const united = [...new Map(readings.map((reading) => [reading.recordingId, reading])).values()];
  united.sort((left, right) => Date.parse(left.time) - Date.parse(right.time));
  const kept = firstAndLatest(united, most);
  return united.filter((reading) => reading.recordingId === needed || kept.includes(reading));
}

/** Cuts the patient's words down to what an alert has room for. The recordings keep all of them. */
export function boundWords(readings: readonly AlertReading[]): AlertReading[] {
  let room = SHOWN.letters;
  const fits = (text: string): boolean => {
    room -= text.length;
    return room >= 0 || isSymptomCode(text);
  };
  const bounded = readings
    .toReversed()
    .map((one) => (one.symptoms ? { ...one, symptoms: one.symptoms.filter(fits) } : one));
  return bounded.reverse();
}

type AlertEvidence = Pick<Explanation, "readings" | "discarded" | "unverified">;

/** The readings of both. Where a recording is in both, the later says whether it is used or discarded. */
export function joinEvidence(earlier: AlertEvidence, later: Omit<AlertEvidence, "unverified">): AlertEvidence {
  const renewed = new Set([...later.readings, ...later.discarded].map(({ recordingId }) => recordingId));
  const join = (list: "readings" | "discarded"): AlertReading[] =>
    boundWords(
      unite(SHOWN[list], [...earlier[list].filter(({ recordingId }) => !renewed.has(recordingId)), ...later[list]]),
    );
  const readings = join("readings");
  return {
    readings,
    discarded: join("discarded"),
    unverified: readings.some(({ verdict }) => verdict === "unverified"),
  };
}
