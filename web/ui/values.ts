import type { Outside } from "../types.ts";
import { type Child, h } from "./dom.ts";
import { NO_VALUE, pressure, whole } from "./format.ts";

type Mark = Outside["systolic"];
type Amount = number | null | undefined;

const MARKS = {
  "very-high": ["▲", "past the urgent limit"],
  high: ["△", "above the limit"],
  low: ["▽", "below the limit"],
  "very-low": ["▼", "past the urgent limit"],
} as const;

/** A value with a shape and a word as well as a colour, if it is outside the patient's limits. */
function marked(text: string, marks: readonly Mark[]): Child {
  const mark = marks.find((one) => one?.startsWith("very")) ?? marks.find(Boolean);
  if (!mark || text === NO_VALUE) return text;
  const [shape, words] = MARKS[mark];
  return h(
    "span",
    { class: `outside ${mark}`, title: words },
    text,
    h("span", { role: "img", "aria-label": words }, shape),
  );
}

export function markedPressure(
  values: { systolic?: Amount; diastolic?: Amount } | undefined,
  outside: Outside = {},
): Child {
  return marked(pressure(values), [outside.systolic, outside.diastolic]);
}

export function markedPulse(pulse: Amount, outside: Outside = {}): Child {
  return marked(whole(pulse), [outside.pulse]);
}
