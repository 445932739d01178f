import { readFileSync } from "node:fs";
import { DAY_MS } from "../../shared/core/time/days.ts";
import { replay } from "../../shared/core/triage/replay.ts";
import { findChanges, plantStep, scoreStep, summarizeSteps } from "../support/cohort.ts";
import { dataPath, hasData } from "../support/data.ts";
import { findChangesByPlainCusum } from "../support/triage/plain-cusum.ts";
import { publishTable } from "./publish.ts";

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

export function publishRealLogs() {
  if (!hasData) return console.log("\nSkipped the real logs: they need ../shared/data.");
  const people = loadPeople();
  const parts = [people.filter((_, at) => at % 3 === 2), people.filter((_, at) => at % 3 !== 2)];
  const years = parts.map((part) => part.reduce((sum, own) => sum + (own.at(-1).time - own[0].time) / DAY_MS / 365, 0));
  const alerts = parts.map((part) => part.flatMap((own) => replay(own)));
  const countRules = (list) =>
    [...Map.groupBy(list, ({ rule }) => rule)]
      .map(([rule, { length }]) => `${length} \`${rule}\``)
      .sort()
      .join(", ");
  const stepsBy = (detect) => parts.map((part) => describeSteps(scorePlantedSteps(part, detect)));
  publishTable(
    "alerts.md",
    "real-logs",
    ["", "Held-out third", "The others"],
    [
      ["People, patient-years", ...parts.map(({ length }, at) => `${length}, ${years[at].toFixed(2)}`)],
      ["Alerts", ...alerts.map(countRules)],
      ["Steps caught, median", ...stepsBy(findChanges)],
      ["By the peer", ...stepsBy(findChangesByPlainCusum)],
    ],
  );
}
