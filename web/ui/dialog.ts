import { button, type Child, h } from "./dom.ts";
import { fieldFault, showProblem, Trouble } from "./problems.ts";

/** Gives a box's text by its name, or all that are ticked under one name, set apart by commas. */
export type Answer = (name: string) => string;

interface Question {
  title: string;
  /** Whom or what it is about, so that a press on the wrong row is noticed. */
  subject?: Child;
  explanation: Child;
  fields: Child;
  confirm: string;
  /** Goes under the buttons, so that it can come late and move none of them. A button in it submits its own name too. */
  offer?: Child;
  /** A failure to show from the start. */
  problem?: unknown;
  /** If it throws, the dialog stays open with the cause, and with all that was typed. */
  submit(answer: Answer): Promise<unknown>;
}

export function field(label: string, control: HTMLElement): HTMLElement {
  return h("div", { class: "field" }, h("label", {}, h("span", {}, label), control));
}

/** Gives a check that stops a form at each new warning. Only the button goes past one, and never Enter in a box. */
export function warnOnce(): (warning: string | false | undefined) => void {
  let shown: string | undefined;
  return (warning) => {
    if (!warning || (warning === shown && !(document.activeElement instanceof HTMLInputElement))) return;
    shown = warning;
    throw new Trouble(warning, { content: h("p", {}, "To go ahead all the same, press the button again.") });
  };
}

/** The browser takes spaces for an answer. */
function requireAnswers(form: HTMLFormElement): void {
  const blank = [...form.querySelectorAll<HTMLInputElement>("[required]")].find(({ value }) => !value.trim());
  if (blank) throw fieldFault(blank.name, "Fill this in.");
}

export function openDialog(): HTMLDialogElement | null {
  return document.querySelector("dialog[open]");
}

/** Opens a modal form. Gives whether it was submitted. */
export function ask({
  title,
  subject,
  explanation,
  fields,
  confirm,
  offer,
  problem,
  submit,
}: Question): Promise<boolean> {
  const problems = h("div");
  const confirmButton = h("button", { class: "primary" }, confirm);
  const cancelButton = button("Cancel", () => dialog.close());
  const form = h("form", {}, fields, problems, h("div", { class: "actions" }, confirmButton, cancelButton), offer);
  const about = subject && h("p", { class: "subject" }, subject);
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title), about, h("p", {}, explanation), form);
  // The second half of a double click would answer whatever the first had brought up.
  form.addEventListener(
    "click",
    (event) => event.detail > 1 && event.target === confirmButton && event.preventDefault(),
  );
  let submitted = Promise.resolve(false);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (confirmButton.ariaDisabled) return;
    confirmButton.ariaDisabled = "true";
    const answers = new FormData(form);
    const pressed = event.submitter?.getAttribute("name");
    if (pressed) answers.set(pressed, "pressed");
    const send = async (): Promise<unknown> => {
      requireAnswers(form);
      return submit((name) => answers.getAll(name).join());
    };
    submitted = send().then(
      () => true,
      (error) => {
        showProblem(problems, error);
        return false;
      },
    );
    if (await submitted) dialog.close();
    confirmButton.ariaDisabled = null;
  });
  document.body.append(dialog);
  dialog.showModal();
  if (problem) showProblem(problems, problem);
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      // Closing does not call back a request that is on its way.
      resolve(submitted);
    });
  });
}

/** Opens a dialog that only shows something. */
export function tell(title: string, content: Child): Promise<void> {
  const done = button("Done", () => dialog.close(), { class: "primary" });
  const dialog = h(
    "dialog",
    { "aria-label": title },
    h("div", { class: "stack" }, h("h2", {}, title), content, h("div", { class: "actions" }, done)),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.remove())));
}

/** Moves the focus now, and again when any open dialog closes: the button that it would return to is gone. */
export function focusAfterDialog(element: HTMLElement | null): void {
  const focus = (): void => element?.focus({ preventScroll: true });
  openDialog()?.addEventListener("close", focus);
  focus();
}
