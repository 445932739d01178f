import type { Outcome } from "steadybeat/device";
import { button, h } from "../../ui/dom.ts";
import { type Draft, startDraft } from "../draft.ts";
import { adviceNotice, callButton, form, numbers, update } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { PREGNANCY_LABELS, SYMPTOM_LABELS } from "../words.ts";
import { resultScreen } from "./result.ts";

/** As much as the backend keeps. */
const MOST_CHARACTERS = 500;

interface Asking {
  /** The numbers that the symptoms go with. Without them, the symptoms go alone. */
  draft?: Draft;
  signals?: object;
  unread?: string[];
  /** Readings that were queued just before, and share the result screen. */
  others?: Outcome[];
  retype?(): void;
  back?(): void;
}

export function symptomsScreen(session: Session, asking: Asking = {}): Screen {
  const { signals, unread = [], others = [], retype, back } = asking;
  let { draft } = asking;
  const dangerous = session.info?.limits.symptoms.map(({ name }) => name) ?? [];
  const offered = [
    ...Object.entries(SYMPTOM_LABELS),
    ...Object.entries(PREGNANCY_LABELS).filter(([name]) => dangerous.includes(name)),
  ];
  const boxes = offered.map(([value]) => h("input", { type: "checkbox", value }));
  const words = h("textarea", { rows: 2, maxlength: MOST_CHARACTERS });
  const problem = h("p", { role: "alert", class: "problem" });
  const hasNumbers = draft !== undefined || others.length > 0;
  const advice = [draft?.outcome, ...others].find((outcome) => outcome?.advice)?.advice;

  const symptomAdvice = h("div", { role: "alert" });
  let saved = Promise.resolve();

  function listSymptoms(): string[] {
    const ticked = boxes.filter(({ checked }) => checked).map(({ value }) => value);
    return [...ticked, words.value.trim(), ...unread].filter(Boolean);
  }

  /** Someone with chest pain may never reach Send, so each answer is stored, and advised on beside its box. */
  async function save(input: HTMLElement): Promise<void> {
    const symptoms = listSymptoms();
    if (!asking.draft && symptoms.length === 0) {
      await draft?.withdraw();
      draft = undefined;
    } else if (draft) await draft.amend(symptoms);
    else draft = session.draft = await startDraft(session.client, { symptoms });
    const given = draft?.outcome.advice;
    const isFirst = !symptomAdvice.hasChildNodes();
    if (isFirst) input.parentElement?.after(symptomAdvice);
    update(symptomAdvice, given !== advice && given && adviceNotice(given, callButton(given, session.info)));
    if (isFirst && input !== words && symptomAdvice.hasChildNodes()) symptomAdvice.scrollIntoView({ block: "nearest" });
  }

  for (const input of [...boxes, words])
    input.addEventListener("input", () => {
      saved = saved.then(() => save(input));
    });

  async function send(): Promise<void> {
    await saved;
    const queued = draft ? [...others, await draft.complete(listSymptoms(), signals)] : others;
    if (queued.length === 0) return update(problem, "Tick a box, or write a few words.");
    show(resultScreen(session, queued));
    session.client.sync();
  }

  return {
    title: "How do you feel?",
    back,
    content: [
      draft && h("p", {}, numbers(draft.outcome.reported)),
      advice && h("div", { role: "alert" }, adviceNotice(advice)),
      form(
        send,
        h(
          "fieldset",
          {},
          h(
            "legend",
            {},
            "Go down the list, and tick any that you have now.",
            hasNumbers && " If you have none, just press Send.",
          ),
          offered.map(([, label], at) => h("label", { class: "tick" }, boxes[at], label)),
        ),
        h("label", {}, "Anything else to tell your care team?", words),
        problem,
        h("div", { class: "within-reach" }, h("button", { class: "primary" }, "Send")),
      ),
      retype ? button("Change the numbers", () => saved.then(retype)) : button("Back to the start", session.goHome),
    ],
  };
}
