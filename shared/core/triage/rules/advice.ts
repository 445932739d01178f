import { isLate } from "../reading.ts";
import type { Danger } from "./dangers.ts";
import { nextOpening } from "./hours.ts";
import type { Advice, AdviceCode, Policy } from "./rule.ts";

/** Written from the AHA's and the NHLBI's advice to the public. A team replaces any of it in its policy. */
export const DEFAULT_ADVICE: Advice = {
  emergencyNumber: "your local emergency number",
  contact: "your care team",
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
  pregnancy:
    "In pregnancy, this symptom needs checking today. Contact {contact} now. If it is severe, or you have changed " +
    "vision, breathlessness or a fit, call {emergencyNumber}.",
  past:
    "This seems to be from an earlier day, and it needed attention then. Measure again today, and contact {contact}. " +
    "If you feel unwell, call {emergencyNumber}.",
  away:
    "Your care team is away at the moment, so do not wait for them. If you feel unwell, or your readings are no " +
    "better, call {emergencyNumber} now.",
};

/** The most pressing first. */
const TOPICS = ["symptom", "rhythm", "high", "low", "pulse", "pregnancy", "retake"] as const;

export function wordAdvice(topic: keyof Advice, { advice }: Policy): string {
  return advice[topic].replace(/\{(emergencyNumber|contact)\}/g, (_, name: keyof Advice) => advice[name]);
}

function topicOf({ side, doubt, bounds, finding }: Danger): (typeof TOPICS)[number] {
  // A reading whose file is still on its way has not been found wanting.
  if (doubt && bounds.length > 0 && !finding.readings[0].pending) return "retake";
  if (side === "symptom" && finding.severity !== "urgent") return "pregnancy";
  return side === "slow" || side === "fast" ? "pulse" : side;
}

/** What to tell the patient as a reading arrives: one message, for the most pressing of its dangers. */
export function adviseOn(
  dangers: readonly Danger[],
  policy: Policy,
  receivedAt: number,
): { advice?: string; adviceCode?: AdviceCode } {
  const pressing = TOPICS.find((name) => dangers.some((danger) => topicOf(danger) === name));
  if (!pressing) return {};
  const topic = isLate(dangers[0].finding.time, receivedAt, policy) ? "past" : pressing;
  const away = nextOpening(policy.hours, receivedAt) > receivedAt ? ` ${wordAdvice("away", policy)}` : "";
  return { advice: wordAdvice(topic, policy) + away, adviceCode: topic === "pregnancy" ? "symptom" : topic };
}
