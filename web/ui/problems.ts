import { button, type Child, h } from "./dom.ts";
import { capitalised } from "./words.ts";

/** What is wrong with one answer. `path` is the name of its box, which is the API's name for it. */
export interface FieldFault {
  path: string;
  message: string;
  minimum?: number;
  maximum?: number;
}

/** A failure that has more to show than a sentence: faults beside their boxes, or content of its own. */
export class Trouble extends Error {
  readonly faults: readonly FieldFault[];
  readonly content: Child;

  constructor(message: string, { faults = [], content }: { faults?: readonly FieldFault[]; content?: Child } = {}) {
    super(message);
    this.faults = faults;
    this.content = content;
  }
}

export function fieldFault(path: string, message: string): Trouble {
  return new Trouble(message, { faults: [{ path, message }] });
}

export function describeError(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function errorState(problem: string, retry?: () => void): HTMLElement {
  return h("div", { class: "problem", role: "alert" }, h("p", {}, problem), retry && button("Try again", retry));
}

/** The first that matches the validator's message stands in for it. */
const PLAIN_WORDS: [pattern: RegExp, sentence: string][] = [
  [/^Too small: expected string/, "Fill this in"],
  [/^Too small: expected array/, "Choose at least one"],
  [/^Too big: expected string\D*(\d+)/, "Use at most $1 characters"],
  [/^Invalid input: expected int/, "Enter a whole number"],
  [/^Invalid input.*received (undefined|null)/, "Fill this in"],
  [/^Invalid/, "This cannot be used. Check it"],
  [/^expected no (.*)/, "Use no $1"],
  [/^expected (?:an IANA (time zone.*))/, "Choose a $1"],
  [/^expected (.*)/, "Enter $1"],
];

function toSentence({ message, minimum, maximum }: FieldFault): string {
  if (minimum !== undefined) return `Enter ${minimum} or more.`;
  if (maximum !== undefined) return `Enter ${maximum} or less.`;
  const [pattern, sentence] = PLAIN_WORDS.find(([one]) => one.test(message)) ?? [/^(.*)/, "$1"];
  return capitalised(message.replace(new RegExp(`${pattern.source}.*`), sentence)).replace(/(?<![.?])$/, ".");
}

let faultsShown = 0;

function unmarkBox(box: Element): void {
  document.getElementById(box.getAttribute("aria-describedby") ?? "")?.remove();
  for (const name of ["aria-invalid", "aria-describedby"]) box.removeAttribute(name);
}

function markBox(box: HTMLElement, fault: FieldFault): void {
  const words = h("p", { class: "fault", role: "alert", id: `fault-${++faultsShown}` }, toSentence(fault));
  box.setAttribute("aria-invalid", "true");
  box.setAttribute("aria-describedby", words.id);
  box.closest(".field, fieldset")?.append(words);
  box.addEventListener("input", () => unmarkBox(box), { once: true });
}

const formAround = (problems: Element): Element | null => problems.closest("form, .card");

export function clearProblem(problems: Element): void {
  problems.replaceChildren();
  for (const box of formAround(problems)?.querySelectorAll("[aria-invalid]") ?? []) unmarkBox(box);
}

/** Says what went wrong: beside the boxes at fault, where the form around `problems` has them, and otherwise in it. */
export function showProblem(problems: Element, error: unknown): void {
  clearProblem(problems);
  const { faults = [], content } = error instanceof Trouble ? error : {};
  const named = [...(formAround(problems)?.querySelectorAll<HTMLElement>("[name]") ?? [])];
  const boxes = faults.map(({ path }) => named.find((box) => `${path}.`.startsWith(`${box.getAttribute("name")}.`)));
  for (const [at, box] of boxes.entries()) if (box && boxes.indexOf(box) === at) markBox(box, faults[at]);
  boxes[0]?.focus();
  if (boxes.length > 0 && boxes.every(Boolean)) return;
  const shown = errorState(describeError(error));
  problems.append(shown);
  if (!content) return;
  // It must be read, so the next press of Enter does not go past it.
  shown.append(h("div", { class: "stack" }, content));
  shown.tabIndex = -1;
  shown.focus();
}
