import { get, post } from "../api.ts";
import { actorName } from "../session/staff.ts";
import type { Patient } from "../types.ts";
import { guardVersion } from "../ui/conflict.ts";
import { checkbox } from "../ui/controls.ts";
import { ask, field } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { draftBox } from "../ui/draft.ts";
import { dateFromToday, formatTime, wallClockMs } from "../ui/format.ts";
import { nameWithIdentity } from "./identity.ts";

const LENGTHS = { note: 10_000, reason: 2000 };

export function noteButton(patient: Patient, reload: () => void): HTMLElement {
  return button("Write a note", async () => {
    const { box, forget } = draftBox(`note ${patient.id}`, {
      name: "text",
      rows: 5,
      maxlength: LENGTHS.note,
      required: true,
    });
    const done = await ask({
      title: "Write a note",
      subject: nameWithIdentity(patient),
      explanation: "The whole team sees it on the patient's timeline. It cannot be changed afterwards.",
      fields: field("Note", box),
      confirm: "Save the note",
      submit: () => post(`/v1/patients/${patient.id}/notes`, { text: box.value }).then(forget),
    });
    if (done) reload();
  });
}

export function treatmentButton(patient: Patient, reload: () => void): HTMLElement {
  const path = `/v1/patients/${patient.id}`;
  return button("Record a change of treatment", async () => {
    const { box, forget } = draftBox(`treatment ${patient.id}`, {
      name: "text",
      rows: 3,
      maxlength: LENGTHS.note,
      required: true,
    });
    let recorded: string | undefined;
    await ask({
      title: "Record a change of treatment",
      subject: nameWithIdentity(patient),
      explanation:
        "It is dated today, and goes on the trend and the timeline. The report then gives the mean before and after it.",
      fields: [
        field("What was changed", box),
        checkbox(
          "Also reset the baseline, so that the new level is learned from tomorrow and raises no alert of a lasting change",
          { name: "reset" },
        ),
      ],
      confirm: "Record it",
      async submit(answer) {
        if (recorded !== box.value) await post(`${path}/treatment-changes`, { text: box.value });
        recorded = box.value;
        forget();
        if (answer("reset")) await post(`${path}/baseline/reset`, { note: "After a change of treatment." });
      },
    });
    if (recorded) reload();
  });
}

function describePause({ paused, timeZone, status }: Patient): string {
  if (status === "discharged") return "The patient has been discharged.";
  if (!paused) return "Monitoring is no longer paused.";
  return `Monitoring is paused ${paused.until ? `until ${formatTime(paused.until, timeZone)}` : "until someone resumes it"}.`;
}

function comparePauses(seen: Patient, latest: Patient): string[] {
  const { paused } = latest;
  if (describePause(seen) === describePause(latest) && seen.paused?.note === paused?.note) return [];
  return [
    `${describePause(latest)}${paused ? ` That was set by ${actorName(paused.by)}${paused.note ? `: ${paused.note}` : "."}` : ""}`,
  ];
}

const PAUSE_EFFECT = "Reminders and trend alerts stop. A dangerous reading still raises an alert.";

const PAUSE_DIALOGS = {
  pause: {
    title: "Pause monitoring",
    confirm: "Pause",
    explanation: `For a hospital stay or a holiday. ${PAUSE_EFFECT}`,
  },
  change: {
    title: "Change the pause",
    confirm: "Save",
    explanation: "Without a last day, it lasts until someone resumes monitoring.",
  },
  resume: { title: "Resume monitoring", confirm: "Resume", explanation: "Reminders and trend alerts start again." },
};

function pauseButton(kind: keyof typeof PAUSE_DIALOGS, patient: Patient, reload: () => void): HTMLElement {
  const { id, timeZone, paused } = patient;
  const path = `/v1/patients/${id}`;
  const lastDay = paused?.until && new Date(wallClockMs(paused.until, timeZone)).toISOString().slice(0, 10);
  return button(PAUSE_DIALOGS[kind].title, async () => {
    const save = guardVersion<Patient>({ seen: patient, reread: () => get(path), compare: comparePauses });
    await ask({
      ...PAUSE_DIALOGS[kind],
      subject: nameWithIdentity(patient),
      fields: [
        kind !== "resume" &&
          field(
            "Last day of the pause (optional)",
            h("input", { type: "date", name: "until", min: dateFromToday(0, timeZone), value: lastDay }),
          ),
        field(
          "Note (optional)",
          h("textarea", { name: "note", rows: 2, maxlength: LENGTHS.reason }, kind === "change" && paused?.note),
        ),
      ],
      submit: (answer) =>
        save(({ version }) =>
          post(`${path}/${kind === "resume" ? kind : "pause"}`, {
            until: answer("until") || undefined,
            note: answer("note") || undefined,
            version,
          }),
        ),
    });
    reload();
  });
}

export function startPauseButton(patient: Patient, reload: () => void): Child {
  return patient.status === "active" && !patient.paused && pauseButton("pause", patient, reload);
}

export function pauseNotice(patient: Patient, reload: () => void): Child {
  const { paused } = patient;
  if (!paused) return undefined;
  return h(
    "div",
    { class: "card" },
    h("p", {}, h("strong", {}, describePause(patient)), " A dangerous reading still raises an alert."),
    paused.note && h("p", { class: "note" }, paused.note),
    h("div", { class: "actions" }, pauseButton("resume", patient, reload), pauseButton("change", patient, reload)),
  );
}
