import { get, Refusal, write } from "../api.ts";
import type { PolicyView, Suggestion } from "../types.ts";
import type { Answer } from "../ui/dialog.ts";
import { type Child, h, setChildren } from "../ui/dom.ts";
import { formatDate } from "../ui/format.ts";
import { bullets, describeError } from "../ui/parts.ts";
import { loadPreview, previewCounts } from "./preview.ts";
import { describeChanges, type Settings, toSettings } from "./settings.ts";

const BUTTON = "take-suggestion";

export function loadSuggestion(patientId: string): Promise<Suggestion> {
  return get(`/v1/patients/${patientId}/policy/suggestion`);
}

/** What a suggestion would change and until when, then the way to take it, and then its reasons. */
export function explainSuggestion(
  { overrides, reviewOn, reasons }: Suggestion,
  policy: PolicyView,
  action: Child,
): Child {
  const suggested = toSettings(overrides ?? {});
  const inForce = Object.entries(toSettings(policy.inForce)).filter(([path]) => path in suggested);
  const present: Settings = { ...Object.fromEntries(inForce), ...toSettings(policy.overrides) };
  return [
    bullets(describeChanges(present, suggested).map((change) => h("strong", {}, change))),
    reviewOn && h("p", {}, `They come back for review on ${formatDate(reviewOn)}.`),
    action,
    reasons.map((reason) => h("p", { class: "muted small" }, reason)),
  ];
}

/** A dialog's offer of the suggested limits with their preview, if there are any. Only its own button takes them. */
export function offerSuggestion(
  patientId: string,
  label: string,
): { element: HTMLElement; takeIfChosen(answer: Answer): Promise<void> } {
  const path = `/v1/patients/${patientId}/policy`;
  const element = h("div", { class: "stack offer" });
  let change: object = {};

  async function load(): Promise<void> {
    // The version is read first, so that a change which comes between the two is a conflict.
    const policy = await get<PolicyView>(path);
    const suggestion = await loadSuggestion(patientId);
    const { overrides, reviewOn } = suggestion;
    if (!overrides) return element.replaceChildren();
    const preview = await loadPreview(patientId, overrides);
    change = {
      overrides,
      reviewOn: reviewOn ?? undefined,
      version: policy.version,
      note: "As suggested from the patient's readings.",
    };
    setChildren(
      element,
      h("h3", {}, "Is this usual for them? Suggested limits"),
      explainSuggestion(suggestion, policy, [
        previewCounts(preview),
        h("div", { class: "actions" }, h("button", { name: BUTTON }, label)),
      ]),
    );
  }

  async function takeIfChosen(answer: Answer): Promise<void> {
    if (!answer(BUTTON)) return;
    await write("PUT", path, change).catch(async (error) => {
      const isStale = error instanceof Refusal && error.status === 409;
      if (isStale) await load();
      const why = isStale
        ? "A colleague has just changed them. Any suggestion below goes by theirs."
        : describeError(error);
      throw new Error(`The alert is resolved, but the limits were not set. ${why}`);
    });
  }

  load().catch(() => setChildren(element, h("p", { class: "muted" }, "Any suggested limits could not be loaded.")));
  return { element, takeIfChosen };
}
