import type { DeviceInfo, Reported } from "steadybeat/device";

export const NOT_TOLD = "Your care team has not been told yet.";

export const SYMPTOM_LABELS: Record<string, string> = {
  "chest-pain": "Chest pain",
  breathless: "Short of breath",
  "severe-headache": "A severe headache",
  "vision-change": "A change in vision",
  weakness: "Sudden weakness",
  "speech-difficulty": "Trouble speaking",
  confusion: "Confusion",
  fainting: "Fainting",
  seizure: "A fit or seizure",
  dizziness: "Dizziness",
};

/** Offered only to a patient for whom they can be a danger. */
export const PREGNANCY_LABELS: Record<string, string> = {
  headache: "Any headache",
  "upper-abdominal-pain": "Pain just below the ribs",
  swelling: "Sudden swelling of the face, hands or feet",
};

export function describeSymptoms(symptoms: string[] = []): string {
  const labels = new Map(Object.entries({ ...SYMPTOM_LABELS, ...PREGNANCY_LABELS }));
  return symptoms.map((text) => labels.get(text) ?? text).join(", ");
}

export function emergencyNumber(info: DeviceInfo | undefined): string {
  return info?.advice.emergencyNumber ?? "your local emergency number";
}

export function careTeam(info: DeviceInfo | undefined): string {
  const contact = info?.advice.contact ?? "your care team";
  return info && contact === "your care team" ? `${contact} (${info.team})` : contact;
}

export function describePressure({ systolic, diastolic }: Reported = {}): string {
  if (systolic === undefined && diastolic === undefined) return "";
  return [systolic, diastolic].map((value) => (value === undefined ? "?" : Math.round(value))).join("/");
}

export function countReadings(count: number): string {
  return count === 1 ? "1 reading" : `${count} readings`;
}

export function describeTime(time: string): string {
  const [date, yesterday] = [new Date(time), new Date()];
  yesterday.setDate(yesterday.getDate() - 1);
  const near = { [new Date().toDateString()]: "Today", [yesterday.toDateString()]: "Yesterday" };
  const day =
    near[date.toDateString()] ?? date.toLocaleDateString([], { weekday: "short", day: "numeric", month: "long" });
  return `${day}, ${date.toLocaleTimeString([], { hour: "numeric", minute: "2-digit" })}`;
}
