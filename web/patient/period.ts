import { hrefWith } from "../ui/controls.ts";
import { ask, field } from "../ui/dialog.ts";
import { button, h } from "../ui/dom.ts";
import { dateFromToday } from "../ui/format.ts";
import { tabs } from "../ui/parts.ts";
import { fieldFault } from "../ui/problems.ts";

const PERIODS = [
  { days: 7, text: "7 days" },
  { days: 30, text: "30 days" },
  { days: 90, text: "90 days" },
  { days: 365, text: "1 year" },
];
const DEFAULT_DAYS = 30;

/** The patient's own dates, both included. `days` is set where it is one of the periods that end today. */
export interface Period {
  from: string;
  to: string;
  days?: number;
}

export function readPeriod(query: URLSearchParams, timeZone: string): Period {
  const [from, to] = [query.get("from"), query.get("to")];
  if (from && to) return { from, to };
  const days = PERIODS.find((period) => period.days === Number(query.get("days")))?.days ?? DEFAULT_DAYS;
  return { from: dateFromToday(1 - days, timeZone), to: dateFromToday(0, timeZone), days };
}

async function askForDates(period: Period): Promise<void> {
  const [from, to] = (["from", "to"] as const).map((name) =>
    h("input", { type: "date", name, value: period[name], min: "2000-01-01", max: "2999-12-31", required: true }),
  );
  const chosen = await ask({
    title: "Choose the dates",
    explanation: "Both are included, and are the patient's own.",
    fields: [field("From", from), field("To", to)],
    confirm: "Show",
    async submit() {
      if (from.value > to.value) throw fieldFault("from", "The first date is after the last.");
    },
  });
  if (chosen) location.hash = hrefWith({ days: "", from: from.value, to: to.value });
}

export function periodChooser(period: Period): HTMLElement {
  const choices = PERIODS.map(({ days, text }) => ({
    text,
    href: hrefWith({ days: String(days), from: "", to: "" }),
    chosen: days === period.days,
  }));
  const chooser = tabs("Period", choices);
  chooser.append(button("Dates…", () => askForDates(period), { "aria-current": !period.days && "true" }));
  return chooser;
}
