import type { Verdict } from "../../../core/quality/result.ts";
import type { StoredRecording } from "../../store/items/recordings.ts";
import { screenedValuesOf } from "../report/reading.ts";
import { mainCauseOf } from "../report/tally.ts";
import type { Coding, Concept, Observation, Quantity } from "./schema.ts";

const UCUM = "http://unitsofmeasure.org";
const PROFILES = "http://hl7.org/fhir/StructureDefinition";

const loinc = (code: string, display: string, text: string): Concept => ({
  coding: [{ system: "http://loinc.org", code, display }],
  text,
});

/** The codes that FHIR R4's vital-signs profiles require. */
const CODES = {
  panel: loinc("85354-9", "Blood pressure panel with all children optional", "Blood pressure"),
  systolic: loinc("8480-6", "Systolic blood pressure", "Systolic"),
  diastolic: loinc("8462-4", "Diastolic blood pressure", "Diastolic"),
  pulse: loinc("8867-4", "Heart rate", "Pulse"),
};

const VITAL_SIGNS: Coding = {
  system: "http://terminology.hl7.org/CodeSystem/observation-category",
  code: "vital-signs",
  display: "Vital Signs",
};

/** HL7's security labels for confidence in data's integrity. */
const CONFIDENCE: Record<Verdict, Omit<Coding, "system">> = {
  reliable: { code: "RELIABLE", display: "reliable" },
  unverified: { code: "UNCERTREL", display: "uncertain reliability" },
  unreliable: { code: "UNRELIABLE", display: "unreliable" },
};

const mmHg = (value: number): Quantity => ({ value, unit: "mmHg", system: UCUM, code: "mm[Hg]" });

function methodOf(reported: boolean): Concept {
  return { text: reported ? "Reported by the device" : "Estimated from the waveform" };
}

function notesOf(recording: StoredRecording): Observation["note"] {
  const cause = mainCauseOf(recording);
  const notes = [
    cause && `Unreliable: not for clinical use. ${cause.message}`,
    recording.overruled && `A clinician set the verdict to ${recording.overruled.verdict}.`,
    recording.clock && `The device's time was ${recording.clock}, so this is the time of receipt.`,
  ].flatMap((text) => (text ? [{ text }] : []));
  return notes.length > 0 ? notes : undefined;
}

function sharedFields(
  recording: StoredRecording,
  verdict: Verdict,
  profile: string,
): Omit<Observation, "id" | "code" | "method"> {
  const { overruled, judgedAt, clock, time } = recording;
  return {
    resourceType: "Observation",
    meta: {
      lastUpdated: [judgedAt, overruled?.at].filter(Boolean).sort().at(-1),
      profile: [`${PROFILES}/${profile}`],
      security: [{ system: "http://terminology.hl7.org/CodeSystem/v3-ObservationValue", ...CONFIDENCE[verdict] }],
    },
    // A receiver may ignore labels and notes, but never the status: so that is what keeps a wrong number off a chart.
    status: verdict === "unreliable" ? "entered-in-error" : overruled ? "amended" : "final",
    category: [{ coding: [VITAL_SIGNS] }],
    subject: { reference: `Patient/${recording.patientId}` },
    effectiveDateTime: clock ? time : (recording.recordedAt ?? time),
    issued: judgedAt,
    note: notesOf(recording),
    device: { identifier: { value: recording.deviceId } },
  };
}

/** A recording's blood pressure and pulse, as far as it has them. */
export function toObservations(recording: StoredRecording): Observation[] {
  const values = screenedValuesOf(recording);
  if (!values) return [];
  const { verdict, systolic, diastolic, pulse } = values;
  const observations: Observation[] = [];
  if (systolic !== undefined && diastolic !== undefined) {
    observations.push({
      ...sharedFields(recording, verdict, "bp"),
      id: `${recording.id}.bp`,
      code: CODES.panel,
      method: methodOf(recording.summary?.reported !== undefined),
      component: [
        { code: CODES.systolic, valueQuantity: mmHg(systolic) },
        { code: CODES.diastolic, valueQuantity: mmHg(diastolic) },
      ],
    });
  }
  if (pulse !== undefined) {
    observations.push({
      ...sharedFields(recording, verdict, "heartrate"),
      id: `${recording.id}.pulse`,
      code: CODES.pulse,
      method: methodOf(recording.summary?.reported?.pulse !== undefined),
      valueQuantity: { value: pulse, unit: "beats/minute", system: UCUM, code: "/min" },
    });
  }
  return observations;
}

export function recordingIdOfObservation(id: string): string {
  return id.split(".")[0];
}
