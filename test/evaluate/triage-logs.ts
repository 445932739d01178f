import { readFileSync } from "node:fs";
import { printTable } from "../../cli/output.ts";
import { DAY_MS } from "../../shared/core/time/days.ts";
import { resolvePolicy } from "../../shared/core/triage/policy.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { findChanges, plantStep, scoreStep, summarizeSteps } from "../support/cohort.ts";
import { dataPath, hasData } from "../support/data.ts";
import { findChangesByPlainCusum } from "../support/triage/plain-cusum.ts";

const FIXED_WAIT = resolvePolicy({ rules: { "missed-readings": { days: 3 } } });

/** Each person's readings in order of time, with the people in the order of their codes. */
function loadPeople() {
  const lines = readFileSync(dataPath("logs", "welltory.csv"), "utf8").replaceAll('"', "").trim().split(/\r?\n/);
  const readings = lines.slice(1).map((line) => {
    const [patient, time, diastolic, systolic] = line.split(",");
    const pressure = { systolic: Number(systolic), diastolic: Number(diastolic) };
    return { patient, time: Date.parse(`${time.replace(/ +/, "T")}Z`), ...pressure, verdict: "unverified" };
  });
  const people = Map.groupBy(
    readings.sort((left, right) => left.time - right.time),
    ({ patient }) => patient,
  );
  return [...people.keys()].sort().map((code) => people.get(code));
}

/** Plants a rise and a fall on each day that has three weeks of readings before it and a fortnight of log after it. */
function scorePlantedSteps(people, detect) {
  return people.flatMap((readings) =>
    [...new Set(readings.map(({ time }) => time - (time % DAY_MS)))]
      .slice(21)
      .filter((time) => time + 14 * DAY_MS <= readings.at(-1).time)
      .flatMap((time) => [15, -15].map((mmHg) => scoreStep(detect(plantStep(readings, mmHg, time)), mmHg, time))),
  );
}

function describeSteps(steps) {
  if (steps.length === 0) return "none to plant";
  const { caughtShare, medianDays } = summarizeSteps(steps);
  return `${(100 * caughtShare).toFixed(0)}% of ${steps.length}, ${medianDays.toFixed(1)} days`;
}

export function printRealLogs() {
  if (!hasData) return console.log("\nSkipped the real logs: they need ../shared/data.");
  const people = loadPeople();
  const parts = [people.filter((_, at) => at % 3 === 2), people.filter((_, at) => at % 3 !== 2)];
  const years = parts.map((part) => part.reduce((sum, own) => sum + (own.at(-1).time - own[0].time) / DAY_MS / 365, 0));
  const alerts = parts.map((part) => part.flatMap((own) => replay(own)));
  const rates = (lists) => lists.map(({ length }, at) => `${length} (${(length / years[at]).toFixed(1)})`);
  const ofRule = (lists, name) => lists.map((list) => list.filter(({ rule }) => rule === name));
  const fixed = parts.map((part) => part.flatMap((own) => replay(own, { policy: FIXED_WAIT })));
  console.log(
    "\nReal home logs (Welltory), each replayed up to its last reading. Alerts, and in brackets a patient-year's.\n",
  );
  printTable(
    ["", "Held-out third", "The others"],
    [
      ["People", ...parts.map(({ length }) => String(length))],
      ["Patient-years", ...years.map((value) => value.toFixed(2))],
      ...[...new Set(alerts.flat().map(({ rule }) => rule))]
        .sort()
        .map((name) => [name, ...rates(ofRule(alerts, name))]),
      ["All rules", ...rates(alerts)],
      ["missed-readings with days: 3", ...rates(ofRule(fixed, "missed-readings"))],
      ["Plain CUSUM", ...rates(parts.map((part) => part.flatMap(findChangesByPlainCusum)))],
      ["Planted steps caught, and median", ...parts.map((part) => describeSteps(scorePlantedSteps(part, findChanges)))],
      [
        "The same by plain CUSUM",
        ...parts.map((part) => describeSteps(scorePlantedSteps(part, findChangesByPlainCusum))),
      ],
    ],
  );
}
