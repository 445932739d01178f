import type { RecordingView, Result, Verdict } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Child, h } from "../ui/dom.ts";
import { percent, pressure, whole } from "../ui/format.ts";
import { type Figure, figures, warningBanner } from "../ui/parts.ts";
import { capitalised, describeSymptoms, EVENT_TITLES, EXCLUSIONS } from "../ui/words.ts";

type Summarised = Partial<RecordingView> & { verdict: Verdict };

const MEANINGS: Record<Verdict, string> = {
  reliable: "The signal bears this reading out.",
  unverified: "These numbers could not be checked against a signal.",
  unreliable: "This reading is unreliable, and counts in no mean or trend.",
};

function numbersOf(recording: Summarised): (Figure | false)[] {
  const { verdict, overruled, trust, reading, measurements = {}, rhythm, irregularShare, beats = [] } = recording;
  const { systolic, rToS1Ms, rToS2Ms } = measurements;
  const trusts: Result["trust"] = { ...(!overruled && trust), ...reading?.trust };
  const unit = (name: string, measure: keyof typeof trusts): string =>
    [name, (trusts[measure] ?? verdict) === "unreliable" && "not trusted"].filter(Boolean).join(", ");
  // A day's recording comes with its counts, and without its beats.
  const { beatCount = beats.length, artifactBeatCount = beats.filter(({ label }) => label !== "clean").length } =
    recording;
  const fromMonitor = reading?.source === "reported" && (reading.systolic ?? reading.diastolic) !== undefined;
  return [
    fromMonitor && ["Monitor's reading", pressure(reading), unit("mmHg", "pressure")],
    systolic !== undefined && ["Estimate from the signal", pressure(measurements), unit("mmHg", "pressure")],
    reading?.pulse !== undefined && ["Pulse", whole(reading.pulse), unit("a minute", "pulse")],
    rToS1Ms !== undefined && ["R peak to first sound", whole(rToS1Ms), unit("ms", "intervals")],
    rToS2Ms !== undefined && ["R peak to second sound", whole(rToS2Ms), unit("ms", "intervals")],
    rhythm !== undefined && rhythm !== "unknown" && ["Rhythm", capitalised(rhythm), unit("", "rhythm")],
    irregularShare !== undefined &&
      irregularShare > 0 && [
        "Like atrial fibrillation",
        irregularShare < 0.01 ? "Under 1%" : percent(irregularShare),
        "of the time",
      ],
    beatCount > 0 && ["Clean beats", `${beatCount - artifactBeatCount} of ${beatCount}`],
  ];
}

/** The verdict, its reasons with their advice, and the numbers. `more` goes under them. */
export function verdictCard(recording: Summarised, action?: Child, more?: Child): HTMLElement {
  const { verdict, reasons = [], overruled, events = [], symptoms, excluded } = recording;
  const seen = [...new Set(events.map(({ kind }) => EVENT_TITLES[kind].toLowerCase()))];
  const meaning = overruled ? "A clinician gave this verdict, in place of the analysis's." : MEANINGS[verdict];
  const items = reasons.map(({ message, advice }) =>
    h(
      "li",
      {},
      h("strong", {}, overruled && "The analysis found: ", message),
      h("p", {}, `Advice for the patient: ${advice}`),
    ),
  );
  const numbers = numbersOf(recording);
  return h(
    "section",
    { class: `card verdict ${verdict}`, "aria-label": "Verdict" },
    h("div", { class: "verdict-line" }, badge(verdict), h("p", { class: "muted" }, meaning), action),
    seen.length > 0 &&
      warningBanner(
        `This recording may show ${seen.join(", and ")}.`,
        "Look at the shaded stretch. This is no diagnosis.",
      ),
    symptoms && h("p", {}, h("strong", {}, "Symptoms: "), describeSymptoms(symptoms)),
    excluded && h("p", {}, h("strong", {}, `${EXCLUSIONS[excluded]}.`), " It counts in no mean or trend."),
    items.length > 0 && h("ul", { class: "reasons" }, items),
    numbers.some(Boolean) && figures(numbers),
    more,
  );
}
