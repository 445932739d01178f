import type { Caller } from "../types.ts";
import type { Child } from "../ui/dom.ts";

export interface Visit {
  caller: Caller;
  /** From the address, as in `#/alerts/{id}`. */
  id: string;
  query: URLSearchParams;
  /** Aborts when the view leaves the screen. */
  signal: AbortSignal;
  /** Loads the view again, keeping the scroll position and the focus. */
  reload(): void;
  /** Makes a part once, and gives the same one at each reload. It must be at the top level of the view's content. */
  keep(key: string, make: (signal: AbortSignal) => HTMLElement): HTMLElement;
}

export interface Screen {
  /** The browser's history keeps it, so it names no patient. */
  title: string;
  content: Child;
  /** It is loaded again, whole, as time passes. A form is not: it meets any change when it is saved. */
  live?: true;
}

export type View = (visit: Visit) => Promise<Screen>;
