import { analyzeChest } from "../../shared/core/quality/chest/analyze.ts";
import { isUrgentEvent } from "../../shared/core/quality/chest/verdict/pulse.ts";
import { overlapSeconds } from "../../shared/core/signal/spans.ts";
import { hasData } from "../support/data.ts";
import { annotatedNames, loadAnnotated, loadGraded, loadHomeEcgs } from "../support/signals/ecg-data.ts";
import {
  cutEcg,
  cutIntoPieces,
  FITTING_KINDS,
  listLabelledRuns,
  loadAlarms,
  loadTachyarrhythmias,
} from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";
import { loadStressed } from "./ecg.evaluate.ts";
import { outOf, publishTable } from "./publish.ts";

/** Adds to each record the events that a recording of its ECG alone is given. */
export const withEvents = (records) =>
  records.map((record) => {
    const channel = { type: "ecg", unit: "mV", rateHz: record.rateHz, samples: record.samples };
    return { ...record, events: analyzeChest({ kind: "cardiac", channels: [channel] }).events };
  });

export const answersAlarm = ({ events, alarm, window }) =>
  events.some((event) => FITTING_KINDS[alarm].includes(event.kind) && overlapSeconds(event, window) > 0);

export const hasUrgentEvent = ({ events }) => events.some(isUrgentEvent);

function publishAlarms() {
  const alarms = withEvents(loadAlarms(isHeldOut));
  const rows = [...Object.keys(FITTING_KINDS), "All"].map((kind) => [
    kind.replaceAll("_", " "),
    ...[true, false].map((truth) =>
      outOf(
        alarms.filter(({ alarm, isTrue }) => [alarm, "All"].includes(kind) && isTrue === truth),
        answersAlarm,
      ),
    ),
  ]);
  const sustained = [
    "`cudb`: sustained ventricular rhythms",
    outOf(withEvents(loadTachyarrhythmias(isHeldOut)), hasUrgentEvent),
    "-",
  ];
  publishTable("rhythm-events.md", "alarms", ["Alarm", "True, and found", "False, and raised"], [...rows, sustained]);
}

/** As the `dangerous-rhythm` rule has it by default. */
const wouldPage = (event) =>
  isUrgentEvent(event) || (event.end - event.start >= 30 && (event.rate <= 35 || event.rate >= 170));

function publishFalseEvents() {
  const home = loadHomeEcgs(isHeldOut);
  // Record 207's flutter has no beat labels to tell it by.
  const names = annotatedNames("mitdb").filter((name) => isHeldOut(name) && name !== "207");
  const isCalm = ({ labels }) => listLabelledRuns(labels, 3).length === 0;
  const stressed = names.flatMap((name) =>
    [6, 0].map((snrDb) => cutEcg(loadStressed(name, "held-out", snrDb), 300, 420)),
  );
  const rows = [
    ["`cinc2017`, normal", home.filter(({ label }) => label === "normal")],
    ["`mitdb`, without runs", names.flatMap((name) => cutIntoPieces(loadAnnotated("mitdb", name), 600)).filter(isCalm)],
    ["`cinc2017`, too noisy to read", home.filter(({ label }) => label === "noisy")],
    ["`mitdb`, electrode motion at 6 and 0 dB", stressed.filter(isCalm)],
    ["`ecg-artifacts`, resting and exercising", loadGraded().filter(({ name }) => isHeldOut(name))],
  ].map(([title, records]) => {
    const hours = records.reduce((sum, { samples, rateHz }) => sum + samples.length / rateHz / 3600, 0);
    const { length } = withEvents(records).flatMap(({ events }) => events.filter(wouldPage));
    return [title, `${length} in ${hours.toFixed(1)} h`, (length / hours).toFixed(1)];
  });
  publishTable("rhythm-events.md", "false-events", ["Recordings", "Urgent events", "An hour"], rows);
}

export async function run() {
  if (!hasData) return console.log("Skipped the real recordings: they are not in ../shared/data");
  publishAlarms();
  publishFalseEvents();
}
