import { keep, recall } from "../session/storage.ts";
import { h } from "./dom.ts";

const TYPING_PAUSE_MS = 250;

export function readSearch(list: string): string | undefined {
  return recall("searches")?.[list]?.trim() || undefined;
}

/** The box that narrows one list of patients. Its text is kept for the session. */
export function searchBox(list: string, reload: () => void): HTMLInputElement {
  const input = h("input", {
    type: "search",
    name: "find",
    "aria-label": "Find a patient",
    placeholder: "Name, record number or birth date",
    value: recall("searches")?.[list],
    maxlength: 200,
  });
  let timer: ReturnType<typeof setTimeout> | undefined;
  input.addEventListener("input", () => {
    keep("searches", { ...recall("searches"), [list]: input.value });
    clearTimeout(timer);
    timer = setTimeout(() => input.isConnected && reload(), TYPING_PAUSE_MS);
  });
  return input;
}
