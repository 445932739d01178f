import { get, post } from "../api.ts";
import { nameWithIdentity } from "../patient/identity.ts";
import { offerSuggestion } from "../policy/suggestion.ts";
import type { Alert, AlertReading, Patient } from "../types.ts";
import { Conflict, guardVersion } from "../ui/conflict.ts";
import { type Answer, ask, field } from "../ui/dialog.ts";
import { type Child, h } from "../ui/dom.ts";
import { draftBox } from "../ui/draft.ts";
import { dotted, pressure, whole } from "../ui/format.ts";
import { workButton } from "../ui/parts.ts";
import { describeSymptoms, ruleTitle } from "../ui/words.ts";
import { describeAction } from "./explanation.ts";

const NOTE_LENGTH = 2000;

export type AlertPatient = Pick<Patient, "name" | "recordNumber" | "birthDate">;

interface Setting {
  patient: AlertPatient;
  /** Where a failure is shown. */
  problems: Element;
  /** Gets the alert as it now stands: after an action, and after one refused because the alert had changed. */
  onChange(alert: Alert): void;
}

const DIALOGS = {
  resolve: {
    verb: "resolve",
    title: "Resolve this alert",
    confirm: "Resolve",
    label: "Note: what was done (optional)",
  },
  reopen: { verb: "reopen", title: "Reopen this alert", confirm: "Reopen", label: "Note: why (optional)" },
  acknowledge: {
    verb: "acknowledge",
    title: "Acknowledge this alert",
    confirm: "Acknowledge",
    label: "Note (optional)",
  },
  note: { verb: "acknowledge", title: "Add a note to this alert", confirm: "Save the note", label: "Note" },
};

function describeNewReading(reading: AlertReading): string {
  const { systolic, pulse, symptoms } = reading;
  const values = dotted(
    systolic !== undefined && pressure(reading),
    pulse !== undefined && `pulse ${whole(pulse)}`,
    describeSymptoms(symptoms),
  );
  return `A later reading has joined${values && `: ${values}`}.`;
}

/** A reminder is no news, and a new reading says more than the event that it made. */
const PASSED_OVER: readonly string[] = ["escalated", "recurred"];

function compareAlerts(seen: Alert, latest: Alert): string[] {
  const known = new Set([...seen.readings, ...seen.discarded].map(({ recordingId }) => recordingId));
  const happened = new Set(seen.events.map(({ type, at, by, note }) => [type, at, by, note].join()));
  const news = [
    ...[...latest.readings, ...latest.discarded]
      .filter(({ recordingId }) => !known.has(recordingId))
      .map(describeNewReading),
    ...latest.events
      .filter(({ type, at, by, note }) => !happened.has([type, at, by, note].join()) && !PASSED_OVER.includes(type))
      .map((event) => `${describeAction(event)}${event.note ? `: ${event.note}` : "."}`),
    ...(latest.summary === seen.summary ? [] : [`It now says: ${latest.summary}`]),
  ];
  return news.length === 0 && latest.lastSeenAt !== seen.lastSeenAt ? ["A later reading has joined."] : news;
}

/** The buttons for an alert. Each says which version the clinician has seen, so that nothing is signed off unseen. */
export function alertActions(alert: Alert, { patient, problems, onChange }: Setting, withNoteButton = false): Child {
  const path = `/v1/alerts/${alert.id}`;
  const summary = h("span", {}, alert.summary);
  let current = alert;
  const onLatest = (latest: Alert): void => {
    current = latest;
    summary.textContent = latest.summary;
    onChange(latest);
  };
  const save = guardVersion<Alert>({
    seen: alert,
    reread: () => get(path),
    compare: compareAlerts,
    onLatest,
  });
  const act = async (verb: string, note?: string): Promise<void> =>
    onLatest(await save(({ version, lastSeenAt }) => post<Alert>(`${path}/${verb}`, { note, version, lastSeenAt })));

  async function actWithNote(kind: keyof typeof DIALOGS, problem?: unknown): Promise<void> {
    const { verb, title, confirm, label } = DIALOGS[kind];
    const { box, forget } = draftBox(alert.id, {
      name: "note",
      rows: 3,
      maxlength: NOTE_LENGTH,
      required: kind === "note",
    });
    const suggestion =
      kind === "resolve" ? offerSuggestion(alert.patientId, "Resolve and set these limits") : undefined;
    let acted = false;
    async function submit(answer: Answer): Promise<void> {
      // Where the limits then fail to save, a second press is for them alone.
      if (!acted) await act(verb, box.value.trim() || undefined);
      acted = true;
      forget();
      await suggestion?.takeIfChosen(answer);
    }
    const explanation = [h("strong", {}, `${ruleTitle(alert.rule)}. `), summary];
    const subject = nameWithIdentity(patient);
    await ask({
      title,
      subject,
      explanation,
      fields: field(label, box),
      confirm,
      offer: suggestion?.element,
      problem,
      submit,
    });
  }

  const acknowledge = workButton("Acknowledge", problems, () =>
    act("acknowledge").catch(async (error) => {
      if (!(error instanceof Conflict)) throw error;
      // If a colleague came first, the alert itself now says so.
      if (current.status === "open") await actWithNote("acknowledge", error);
    }),
  );
  const resolve = workButton("Resolve", problems, () => actWithNote("resolve"));
  const reopen = workButton("Reopen", problems, () => actWithNote("reopen"));
  if (alert.status === "resolved") return reopen;
  const waiting = alert.status === "open";
  (alert.withdrawn ? resolve : acknowledge).className = "primary";
  return [
    waiting && !alert.withdrawn && acknowledge,
    resolve,
    withNoteButton && [
      workButton(waiting ? "Acknowledge with a note" : "Add a note", problems, () => actWithNote("note")),
      !waiting && reopen,
    ],
  ];
}
