import { button, type Child, h } from "./dom.ts";
import { clearProblem, showProblem } from "./problems.ts";

export { describeError, errorState } from "./problems.ts";

export function heading(title: Child, subtitle?: Child, actions?: Child): HTMLElement {
  return h(
    "div",
    { class: "heading" },
    h("div", {}, h("h1", { tabindex: -1 }, title), subtitle && h("p", { class: "muted" }, subtitle)),
    actions && h("div", { class: "actions" }, actions),
  );
}

export function card(title: string, ...children: Child[]): HTMLElement {
  return h("section", { class: "card", "aria-label": title }, h("h2", {}, title), children);
}

export function backLink(href: string, label: Child): HTMLElement {
  return h("a", { class: "back", href }, h("span", { "aria-hidden": "true" }, "‹ "), label);
}

/** Links that choose among variants of one view. */
export function tabs(label: string, choices: { text: string; href: string; chosen: boolean }[]): HTMLElement {
  const links = choices.map(({ text, href, chosen }) => h("a", { href, "aria-current": chosen && "true" }, text));
  return h("nav", { class: "tabs", "aria-label": label }, links);
}

export type Figure = [label: string, value: string, note?: string];

export function figures(items: readonly (Figure | false)[]): HTMLElement {
  const tile = ([label, value, note]: Figure): HTMLElement =>
    h("div", {}, h("dt", {}, label), h("dd", {}, h("strong", {}, value), note && h("small", {}, note)));
  return h(
    "dl",
    { class: "figures" },
    items.map((item) => item && tile(item)),
  );
}

export function legend(items: readonly ([symbol: string, meaning: string] | false)[]): HTMLElement {
  const entries = items.map((item) => item && h("li", {}, h("span", { class: `key ${item[0]}` }), item[1]));
  return h("ul", { class: "legend", "aria-label": "Key" }, entries);
}

export function emptyState(title: string, detail?: string): HTMLElement {
  return h("div", { class: "empty" }, h("strong", {}, title), detail && h("p", { class: "muted" }, detail));
}

export function loadingState(): HTMLElement {
  return h("p", { class: "loading", role: "status" }, "Loading…");
}

/** Something that the user must not overlook. */
export function warningBanner(title: string, detail?: Child): HTMLElement {
  return h("div", { class: "problem" }, h("p", {}, h("strong", {}, title), detail && [" ", detail]));
}

export function bullets(sentences: readonly Child[]): HTMLElement {
  return h(
    "ul",
    { class: "bullets" },
    sentences.map((sentence) => h("li", {}, sentence)),
  );
}

/** A second, quieter line in a table's cell. */
export function detailLine(text: Child): Child {
  return text && h("div", { class: "muted small" }, text);
}

/** A button for work that takes time. It ignores presses meanwhile, and a failure is shown in `problems`. */
export function workButton(label: string, problems: Element, work: () => Promise<void>): HTMLButtonElement {
  const element = button(label, async () => {
    if (element.ariaDisabled) return;
    // `disabled` would throw the keyboard's focus away.
    element.ariaDisabled = "true";
    clearProblem(problems);
    await work().catch((error) => showProblem(problems, error));
    element.ariaDisabled = null;
  });
  return element;
}
