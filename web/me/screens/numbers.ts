import type { Reported } from "steadybeat/device";
import { button, h } from "../../ui/dom.ts";
import { type Draft, startDraft } from "../draft.ts";
import { form, mainButton, numbers, update } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { readTyped, SIGNS, type Typed, type TypedReading } from "../slips.ts";
import { describePressure } from "../words.ts";
import { symptomsScreen } from "./symptoms.ts";

const LABELS = {
  systolic: ["Systolic", "top number"],
  diastolic: ["Diastolic", "bottom number"],
  pulse: ["Pulse", "if shown"],
};

interface Entering {
  typed?: Typed;
  /** What the tablet recorded of the arm during this measurement. */
  signals?: object;
  /** What these numbers correct. */
  mistyped?: Draft;
}

async function holdNumbers(session: Session, reported: Reported): Promise<void> {
  session.draft = Object.keys(reported).length > 0 ? await startDraft(session.client, { reported }) : undefined;
}

async function checkNumbers(session: Session, typed: Typed, signals?: object): Promise<void> {
  const { reported, unread, slip }: TypedReading = readTyped(typed);
  // Going back does not say that the numbers are wrong, so they stay held until others replace them.
  const back = (): void =>
    show(numbersScreen(session, "Change the numbers", { typed, signals, mistyped: session.draft }));
  const retype = async (): Promise<void> => {
    await session.draft?.withdraw();
    back();
  };
  const goOn = (): void => show(symptomsScreen(session, { draft: session.draft, signals, unread, retype, back }));
  const correct = async (likely: Reported): Promise<void> => {
    await session.draft?.withdraw();
    await holdNumbers(session, likely);
    goOn();
  };
  await holdNumbers(session, reported);
  if (!slip) return goOn();
  const { question, likely } = slip;
  show({
    title: "Is this right?",
    back,
    content: [
      h("p", {}, numbers(reported)),
      h("p", {}, `${question} Please look at your monitor again.`),
      likely && form(() => correct(likely), h("button", { class: "primary" }, `Use ${describePressure(likely)}`)),
      (likely ? button : mainButton)("Change the numbers", retype),
      button("Keep what I typed", goOn),
    ],
  });
}

export function numbersForm(session: Session, { typed, signals, mistyped }: Entering = {}): HTMLElement {
  const inputs = SIGNS.map((name) => h("input", { name, inputmode: "numeric", maxlength: 12, value: typed?.[name] }));
  const problem = h("p", { role: "alert", class: "problem" });
  const submit = async (): Promise<void> => {
    const [systolic, diastolic, pulse] = inputs.map(({ value }) => value.trim());
    if (systolic || diastolic || pulse) {
      await mistyped?.withdraw();
      return checkNumbers(session, { systolic, diastolic, pulse }, signals);
    }
    update(problem, "Type the numbers that your monitor shows.");
    inputs[0].focus();
  };
  // The keypad's Enter key moves on to an empty box, rather than sending half a reading.
  inputs.forEach((input, at) => {
    input.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || inputs[at + 1]?.value !== "") return;
      event.preventDefault();
      inputs[at + 1].focus();
    });
  });
  const fields = SIGNS.map((sign, at) =>
    h("label", { class: "number" }, h("span", {}, LABELS[sign][0], " ", h("small", {}, LABELS[sign][1])), inputs[at]),
  );
  return form(submit, fields, problem, h("button", { class: "primary" }, "Next"));
}

export function numbersScreen(session: Session, title: string, entering?: Entering): Screen {
  return { title, content: [numbersForm(session, entering), button("Back to the start", session.goHome)] };
}
