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
}

export interface Screen {
  /** The browser's history keeps it, so it names no patient. */
  title: string;
  content: Child;
  /** How it keeps itself current: by being loaded again, or by a function that leaves its controls as they are. */
  live?: true | (() => Promise<void>);
}

export type View = (visit: Visit) => Promise<Screen>;
