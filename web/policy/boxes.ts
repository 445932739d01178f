import { type Choice, checkbox, select, suggestingInput } from "../ui/controls.ts";
import { field } from "../ui/dialog.ts";
import { type Child, h } from "../ui/dom.ts";
import { fieldFault } from "../ui/problems.ts";
import { capitalised, PRESET_TITLES, SYMPTOM_TITLES, USUAL_CHOICES } from "../ui/words.ts";
import { type Hours, labelOf, USUAL_SYMPTOMS } from "./settings.ts";

/** The controls for one setting. Its value is undefined where it is left to the level above. */
export interface Box {
  path: string;
  content: Child;
  read(): unknown;
  show(value: unknown): void;
  /** Shows what applies while it is empty. */
  hint?(text: string): void;
}

function textBox(
  path: string,
  label: string,
  control: HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement,
  parse: (text: string) => unknown = String,
): Box {
  control.name = path === "reviewOn" ? path : `overrides.${path}`;
  return {
    path,
    content: field(label, control),
    read: () => (control.value ? parse(control.value) : undefined),
    show(value) {
      control.value = String(value ?? "");
    },
  };
}

export function limitBox(path: string): Box {
  const input = h("input", { type: "number", step: "any" });
  return { ...textBox(path, labelOf(path), input, Number), hint: (text) => input.setAttribute("placeholder", text) };
}

export function adviceBox(topic: string): Box {
  const [path, area] = [`advice.${topic}`, h("textarea", { rows: topic === "away" ? 3 : 1, maxlength: 1000 })];
  return { ...textBox(path, labelOf(path), area), hint: (text) => area.setAttribute("placeholder", text) };
}

export function presetBox(none: string): Box {
  return textBox("preset", "Preset", select({}, [["", none], ...Object.entries(PRESET_TITLES)]));
}

export function reviewBox(): Box {
  return textBox("reviewOn", "Review these limits on (optional)", h("input", { type: "date" }));
}

function tickList(
  path: string,
  name: string,
  legend: string,
  choices: readonly Choice[],
): Box & { content: HTMLElement } {
  const content = h(
    "fieldset",
    { class: "ticks", name },
    h("legend", {}, legend),
    choices.map(([value, text]) => checkbox(text, { value })),
  );
  const inputs = [...content.querySelectorAll("input")];
  // A value that has no box here was set through the API, and stays.
  let others: string[] = [];
  return {
    path,
    content,
    read() {
      const ticked = [...inputs.filter(({ checked }) => checked).map(({ value }) => value), ...others];
      return ticked.length > 0 ? ticked : undefined;
    },
    show(value) {
      const values = (value ?? []) as string[];
      others = values.filter((one) => !inputs.some((input) => input.value === one));
      for (const input of inputs) input.checked = values.includes(input.value);
    },
  };
}

export function usualSymptomsBox(): Box {
  const choices = USUAL_CHOICES.map((name): Choice => [name, SYMPTOM_TITLES[name]]);
  const box = tickList(
    USUAL_SYMPTOMS,
    `overrides.${USUAL_SYMPTOMS}`,
    "Symptoms that are usual for this patient",
    choices,
  );
  const effect =
    "A usual symptom is recorded, and warns only when it grows more frequent. Chest pain, fainting, a seizure and the signs of a stroke are always urgent.";
  return { ...box, content: [box.content, h("p", { class: "muted" }, effect)] };
}

const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];

export function hoursBox(): Box {
  const days = tickList(
    "days",
    "overrides.hours.days",
    "Opening hours",
    WEEK.map((day) => [day, capitalised(day)]),
  );
  const [from, to] = ["from", "to"].map((name) => h("input", { type: "time", name: `overrides.hours.${name}` }));
  const [zone, zones] = suggestingInput({ name: "overrides.hours.timeZone" }, Intl.supportedValuesOf("timeZone"));
  const effect =
    "With no day ticked, the team is always open. Outside its hours an urgent alert is still sent once, and again if it worsens. Reminders wait for opening, and the patient is told that the team is away.";
  return {
    path: "hours",
    content: [
      days.content,
      h("div", { class: "limits" }, field("Opens", from), field("Closes", to)),
      [field("Time zone", zone), zones],
      h("p", { class: "muted" }, effect),
    ],
    read() {
      const empty = days.read() && [from, to, zone].find(({ value }) => !value.trim());
      if (empty instanceof HTMLInputElement) throw fieldFault(empty.name, "Fill this in.");
      return days.read() && { timeZone: zone.value.trim(), days: days.read(), from: from.value, to: to.value };
    },
    show(value) {
      const hours = value as Hours | undefined;
      days.show(hours?.days);
      [from.value, to.value] = [hours?.from ?? "08:30", hours?.to ?? "17:30"];
      zone.value = hours?.timeZone ?? new Intl.DateTimeFormat().resolvedOptions().timeZone;
    },
  };
}
