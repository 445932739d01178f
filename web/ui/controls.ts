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

/** The address's parameters as they are now, which a view that is still loading may not show yet. */
export const readAddress = (): URLSearchParams => new URLSearchParams(location.hash.split("?")[1]);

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

/** An input that suggests values and takes others too, and the list of them, which must be on the page with it. */
export function suggestingInput(
  attributes: Attributes & { name: string },
  values: readonly string[],
): [HTMLInputElement, HTMLElement] {
  const id = `${attributes.name}-suggestions`;
  const options = values.map((value) => h("option", { value }));
  return [h("input", { ...attributes, list: id, autocomplete: "off" }), h("datalist", { id }, options)];
}

export function checkbox(label: string, attributes: Attributes): HTMLElement {
  return h("label", { class: "check" }, h("input", { type: "checkbox", ...attributes }), label);
}
