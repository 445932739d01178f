import type { Verdict } from "../../../core/quality/result.ts";
import { readingOf } from "../../store/items/reading.ts";
import { lastUpdatedOf, type StoredRecording } from "../../store/items/recordings.ts";
import { mainCauseOf } from "../report/tally.ts";
import { ABSENT_IN_ERROR, CODES, labelTrust, mmHg, PROFILES, perMinute, VITAL_SIGNS } from "./codes.ts";
import type { Concept, Observation } from "./schema.ts";

const EXCLUSIONS: Record<NonNullable<StoredRecording["excluded"]>, string> = {
  "other-user": "It was another user's reading.",
  duplicate: "It repeats a measurement that was sent before.",
  average: "It was the monitor's average of other readings.",
};

/** FHIR's `dateTime` needs the seconds, and an offset of at most 14 hours. */
const FHIR_TIME = /^\d{4}-\d\d-\d\dT([01]\d|2[0-3]):\d\d:\d\d(\.\d{1,9})?(Z|[+-]((0\d|1[0-3]):[0-5]\d|14:00))$/;

/** It has changed since it was first judged, so a receiver may hold an earlier form of it. */
export function wasRevised({ revision, overruled }: StoredRecording): boolean {
  return revision > 1 || overruled !== undefined;
}

function methodOf(source: string | undefined): Concept {
  return { text: source === "reported" ? "Reported by the device" : "Estimated from the waveform" };
}

function notesOf(recording: StoredRecording, trust: Verdict): Observation["note"] {
  const { excluded, overruled, clock, clockSkewSeconds } = recording;
  const cause = excluded
    ? EXCLUSIONS[excluded]
    : (mainCauseOf(recording)?.message ?? "This measure could not be trusted.");
  const notes = [
    trust === "unreliable" && `Unreliable: not for clinical use. ${cause}`,
    overruled && `A clinician set the verdict to ${overruled.verdict}.`,
    clock && `The device's time was ${clock}, so this is the time of receipt.`,
    !clock && clockSkewSeconds && "The device's clock was wrong, and this time has been corrected for it.",
  ].flatMap((text) => (text ? [{ text }] : []));
  return notes.length > 0 ? notes : undefined;
}

function sharedFields(recording: StoredRecording, trust: Verdict, profile?: string): Omit<Observation, "id" | "code"> {
  const { overruled, judgedAt, deviceId, recordedAt = "", time } = recording;
  return {
    resourceType: "Observation",
    meta: {
      lastUpdated: lastUpdatedOf(recording),
      profile: profile ? [`${PROFILES}/${profile}`] : undefined,
      security: labelTrust(trust),
    },
    // A receiver may ignore labels and notes, but never the status: so that is what keeps a wrong number off a chart.
    status: trust === "unreliable" ? "entered-in-error" : overruled ? "amended" : "final",
    category: [VITAL_SIGNS],
    subject: { reference: `Patient/${recording.patientId}` },
    // As the device wrote it, with its offset, wherever that is the time that counts and FHIR allows its form.
    effectiveDateTime: FHIR_TIME.test(recordedAt) && Date.parse(recordedAt) === Date.parse(time) ? recordedAt : time,
    issued: judgedAt,
    note: notesOf(recording, trust),
    device: deviceId ? { identifier: { value: deviceId } } : undefined,
  };
}

/** Stands where a receiver may hold a number that an exclusion or a new analysis has since taken away. */
function withdraw(recording: StoredRecording, id: string, code: Concept): Observation[] {
  const mayBeHeld = recording.excluded ? wasRevised(recording) : recording.quietRevision !== undefined;
  return mayBeHeld ? [{ ...sharedFields(recording, "unreliable"), id, code, dataAbsentReason: ABSENT_IN_ERROR }] : [];
}

function observePressure(recording: StoredRecording): Observation[] {
  const id = `${recording.id}.bp`;
  const { systolic, diastolic, trust, source } = readingOf(recording) ?? {};
  if (recording.excluded || systolic === undefined || diastolic === undefined || !trust?.pressure)
    return recording.summary?.kind === "blood-pressure" ? withdraw(recording, id, CODES.panel) : [];
  const component = [
    { code: CODES.systolic, valueQuantity: mmHg(systolic) },
    { code: CODES.diastolic, valueQuantity: mmHg(diastolic) },
  ];
  return [
    { ...sharedFields(recording, trust.pressure, "bp"), id, code: CODES.panel, method: methodOf(source), component },
  ];
}

function observePulse(recording: StoredRecording): Observation[] {
  const [id, code] = [`${recording.id}.pulse`, CODES.pulse];
  const { pulse, trust, pulseSource } = readingOf(recording) ?? {};
  if (recording.excluded || pulse === undefined || !trust?.pulse) return withdraw(recording, id, code);
  const fields = sharedFields(recording, trust.pulse, "heartrate");
  return [{ ...fields, id, code, method: methodOf(pulseSource), valueQuantity: perMinute(pulse) }];
}

/** A judged recording's blood pressure and pulse, as far as it has them, each under its own trust. */
export function toObservations(recording: StoredRecording): Observation[] {
  return recording.summary ? [...observePressure(recording), ...observePulse(recording)] : [];
}

export function recordingIdOfObservation(id: string): string {
  return id.split(".")[0];
}
