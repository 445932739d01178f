import { readLog } from "../../../../shared/core/formats/logs/read.ts";

export const read = (file, options) => readLog(Buffer.from(file), options);

/** A reading in a few words, at the time that the patient's clock showed: `2026-05-21 19:30 184/102 71`. */
export function outline({ time, utcOffsetMinutes = 0, systolic = "-", diastolic = "-", pulse, flags = [] }) {
  const local = new Date(time + 60_000 * utcOffsetMinutes).toISOString().slice(0, 16).replace("T", " ");
  return [local, `${systolic}/${diastolic}`, pulse ?? [], flags].flat().join(" ");
}

export const readOutlines = async (file, options) => (await read(file, options)).readings.map(outline);

export async function* toPieces(file, size) {
  for (let at = 0; at < file.length; at += size) yield file.subarray(at, at + size);
}

export const healthRecord = (type, value, { time = "2026-05-21 19:30:00 +0200", source = "Cuff", more = "" } = {}) =>
  ` <Record type="HKQuantityTypeIdentifier${type}" sourceName="${source}" ${more} unit="${type === "HeartRate" ? "count/min" : "mmHg"}" creationDate="2026-06-01 00:00:00 +0200" startDate="${time}" value="${value}"/>\n`;

export const healthPressures = (systolic, diastolic, options) =>
  healthRecord("BloodPressureSystolic", systolic, options) + healthRecord("BloodPressureDiastolic", diastolic, options);

export const HEALTH_START =
  '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE HealthData [\n<!ELEMENT Record (MetadataEntry*)>\n]>\n<HealthData locale="en_AU">\n';

export const toHealthExport = (...records) => Buffer.from(`${HEALTH_START}${records.join("")}</HealthData>\n`);

export const fhirMeasure = (code, value, unit = "mm[Hg]") => ({
  code: { coding: [{ system: "http://loinc.org", code }] },
  valueQuantity: value && { value, code: unit },
});

export const fhirObservation = (fields) => ({
  resourceType: "Observation",
  status: "final",
  subject: { reference: "Patient/a1" },
  effectiveDateTime: "2026-05-21T19:30:00+02:00",
  ...fields,
});

export const fhirPanel = (systolic, diastolic, fields) =>
  fhirObservation({
    ...fhirMeasure("85354-9"),
    component: [fhirMeasure("8480-6", systolic), fhirMeasure("8462-4", diastolic)],
    ...fields,
  });

export const toBundle = (...resources) =>
  JSON.stringify({ resourceType: "Bundle", entry: resources.map((resource) => ({ resource })) });
