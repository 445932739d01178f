import { button, type Child, h } from "./dom.ts";
import { describeError, errorState } from "./parts.ts";

interface Question {
  title: string;
  explanation: Child;
  fields: Child;
  confirm: string;
  /** If it throws, the dialog stays open with the cause, and with all that was typed. */
  submit(field: (name: string) => string): Promise<unknown>;
}

export function field(label: string, control: HTMLElement): HTMLElement {
  return h("label", { class: "field" }, h("span", {}, label), control);
}

export function openDialog(): HTMLDialogElement | null {
  return document.querySelector("dialog[open]");
}

/** Opens a modal form. Gives whether it was submitted. */
export function ask({ title, explanation, fields, confirm, submit }: Question): Promise<boolean> {
  const problems = h("div");
  const confirmButton = h("button", { class: "primary" }, confirm);
  const cancelButton = button("Cancel", () => dialog.close());
  const form = h("form", {}, fields, problems, h("div", { class: "actions" }, confirmButton, cancelButton));
  const dialog = h("dialog", { "aria-label": title }, h("h2", {}, title), h("p", {}, explanation), form);
  let submitted = Promise.resolve(false);
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (confirmButton.ariaDisabled) return;
    confirmButton.ariaDisabled = "true";
    const answers = new FormData(form);
    submitted = submit((name) => String(answers.get(name) ?? "")).then(
      () => true,
      (error) => {
        problems.replaceChildren(errorState(describeError(error)));
        return false;
      },
    );
    if (await submitted) dialog.close();
    confirmButton.ariaDisabled = null;
  });
  document.body.append(dialog);
  dialog.showModal();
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
