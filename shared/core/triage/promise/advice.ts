import type { Advice, Policy } from "../rules/rule.ts";
import type { Danger } from "./dangers.ts";

/** Written from the AHA's and the NHLBI's advice to the public. A team replaces any of it in its policy. */
export const DEFAULT_ADVICE: Advice = {
  emergencyNumber: "your local emergency number",
  symptom:
    "Your symptoms need urgent care. Call {emergencyNumber} now. Do not wait for your care team, and do not drive.",
  rhythm:
    "This recording may show an unusual heart rhythm. Contact your care team now. If you feel faint or breathless, " +
    "or have chest pain, call {emergencyNumber}.",
  high:
    "Your blood pressure is very high. Sit quietly for five minutes and measure again. If it is still as high, " +
    "contact your care team now. If you have chest pain, breathlessness, a severe headache, weakness, or changed " +
    "vision or speech, call {emergencyNumber}.",
  low:
    "Your blood pressure is very low. Sit or lie down, measure again in five minutes, and contact your care team. " +
    "If you feel faint, confused or breathless, or have chest pain, call {emergencyNumber}.",
  pulse:
    "Your pulse is unusually slow or fast. Rest for five minutes, measure again, and contact your care team. " +
    "If you feel faint or breathless, or have chest pain, call {emergencyNumber}.",
  retake:
    "This reading was unusual, but could not be trusted. Sit quietly for five minutes, then measure again. " +
    "If you feel unwell, call {emergencyNumber} now.",
};

/** The most pressing first. */
const TOPICS = ["symptom", "rhythm", "high", "low", "pulse", "retake"] as const;

type Topic = (typeof TOPICS)[number];

export function wordAdvice(topic: Topic, { advice }: Policy): string {
  return advice[topic].replaceAll("{emergencyNumber}", () => advice.emergencyNumber);
}

/** What to tell the patient: one message, for the most pressing of a reading's dangers. */
export function adviseOn(dangers: readonly Danger[], policy: Policy): string | undefined {
  const topics = dangers.map(({ side, doubt, finding }) => {
    // A reading whose file is still on its way has not been found wanting.
    if (doubt && !finding.readings[0].pending) return "retake";
    return side === "slow" || side === "fast" ? "pulse" : side;
  });
  const topic = TOPICS.find((name) => topics.includes(name));
  return topic && wordAdvice(topic, policy);
}
