import { get, post, Refusal } from "../api.ts";
import type { Alert } from "../types.ts";
import { ask, field } from "../ui/dialog.ts";
import { type Child, h } from "../ui/dom.ts";
import { workButton } from "../ui/parts.ts";

const NOTE_LENGTH = 2000;

/** Notes not yet saved, by alert, so that one outlasts closing its dialog to read the alert again. */
const drafts = new Map<string, string>();

interface Listener {
  /** Where a failure is shown. */
  problems: Element;
  /** Gets the alert as it now stands: after an action, and after one refused because the alert had changed. */
  onChange(alert: Alert): void;
}

const DIALOGS = {
  resolve: {
    title: "Resolve this alert",
    confirm: "Resolve",
    label: "Note: what was done (optional)",
    required: false,
  },
  acknowledge: { title: "Acknowledge with a note", confirm: "Save the note", label: "Note", required: true },
  reopen: { title: "Reopen this alert", confirm: "Reopen", label: "Note: why (optional)", required: false },
};

/** The buttons for an alert. Each says which readings the clinician has seen, so a later one is never signed off unseen. */
export function alertActions(alert: Alert, { problems, onChange }: Listener, withNoteButton = false): Child {
  const path = `/v1/alerts/${alert.id}`;

  async function act(verb: keyof typeof DIALOGS, note?: string): Promise<void> {
    try {
      onChange(await post(`${path}/${verb}`, { note, lastSeenAt: alert.lastSeenAt }));
    } catch (error) {
      if (error instanceof Refusal && error.status === 409) onChange(await get(path));
      throw error;
    }
  }

  async function actWithNote(verb: keyof typeof DIALOGS): Promise<void> {
    const { title, confirm, label, required } = DIALOGS[verb];
    const draft = drafts.get(alert.id);
    const note = h("textarea", { name: "note", rows: 3, maxlength: NOTE_LENGTH, required }, draft);
    const submit = (): Promise<void> => act(verb, note.value);
    const done = await ask({ title, confirm, explanation: alert.summary, fields: field(label, note), submit });
    drafts.set(alert.id, done ? "" : note.value);
  }

  const acknowledge = workButton("Acknowledge", problems, () => act("acknowledge"));
  acknowledge.className = "primary";
  const noteLabel = alert.status === "open" ? "Acknowledge with a note" : "Add a note";
  const reopen = workButton("Reopen", problems, () => actWithNote("reopen"));
  if (alert.status === "resolved") return reopen;
  return [
    alert.status === "open" && acknowledge,
    workButton("Resolve", problems, () => actWithNote("resolve")),
    withNoteButton && [
      workButton(noteLabel, problems, () => actWithNote("acknowledge")),
      alert.status !== "open" && reopen,
    ],
  ];
}
