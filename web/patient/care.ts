import { post } from "../api.ts";
import type { Patient } from "../types.ts";
import { ask, field } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { dateFromToday, formatTime } from "../ui/format.ts";

const LENGTHS = { note: 10_000, reason: 2000 };

/** Notes not yet saved, by patient, so that one outlasts its dialog, and an idle sign-out. */
const drafts = new Map<string, string>();

export function noteButton({ id }: Patient, reload: () => void): HTMLElement {
  return button("Write a note", async () => {
    const text = h("textarea", { name: "text", rows: 5, maxlength: LENGTHS.note, required: true }, drafts.get(id));
    const done = await ask({
      title: "Write a note",
      explanation: "The whole team sees it on the patient's timeline. It cannot be changed afterwards.",
      fields: field("Note", text),
      confirm: "Save the note",
      submit: () => post(`/v1/patients/${id}/notes`, { text: text.value }),
    });
    drafts.set(id, done ? "" : text.value);
    if (done) reload();
  });
}

export function pauseButton({ id, timeZone, paused, status }: Patient, reload: () => void): Child {
  const verb = paused ? "resume" : "pause";
  const title = paused ? "Resume monitoring" : "Pause monitoring";
  const askToChange = (): Promise<boolean> =>
    ask({
      title,
      explanation: paused
        ? "Reminders and trend alerts start again."
        : "For a hospital stay or a holiday. Reminders and trend alerts stop. A dangerous reading still raises an alert.",
      fields: [
        !paused &&
          field(
            "Last day of the pause (optional)",
            h("input", { type: "date", name: "until", min: dateFromToday(0, timeZone) }),
          ),
        field("Note (optional)", h("textarea", { name: "note", rows: 2, maxlength: LENGTHS.reason })),
      ],
      confirm: paused ? "Resume" : "Pause",
      submit: (answer) =>
        post(`/v1/patients/${id}/${verb}`, { until: answer("until") || undefined, note: answer("note") || undefined }),
    });
  return status === "active" && button(title, async () => (await askToChange()) && reload());
}

export function pauseNotice({ paused, timeZone }: Patient): Child {
  if (!paused) return undefined;
  const until = paused.until ? `until ${formatTime(paused.until, timeZone)}` : "until someone resumes it";
  return h(
    "div",
    { class: "card" },
    h("p", {}, h("strong", {}, `Monitoring is paused ${until}.`), " A dangerous reading still raises an alert."),
    paused.note && h("p", { class: "note" }, paused.note),
  );
}
