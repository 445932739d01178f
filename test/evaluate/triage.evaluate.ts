import { printTable } from "../../cli/output.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { mean, standardDeviation } from "../../shared/core/signal/statistics.ts";
import { MINUTE_MS } from "../../shared/core/time/days.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { RULES } from "../../shared/core/triage/rules/rules.ts";
import { detectionDelays, stablePatients, summarizeDelays } from "../support/cohort.ts";

const PATIENTS = { stable: 1000, compared: 300, changing: 2000, labile: 100 };

const withoutGate = (readings) => readings.map((reading) => ({ ...reading, verdict: "reliable" }));

const withTwiceTheSpread = (readings) =>
  readings.map((one) => ({ ...one, systolic: 2 * one.systolic - 104, diastolic: 2 * one.diastolic - 72 }));

/** The cohort never measures again when asked. Here each request is met, ten minutes on, by a reading like any other. */
function withRetakes(readings) {
  const { uniform } = createRandom(readings[0].systolic + readings.length);
  const retakes = readings
    .filter(
      ({ verdict, systolic, diastolic }) =>
        verdict === "unreliable" && (systolic > 180 || systolic <= 90 || diastolic > 120),
    )
    .map(({ time }) => ({ ...readings[Math.floor(uniform(0, readings.length))], time: time + 10 * MINUTE_MS }));
  return [...readings, ...retakes];
}

/** The rules of each stable patient's alerts in a year. */
function rulesRaised(count, adapt = (readings) => readings) {
  return Array.from(stablePatients(count), (readings) => replay(adapt(readings)).map(({ rule }) => rule));
}

const countsOf = (patients, name) => patients.map((rules) => rules.filter((rule) => (name ?? rule) === rule).length);

function printTargets(stable) {
  const falseAlerts = countsOf(stable, "baseline-change");
  const margin = (1.96 * standardDeviation(falseAlerts)) / Math.sqrt(falseAlerts.length);
  const delays = detectionDelays(PATIENTS.changing);
  const parts = [delays, ...["rise", "fall"].map((way) => delays.filter(({ direction }) => direction === way))].map(
    summarizeDelays,
  );
  console.log(`Simulated: ${PATIENTS.stable} stable patient-years, and ${PATIENTS.changing} steps of 15 mmHg.\n`);
  printTable(
    ["baseline-change", "All", "Rises", "Falls", "Target"],
    [
      ["False alerts a patient-year", `${mean(falseAlerts).toFixed(2)} ± ${margin.toFixed(2)}`, "", "", "0.5 or fewer"],
      ["Median delay, days", ...parts.map(({ medianDays }) => medianDays.toFixed(1)), "4 or less"],
      ["Caught within 14 days", ...parts.map(({ caughtShare }) => `${(100 * caughtShare).toFixed(1)}%`), "92% or more"],
    ],
  );
}

export async function run() {
  const stable = rulesRaised(PATIENTS.stable);
  printTargets(stable);
  const labile = mean(countsOf(rulesRaised(PATIENTS.labile, withTwiceTheSpread), "baseline-change"));
  console.log(`\nFalse alerts a patient-year in ${PATIENTS.labile} patients of twice the spread: ${labile.toFixed(1)}`);
  const variants = [
    stable.slice(0, PATIENTS.compared),
    rulesRaised(PATIENTS.compared, withRetakes),
    rulesRaised(PATIENTS.compared, withoutGate),
  ];
  const rates = (name) => variants.map((patients) => mean(countsOf(patients, name)).toFixed(2));
  const plainLimit = (adapt) =>
    mean(
      Array.from(
        stablePatients(PATIENTS.compared),
        (readings) =>
          adapt(readings).filter((one) => one.verdict === "reliable" && (one.systolic >= 135 || one.diastolic >= 85))
            .length,
      ),
    ).toFixed(2);
  console.log(`\nAlerts a patient-year in the first ${PATIENTS.compared} stable patients, with nobody handling any.\n`);
  printTable(
    ["Rule", "The cohort", "Retakes answered", "Quality gate off"],
    [
      ...RULES.map(({ name }) => [name, ...rates(name)]),
      ["All rules", ...rates()],
      ["A plain 135/85 limit on single readings", plainLimit((readings) => readings), "", plainLimit(withoutGate)],
    ],
  );
}
