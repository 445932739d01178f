import type { Verdict } from "../../../core/quality/result.ts";
import type { Coding, Concept, Quantity } from "./schema.ts";

export const LOINC = "http://loinc.org";
export const PROFILES = "http://hl7.org/fhir/StructureDefinition";
const TERMINOLOGY = "http://terminology.hl7.org/CodeSystem";
const UCUM = "http://unitsofmeasure.org";

const loinc = (code: string, display: string, text: string): Concept => ({
  coding: [{ system: LOINC, code, display }],
  text,
});

export const AVERAGE_CODE = "96607-7";

/** The codes that FHIR R4's vital-signs profiles require, then those of HL7's Average Blood Pressure profile. */
export const CODES = {
  panel: loinc("85354-9", "Blood pressure panel with all children optional", "Blood pressure"),
  systolic: loinc("8480-6", "Systolic blood pressure", "Systolic"),
  diastolic: loinc("8462-4", "Diastolic blood pressure", "Diastolic"),
  pulse: loinc("8867-4", "Heart rate", "Pulse"),
  average: loinc(AVERAGE_CODE, "Blood pressure panel mean systolic and mean diastolic", "Home blood pressure average"),
  meanSystolic: loinc("96608-5", "Systolic blood pressure mean", "Mean systolic"),
  meanDiastolic: loinc("96609-3", "Diastolic blood pressure mean", "Mean diastolic"),
};

export const VITAL_SIGNS: Concept = {
  coding: [{ system: `${TERMINOLOGY}/observation-category`, code: "vital-signs", display: "Vital Signs" }],
};

export const RECORD_NUMBER: Concept = {
  coding: [{ system: `${TERMINOLOGY}/v2-0203`, code: "MR", display: "Medical record number" }],
};

export const ABSENT_IN_ERROR: Concept = {
  coding: [{ system: `${TERMINOLOGY}/data-absent-reason`, code: "error", display: "Error" }],
};

const CONFIDENCE: Record<Verdict, Omit<Coding, "system">> = {
  reliable: { code: "RELIABLE", display: "reliable" },
  unverified: { code: "UNCERTREL", display: "uncertain reliability" },
  unreliable: { code: "UNRELIABLE", display: "unreliable" },
};

/** HL7's security label for confidence in data's integrity. */
export const labelTrust = (trust: Verdict): Coding[] => [
  { system: `${TERMINOLOGY}/v3-ObservationValue`, ...CONFIDENCE[trust] },
];

export const mmHg = (value: number): Quantity => ({ value, unit: "mmHg", system: UCUM, code: "mm[Hg]" });

export const perMinute = (value: number): Quantity => ({ value, unit: "beats/minute", system: UCUM, code: "/min" });
