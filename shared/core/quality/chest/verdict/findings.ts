import { type Span, sumSeconds } from "../../../signal/spans.ts";
import { roundTo } from "../../../signal/statistics.ts";
import type { EcgEvent } from "../../ecg/events/detect.ts";
import type { Beat, Findings, Measurements, RhythmEvent } from "../../result.ts";
import type { Cycles } from "../preprocess/cycles.ts";
import type { Lead } from "../preprocess/lead.ts";
import type { ChestDetails } from "../schema.ts";
import { soundFields } from "../sounds/intervals.ts";
import type { Segmentation } from "../sounds/segmentation.ts";
import type { ChestEvidence } from "./evidence.ts";
import type { BeatLabels } from "./labels.ts";
import { isUrgentEvent, selectFastRhythms } from "./pulse.ts";
import type { ChestJudgement } from "./verdict.ts";

export function listBeats({ all }: Cycles, { detectors }: BeatLabels, segmentation?: Segmentation): Beat[] {
  return all.map(({ time, ectopic }, index) => ({
    time: roundTo(time, 4),
    label: detectors[index].length > 0 ? "artifact" : "clean",
    detectors: detectors[index],
    ...(segmentation && soundFields(segmentation.sounds[index])),
    ...(ectopic && { ectopic }),
  }));
}

function listMeasurements({ lead: { ecg }, pulse, timing }: ChestEvidence): Measurements {
  const qrsMiddle = ecg.qrsMiddleSeconds !== undefined && { rToQrsMiddleMs: roundTo(1000 * ecg.qrsMiddleSeconds, 1) };
  return {
    ...(pulse.value && { pulse: pulse.value }),
    ...(!ecg.reason && timing && { ...timing.measurements, ...qrsMiddle }),
  };
}

function listDetails(evidence: ChestEvidence): ChestDetails {
  const { lead, heard, accelerometer, events, pulse, labels, segmentation, timing } = evidence;
  const { detector, judgedBy, threshold } = labels;
  const fastRhythms = selectFastRhythms(lead, events).map(({ start, end, pulse }) => ({
    start: roundTo(start, 2),
    end: roundTo(end, 2),
    pulse,
  }));
  const details: ChestDetails = {
    detector,
    judgedBy,
    ...(pulse.source && { pulseFrom: pulse.source }),
    ...(lead.name && { lead: lead.name }),
    ...(lead.ecg.pulseByMinute && { pulseByMinute: { start: lead.recorded.start, values: lead.ecg.pulseByMinute } }),
    ...(threshold && { threshold }),
    ...(accelerometer.alignment && { alignment: accelerometer.alignment }),
    ...(fastRhythms.length > 0 && { fastRhythms }),
  };
  if (heard.microphone && segmentation) {
    const { index, name } = heard.microphone;
    details.microphone = { index, ...(name && { name }), snrDb: roundTo(segmentation.snrDb, 1) };
  }
  if (heard.snrsDb.length > 0) {
    details.microphoneSnrsDb = heard.snrsDb.map((snrDb) => (snrDb === undefined ? null : roundTo(snrDb, 1)));
  }
  return timing ? { ...details, splits: timing.splits, intervals: timing.intervals } : details;
}

const roundSpan = ({ start, end }: Span): Span => ({ start: roundTo(start, 2), end: roundTo(end, 2) });

function listEvents(events: readonly EcgEvent[]): RhythmEvent[] {
  return events.map((event) => ({
    kind: event.kind,
    ...roundSpan(event),
    ...(!isUrgentEvent(event) && { rate: event.pulse }),
    ...(event.doubtedBy && { doubtedBy: event.doubtedBy }),
  }));
}

function listIrregularSpans({
  ecg: { irregularSpans },
  recorded,
}: Lead): Pick<Findings, "irregularSpans" | "irregularShare"> {
  if (!irregularSpans) return {};
  const share = sumSeconds(irregularSpans) / sumSeconds([recorded]);
  return { irregularSpans: irregularSpans.map(roundSpan), irregularShare: roundTo(share, 4) };
}

/** Puts what was found in the shape of a result. */
export function reportFindings(evidence: ChestEvidence, judgement: ChestJudgement): Findings {
  return {
    ...judgement,
    events: listEvents(evidence.allEvents),
    ...listIrregularSpans(evidence.lead),
    measurements: listMeasurements(evidence),
    beats: evidence.beats,
    artifacts: evidence.labels.artifacts,
    chest: listDetails(evidence),
  };
}
