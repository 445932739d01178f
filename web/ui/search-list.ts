import { keep, recall } from "../session/storage.ts";
import { type Child, h, setChildren } from "./dom.ts";
import { describeError, errorState } from "./parts.ts";

const TYPING_PAUSE_MS = 250;

interface SearchList {
  input: HTMLInputElement;
  list: HTMLElement;
  /** Loads the list again, and leaves the search box alone. */
  refresh(): Promise<void>;
}

/** A search box and the list that it narrows. The text is kept for the session, so it survives Back. */
export async function createSearchList(load: (search: string | undefined) => Promise<Child>): Promise<SearchList> {
  const label = "Find a patient";
  const input = h("input", {
    type: "search",
    name: "find",
    "aria-label": label,
    placeholder: "Name or record number",
    value: recall("search"),
    maxlength: 200,
  });
  const list = h("div", { class: "card worklist" });
  let loads = 0;
  let timer: ReturnType<typeof setTimeout> | undefined;

  async function refresh(): Promise<void> {
    const number = ++loads;
    const content = await load(input.value.trim() || undefined);
    if (number !== loads) return;
    const focused = list.contains(document.activeElement) && document.activeElement?.getAttribute("href");
    setChildren(list, content);
    [...list.querySelectorAll("a")]
      .find((link) => link.getAttribute("href") === focused)
      ?.focus({ preventScroll: true });
  }

  const search = (): Promise<void> =>
    refresh().catch((error) => setChildren(list, errorState(describeError(error), search)));
  input.addEventListener("input", () => {
    keep("search", input.value);
    clearTimeout(timer);
    timer = setTimeout(search, TYPING_PAUSE_MS);
  });
  await refresh();
  return { input, list, refresh };
}
