import { getFirst } from "../api.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { countOpenedOut, openOut } from "./places.ts";

const MORE_ITEMS = 50;

interface Paging {
  /** The words of the button that shows more. */
  label: string;
  first?: number;
  reload(): void;
}

/** As much of a long list as the user has asked to see, and the button for more if there is more. */
export async function loadPaged<T>(
  path: string,
  query: Record<string, string | undefined>,
  { label, first = MORE_ITEMS, reload }: Paging,
): Promise<{ items: T[]; more: Child }> {
  const wanted = Math.max(first, countOpenedOut(label));
  const { items, more } = await getFirst<T>(path, query, wanted);
  const showMore = (): void => {
    openOut(label, wanted + MORE_ITEMS);
    reload();
  };
  return { items, more: more && h("p", { class: "more" }, button(label, showMore)) };
}
