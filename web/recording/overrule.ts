import { post } from "../api.ts";
import { nameWithIdentity } from "../patient/identity.ts";
import { actorName } from "../session/staff.ts";
import type { Patient, RecordingView, Verdict } from "../types.ts";
import { ask, field } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { dotted, formatTime, pressure } from "../ui/format.ts";

const REASON_LENGTH = 1000;

const CHOICES: Record<Verdict, [word: string, effect: string]> = {
  reliable: ["Reliable", "count it"],
  unreliable: ["Discarded", "leave it out"],
  unverified: ["Unverified", "cannot be checked"],
};

/** No verdict makes an error code, or half a pressure, count. */
function hasNothingToCount({ kind, reading, reported, symptoms }: RecordingView): boolean {
  const { systolic = 0, diastolic = Number.POSITIVE_INFINITY } = reading ?? {};
  return (
    kind !== "cardiac" &&
    systolic <= diastolic &&
    ((reported?.systolic ?? reported?.diastolic) !== undefined || !(reading || symptoms))
  );
}

export function overruleButton(recording: RecordingView, patient: Patient, reload: () => void): Child {
  const { id, time, reading, verdict, overruled, events } = recording;
  // A marked rhythm alerts whatever the analysis says of the signal, until a clinician discards it too.
  const standing = events?.length && !overruled && verdict === "unreliable" ? undefined : verdict;
  const choices = Object.entries(CHOICES).filter(
    ([value]) => value !== standing && (value === "unreliable" || !hasNothingToCount(recording)),
  );
  if (choices.length === 0) return undefined;
  return button("Overrule", async () => {
    const options = choices.map(([value, [word, effect]]) => h("option", { value }, `${word}: ${effect}`));
    // Opposite verdicts are both on offer here, so neither is chosen for the clinician.
    if (!standing) options.unshift(h("option", { value: "" }, "Choose one"));
    const done = await ask({
      title: "Overrule the verdict",
      subject: [
        nameWithIdentity(patient),
        h("br"),
        dotted(formatTime(time, patient.timeZone), reading?.systolic !== undefined && pressure(reading)),
      ],
      explanation:
        "The alert rules will use your verdict, and the original stays on record. Discarding withdraws any alert that rests on these numbers or this rhythm, but never a symptom.",
      fields: [
        field("New verdict", h("select", { name: "verdict", required: true }, options)),
        field("Reason", h("textarea", { name: "reason", rows: 3, maxlength: REASON_LENGTH, required: true })),
      ],
      confirm: "Overrule",
      submit: (answer) =>
        post(`/v1/recordings/${id}/overrule`, { verdict: answer("verdict"), reason: answer("reason") }),
    });
    if (done) reload();
  });
}

export function overrulingList({ overrulings = [] }: RecordingView, timeZone: string): Child {
  const items = overrulings.toReversed().map(({ verdict, replaced, by, at, reason }) => {
    const from = replaced ? ` from ${CHOICES[replaced][0]}` : "";
    const change = `${replaced === verdict ? "Confirmed as" : `Changed${from} to`} ${CHOICES[verdict][0]}`;
    const when = h("span", { class: "muted small" }, formatTime(at, timeZone));
    return h("li", {}, h("strong", {}, `${change} by ${actorName(by)}`), when, h("p", { class: "note" }, reason));
  });
  return items.length > 0 && h("ol", { class: "history", "aria-label": "Overrulings" }, items);
}
