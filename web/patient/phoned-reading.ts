import { post } from "../api.ts";
import type { Patient } from "../types.ts";
import { checkbox } from "../ui/controls.ts";
import { type Answer, ask, field, tell, warnOnce } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { wallClockMs } from "../ui/format.ts";
import { fieldFault } from "../ui/problems.ts";
import { SYMPTOM_TITLES } from "../ui/words.ts";
import { nameWithIdentity } from "./identity.ts";

/** Set by hand, wide of any reading that is at all common. A number outside is asked about, and never refused. */
const MEASURES = [
  { name: "systolic", label: "Systolic", usual: [60, 260] },
  { name: "diastolic", label: "Diastolic", usual: [30, 160] },
  { name: "pulse", label: "Pulse (optional)", usual: [25, 220] },
] as const;

type Reported = Partial<Record<(typeof MEASURES)[number]["name"], number>>;

function findSlip(reported: Reported): string | undefined {
  if (Number(reported.systolic) <= Number(reported.diastolic))
    return "The systolic is not above the diastolic. Are they swapped?";
  const odd = MEASURES.find(
    ({ name, usual: [least, most] }) => Number(reported[name]) < least || Number(reported[name]) > most,
  );
  return odd && `A ${odd.name} of ${reported[odd.name]} is very unusual. Is it typed right?`;
}

function readForm(answer: Answer): { reported?: Reported; symptoms?: string[]; recordedAt?: string } {
  const given = MEASURES.filter(({ name }) => answer(`reported.${name}`));
  const reported: Reported = Object.fromEntries(given.map(({ name }) => [name, Number(answer(`reported.${name}`))]));
  const symptoms = [...answer("symptoms").split(","), answer("words").trim()].filter(Boolean);
  const lacking = (["systolic", "diastolic"] as const).find((name) => reported[name] === undefined);
  if (lacking && (given.length > 0 || symptoms.length === 0))
    throw fieldFault(`reported.${lacking}`, "Enter both pressures, or no number and a symptom.");
  return {
    reported: given.length > 0 ? reported : undefined,
    symptoms: symptoms.length > 0 ? symptoms : undefined,
    recordedAt: answer("recordedAt") ? `${answer("recordedAt")}:00` : undefined,
  };
}

async function askForReading(patient: Patient): Promise<void> {
  const warn = warnOnce();
  const latest = new Date(wallClockMs(Date.now(), patient.timeZone)).toISOString().slice(0, 16);
  let advice: string | undefined;
  await ask({
    title: "Enter a phoned-in reading",
    subject: nameWithIdentity(patient),
    explanation: "It goes through the same rules as any other, and shows that you entered it.",
    fields: [
      h(
        "div",
        { class: "limits three" },
        MEASURES.map(({ name, label }) =>
          field(label, h("input", { type: "number", name: `reported.${name}`, min: 1 })),
        ),
      ),
      field(
        "When it was taken, by the patient's clock, unless just now",
        h("input", { type: "datetime-local", name: "recordedAt", max: latest }),
      ),
      h(
        "fieldset",
        { class: "ticks" },
        h("legend", {}, "Symptoms"),
        Object.entries(SYMPTOM_TITLES).map(([value, text]) => checkbox(text, { name: "symptoms", value })),
      ),
      field(
        "Anything else that they feel (optional)",
        h("input", { name: "words", maxlength: 500, autocomplete: "off" }),
      ),
    ],
    confirm: "Save the reading",
    async submit(answer) {
      const body = readForm(answer);
      warn(body.reported && findSlip(body.reported));
      ({ advice } = await post<{ advice?: string }>(`/v1/patients/${patient.id}/readings`, body));
    },
  });
  if (advice)
    await tell("Advice for the patient", [h("p", {}, nameWithIdentity(patient)), h("p", { class: "lead" }, advice)]);
}

export function phonedReadingButton(patient: Patient, reload: () => void): Child {
  return patient.status === "active" && button("Enter a reading", () => askForReading(patient).then(reload));
}
