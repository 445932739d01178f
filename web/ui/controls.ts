import { type Attributes, h } from "./dom.ts";

export type Choice = [value: string, text: string];

export function select(attributes: Attributes, choices: readonly Choice[], chosen?: string | null): HTMLSelectElement {
  return h(
    "select",
    attributes,
    choices.map(([value, text]) => h("option", { value, selected: value === chosen }, text)),
  );
}

/** The present address with some of its parameters changed. An empty value takes one away. */
export function hrefWith(changes: Record<string, string>): string {
  const [path, search] = location.hash.split("?");
  const query = new URLSearchParams(search);
  for (const [name, value] of Object.entries(changes)) {
    if (value) query.set(name, value);
    else query.delete(name);
  }
  const text = query.toString();
  return `${path || "#/"}${text && `?${text}`}`;
}

/** A menu that sets one parameter of the address, so that Back and a reload keep the choice. */
export function filterMenu(
  label: string,
  name: string,
  choices: readonly Choice[],
  query: URLSearchParams,
): HTMLElement {
  const menu = select({ name, "aria-label": label }, choices, query.get(name));
  menu.addEventListener("change", () => location.replace(hrefWith({ [name]: menu.value })));
  return menu;
}

export function checkbox(label: string, attributes: Attributes): HTMLElement {
  return h("label", { class: "check" }, h("input", { type: "checkbox", ...attributes }), label);
}
