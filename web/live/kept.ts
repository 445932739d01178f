import type { Visit } from "../views/view.ts";

/** The parts of a view that hold the user's own state, such as a zoom or a half-typed search, and so outlast a reload. */
export function createKeeper(): { keep: Visit["keep"]; releaseAll(): void; releaseDetached(): void } {
  const parts = new Map<string, { element: HTMLElement; leaving: AbortController }>();
  const release = (isDone: (element: HTMLElement) => boolean): void => {
    for (const [key, { element, leaving }] of parts) {
      if (!isDone(element)) continue;
      leaving.abort();
      parts.delete(key);
    }
  };
  return {
    keep(key, make) {
      const leaving = new AbortController();
      const part = parts.get(key) ?? { element: make(leaving.signal), leaving };
      parts.set(key, part);
      return part.element;
    },
    releaseAll: () => release(() => true),
    releaseDetached: () => release(({ isConnected }) => !isConnected),
  };
}
