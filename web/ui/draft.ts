import { ownId } from "../session/staff.ts";
import { keep, recall } from "../session/storage.ts";
import { type Attributes, h } from "./dom.ts";

/** A box whose text outlasts its dialog, a reload and an idle sign-out, and is shown again to its author alone. */
export function draftBox(topic: string, attributes: Attributes): { box: HTMLTextAreaElement; forget(): void } {
  const author = ownId();
  const box = h("textarea", attributes, recall("drafts")?.[author]?.[topic]);
  const store = (text?: string): void => {
    const drafts = recall("drafts");
    keep("drafts", { ...drafts, [author]: { ...drafts?.[author], [topic]: text } });
  };
  box.addEventListener("input", () => store(box.value));
  return { box, forget: () => store() };
}
