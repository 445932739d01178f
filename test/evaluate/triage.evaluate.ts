import { createRandom } from "../../shared/core/signal/random.ts";
import { mean } from "../../shared/core/signal/statistics.ts";
import { MINUTE_MS } from "../../shared/core/time/days.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { simulateCohortPatient as scoring } from "../../shared/simulate/cohort.ts";
import { simulateSteadyPatient as steady } from "../../shared/simulate/cohort-steady.ts";
import { asksForRetake } from "../../shared/simulate/cohort-untidy.ts";
import {
  DAILY_SCHEDULES,
  findChanges,
  findPulseChanges,
  scoreExcursions,
  scorePulseSteps,
  scoreSteps,
  stablePatients,
  summarizeSteps,
  untidy,
} from "../support/cohort.ts";
import { findChangesByPlainCusum, ON_PULSE } from "../support/triage/plain-cusum.ts";
import { percent, publishTable } from "./publish.ts";
import { publishRealLogs } from "./triage-logs.ts";

const PATIENTS = { stable: 480, steps: 1000, excursions: 100, variant: 60 };

/** Each cohort's stable patients, and those who are given steps. */
const COHORTS = { Steady: [steady, steady], Scoring: [scoring, scoring], Untidy: [untidy(), untidy(DAILY_SCHEDULES)] };

const withoutGate = (readings) => readings.map((reading) => ({ ...reading, verdict: "reliable" }));

const withTwiceTheSpread = (readings) =>
  readings.map((one) => ({ ...one, systolic: 2 * one.systolic - 104, diastolic: 2 * one.diastolic - 72 }));

/** The scoring cohort never measures again when asked. Here each request is met, ten minutes on, by a reading like any other. */
function withRetakes(readings) {
  const { uniform } = createRandom(readings[0].systolic + readings.length);
  const retakes = readings
    .filter(asksForRetake)
    .map(({ time }) => ({ ...readings[Math.floor(uniform(0, readings.length))], time: time + 10 * MINUTE_MS }));
  return [...readings, ...retakes];
}

/** What `find` finds in a stable patient's year, on average. */
const countAYear = (count, simulate, find) =>
  mean(Array.from(stablePatients(count, simulate), (readings) => find(readings).length));

/** A patient-year's alerts, of one rule or of all. */
function rateAlerts(count, simulate) {
  const rules = Array.from(stablePatients(count, simulate), (readings) =>
    replay(readings).map(({ rule }) => rule),
  ).flat();
  return { rules, rateOf: (name?) => rules.filter((rule) => (name ?? rule) === rule).length / count };
}

function describeDetector(falseAYear, steps) {
  const { medianDays, caughtShare } = summarizeSteps(steps);
  return `${falseAYear.toFixed(2)}, ${percent(caughtShare)}, ${medianDays.toFixed(1)}`;
}

function publishDetectors(raised) {
  const rowsOf = (rule, score, detect, peer) => [
    [
      `\`${rule}\``,
      ...Object.values(COHORTS).map(([, changing], at) =>
        describeDetector(raised[at].rateOf(rule), score(PATIENTS.steps, changing, detect)),
      ),
    ],
    [
      "Its peer",
      ...Object.values(COHORTS).map(([stable, changing]) =>
        describeDetector(countAYear(PATIENTS.stable, stable, peer), score(PATIENTS.steps, changing, peer)),
      ),
    ],
  ];
  const excursions = Object.values(COHORTS).map(([, changing]) =>
    percent(scoreExcursions(PATIENTS.excursions, 20, changing)),
  );
  const labile = countAYear(PATIENTS.variant, (options) => withTwiceTheSpread(scoring(options)), findChanges);
  publishTable(
    "alerts.md",
    "changes",
    ["Detector", ...Object.keys(COHORTS)],
    [
      ...rowsOf("baseline-change", scoreSteps, findChanges, (readings) => findChangesByPlainCusum(readings)),
      ...rowsOf("pulse-change", scorePulseSteps, findPulseChanges, (readings) =>
        findChangesByPlainCusum(readings, ON_PULSE),
      ),
      ["Three days 20 mmHg away that alert", ...excursions],
      ["False a year at twice the spread", "", labile.toFixed(2), ""],
    ],
  );
}

function publishAllRules(raised) {
  const common = [...new Set(raised.flatMap(({ rules }) => rules))].filter(
    (name) => !name.endsWith("-change") && raised.some(({ rateOf }) => rateOf(name) >= 0.1),
  );
  const isOver = ({ verdict, systolic, diastolic }) => verdict === "reliable" && (systolic >= 135 || diastolic >= 85);
  const plainLimit = ([simulate]) =>
    countAYear(PATIENTS.variant, simulate, (readings) => readings.filter(isOver)).toFixed(0);
  const variant = (change) => [
    "",
    rateAlerts(PATIENTS.variant, (options) => change(scoring(options)))
      .rateOf()
      .toFixed(1),
    "",
  ];
  publishTable(
    "alerts.md",
    "rules",
    ["Rule", ...Object.keys(COHORTS)],
    [
      ...common.sort().map((name) => [`\`${name}\``, ...raised.map(({ rateOf }) => rateOf(name).toFixed(2))]),
      ["All rules", ...raised.map(({ rateOf }) => rateOf().toFixed(1))],
      ["All, retakes answered", ...variant(withRetakes)],
      ["All, nothing discarded", ...variant(withoutGate)],
      ["Single readings over 135/85", ...Object.values(COHORTS).map(plainLimit)],
    ],
  );
}

export async function run() {
  publishRealLogs();
  const raised = Object.values(COHORTS).map(([stable]) => rateAlerts(PATIENTS.stable, stable));
  publishAllRules(raised);
  publishDetectors(raised);
}
