import { printTable } from "../../cli/output.ts";
import { analyzeChest } from "../../shared/core/quality/chest/analyze.ts";
import { isUrgentEvent } from "../../shared/core/quality/chest/verdict/pulse.ts";
import { joinSpans, overlapSeconds, sumSeconds } from "../../shared/core/signal/spans.ts";
import { hasData } from "../support/data.ts";
import { formatShare } from "../support/signals/chest-scoring.ts";
import { annotatedNames, loadAnnotated, loadHomeEcgs } from "../support/signals/ecg-data.ts";
import {
  cutIntoPieces,
  FITTING_KINDS,
  listLabelledRuns,
  loadAlarms,
  loadTachyarrhythmias,
} from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";

/** Adds to each record the events that a recording of its ECG alone is given. */
export const withEvents = (records) =>
  records.map((record) => {
    const channel = { type: "ecg", unit: "mV", rateHz: record.rateHz, samples: record.samples };
    return { ...record, events: analyzeChest({ kind: "cardiac", channels: [channel] }).events };
  });

export const answersAlarm = ({ events, alarm, window }) =>
  events.some((event) => FITTING_KINDS[alarm].includes(event.kind) && overlapSeconds(event, window) > 0);

export const hasUrgentEvent = ({ events }) => events.some(isUrgentEvent);

function printAlarms() {
  const alarms = withEvents(loadAlarms());
  console.log("Real: cinc2015 alarms with an event of a fitting kind in the 16 s before them\n");
  printTable(
    ["Alarm", "True, held out", "False, held out", "True, tuned on", "False, tuned on"],
    [...Object.keys(FITTING_KINDS), "All"].map((kind) => [
      kind.replaceAll("_", " "),
      ...[true, false].flatMap((heldOut) =>
        [true, false].map((truth) =>
          formatShare(
            alarms.filter(
              ({ name, alarm, isTrue }) =>
                [alarm, "All"].includes(kind) && isHeldOut(name) === heldOut && isTrue === truth,
            ),
            answersAlarm,
          ),
        ),
      ),
    ]),
  );
}

function printTachyarrhythmias() {
  const secondsOf = (events, kind) => sumSeconds(joinSpans(events.filter((event) => event.kind === kind))).toFixed(0);
  console.log("\nReal: seconds marked in each cudb record\n");
  printTable(
    ["Record", "Held out", "ventricular-run", "fibrillation"],
    withEvents(loadTachyarrhythmias()).map(({ name, events }) => [
      name,
      isHeldOut(name) ? "yes" : "no",
      secondsOf(events, "ventricular-run"),
      secondsOf(events, "fibrillation"),
    ]),
  );
}

function printUrgentEvents() {
  const home = withEvents(loadHomeEcgs(isHeldOut));
  const pieces = withEvents(
    annotatedNames("mitdb")
      .filter(isHeldOut)
      .flatMap((name) => cutIntoPieces(loadAnnotated("mitdb", name), 120)),
  );
  const hasRun = (count) => (piece) => listLabelledRuns(piece.labels, count).length > 0;
  // Record 207's flutter has no beat labels to score by.
  const scored = pieces.filter(({ name }) => name !== "207");
  console.log("\nReal, held out: recordings with an event\n");
  printTable(
    ["Recordings", "Urgent", "Slow or fast"],
    [
      ...["normal", "noisy", "af", "other"].map((kind) => [
        `cinc2017, ${kind}`,
        home.filter(({ label }) => label === kind),
      ]),
      ["mitdb, 2 minutes with no three ventricular beats in a row", scored.filter((piece) => !hasRun(3)(piece))],
    ].map(([title, records]) => [
      title,
      formatShare(records, hasUrgentEvent),
      formatShare(records, ({ events }) => !events.every(isUrgentEvent)),
    ]),
  );
}

export async function run() {
  if (!hasData) return console.log("Skipped the real recordings: they are not in ../shared/data");
  printAlarms();
  printTachyarrhythmias();
  printUrgentEvents();
}
