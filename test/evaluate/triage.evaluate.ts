import { printTable } from "../../cli/output.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { mean, standardDeviation } from "../../shared/core/signal/statistics.ts";
import { MINUTE_MS } from "../../shared/core/time/days.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { RULES } from "../../shared/core/triage/rules/rules.ts";
import { simulateCohortPatient as scoring } from "../../shared/simulate/cohort.ts";
import { asksForRetake } from "../../shared/simulate/cohort-untidy.ts";
import {
  DAILY_SCHEDULES,
  findChanges,
  scoreExcursions,
  scoreSteps,
  stablePatients,
  summarizeSteps,
  untidy,
} from "../support/cohort.ts";
import { findChangesByPlainCusum } from "../support/triage/plain-cusum.ts";
import { printRealLogs } from "./triage-logs.ts";

const PATIENTS = { stable: 480, steps: { scoring: 2000, untidy: 600 }, excursions: 100, variant: 60 };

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

/** The rules of each stable patient's alerts in a year. */
const findRulesRaised = (count, simulate) =>
  Array.from(stablePatients(count, simulate), (readings) => replay(readings).map(({ rule }) => rule));

const countsOf = (patients, name) => patients.map((rules) => rules.filter((rule) => (name ?? rule) === rule).length);

const countChanges = (count, simulate, detect) =>
  Array.from(stablePatients(count, simulate), (readings) => detect(readings).length);

const percent = (share) => `${(100 * share).toFixed(1)}%`;

const withMargin = (counts) =>
  `${mean(counts).toFixed(2)} ± ${((1.96 * standardDeviation(counts)) / Math.sqrt(counts.length)).toFixed(2)}`;

function scoreDetector(falseAlerts, simulate, detect) {
  const { medianDays, caughtShare, repeatedShare } = summarizeSteps(
    scoreSteps(PATIENTS.steps[simulate === scoring ? "scoring" : "untidy"], simulate, detect),
  );
  const excursions = [10, 20].map((mmHg) => percent(scoreExcursions(PATIENTS.excursions, mmHg, simulate, detect)));
  return [withMargin(falseAlerts), medianDays.toFixed(1), percent(caughtShare), percent(repeatedShare), ...excursions];
}

function printDetectors(raised) {
  const daily = untidy(DAILY_SCHEDULES);
  const plain = findChangesByPlainCusum;
  const rows = [
    ["Scoring", "baseline-change", () => countsOf(raised.scoring, "baseline-change"), scoring, findChanges],
    ["Scoring", "Plain CUSUM", () => countChanges(PATIENTS.stable, scoring, plain), scoring, plain],
    ["Untidy", "baseline-change", () => countsOf(raised.untidy, "baseline-change"), daily, findChanges],
    ["Untidy", "Plain CUSUM", () => countChanges(PATIENTS.stable, untidy(), plain), daily, plain],
  ];
  console.log(
    `\nSimulated: ${PATIENTS.stable} stable patient-years, ${PATIENTS.steps.scoring} and ${PATIENTS.steps.untidy} steps of 15 mmHg, and ${PATIENTS.excursions} three-day`,
  );
  console.log("excursions of each size. Steps and excursions are in patients who measure daily or twice a day.\n");
  printTable(
    ["Cohort", "Detector", "False a year", "Median days", "Caught in 14", "Told twice", "Excursion of 10", "of 20"],
    rows.map(([cohort, name, countFalse, simulate, detect]) => [
      cohort,
      name,
      ...scoreDetector(countFalse(), simulate, detect),
    ]),
  );
  const labile = countChanges(PATIENTS.variant, (options) => withTwiceTheSpread(scoring(options)), findChanges);
  console.log(
    `\nFalse alerts a year in ${PATIENTS.variant} scoring patients of twice the spread: ${withMargin(labile)}`,
  );
}

function printAllRules(raised) {
  const retaking = (options) => withRetakes(scoring(options));
  const ungated = (options) => withoutGate(scoring(options));
  const columns = [
    raised.untidy,
    raised.scoring,
    ...[retaking, ungated].map((simulate) => findRulesRaised(PATIENTS.variant, simulate)),
  ];
  const isOver = ({ verdict, systolic, diastolic }) => verdict === "reliable" && (systolic >= 135 || diastolic >= 85);
  const plainLimit = (simulate) =>
    mean(countChanges(PATIENTS.variant, simulate, (readings) => readings.filter(isOver))).toFixed(0);
  console.log(
    `\nAlerts a year in simulated stable patients, with nobody handling any: ${PATIENTS.stable} patients in each`,
  );
  console.log(`cohort, and ${PATIENTS.variant} in the last two columns and the last row.\n`);
  printTable(
    ["Rule", "Untidy", "Scoring", "Scoring, retakes answered", "Scoring, quality gate off"],
    [
      ...RULES.map(({ name }) => [name, ...columns.map((patients) => mean(countsOf(patients, name)).toFixed(2))]),
      ["All rules", ...columns.map((patients) => withMargin(countsOf(patients)))],
      ["A plain 135/85 limit on single readings", ...[untidy(), scoring, retaking, ungated].map(plainLimit)],
    ],
  );
}

export async function run() {
  printRealLogs();
  const raised = {
    scoring: findRulesRaised(PATIENTS.stable, scoring),
    untidy: findRulesRaised(PATIENTS.stable, untidy()),
  };
  printAllRules(raised);
  printDetectors(raised);
}
