import { get, post, write } from "../api.ts";
import { identityLine } from "../patient/identity.ts";
import { LIMIT_GROUPS, type LimitField, withLimit } from "../patient/limits.ts";
import type { Patient, Policy, PolicyOverrides, PolicyPreview, PolicyView } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Choice, select } from "../ui/controls.ts";
import { field } from "../ui/dialog.ts";
import { type Child, h, setChildren } from "../ui/dom.ts";
import { count, formatTime } from "../ui/format.ts";
import { backLink, card, describeError, errorState, figures, heading, workButton } from "../ui/parts.ts";
import { type Column, table } from "../ui/table.ts";
import { PRESET_TITLES, ruleTitle } from "../ui/words.ts";
import type { Screen, Visit } from "./view.ts";

const FIRST_ROWS = 10;

function previewOutcome({ readings, current, proposed }: PolicyPreview, timeZone: string): Child {
  const tally = ({ alerts }: typeof current): [string, string] => [
    count(alerts.length, "alert"),
    `${alerts.filter(({ severity }) => severity === "urgent").length} urgent`,
  ];
  const columns: Column<(typeof proposed.alerts)[number]>[] = [
    { title: "When", cell: ({ time }) => h("span", { class: "nowrap" }, formatTime(time, timeZone)) },
    { title: "Severity", cell: ({ severity }) => badge(severity) },
    { title: "Why", cell: ({ rule, summary }) => [h("strong", {}, ruleTitle(rule)), h("div", {}, summary)] },
  ];
  return [
    h("p", { class: "muted" }, `From this patient's ${count(readings, "reading")} of the last 90 days.`),
    figures([
      ["With today's limits", ...tally(current)],
      ["With these limits", ...tally(proposed)],
    ]),
    proposed.alerts.length > 0 &&
      table("Alerts with these limits", columns, proposed.alerts.toReversed(), { firstRows: FIRST_ROWS }),
  ];
}

/** A patient's limits. Saving is offered only under a preview of exactly what the form holds. */
export async function limitsView({ id }: Visit): Promise<Screen> {
  const path = `/v1/patients/${id}`;
  const [patient, { version, overrides, inForce }] = await Promise.all([
    get<Patient>(path),
    get<PolicyView>(`${path}/policy`),
  ]);
  const presets: Choice[] = [["", "The team's limits"], ...Object.entries(PRESET_TITLES)];
  const preset = select({ name: "preset" }, presets, overrides.preset);
  const inputs = new Map<LimitField, HTMLInputElement>();
  const outcome = h("div", { "aria-live": "polite" });
  let edits = 0;

  function limitInput(limit: LimitField): HTMLElement {
    const input = h("input", {
      type: "number",
      step: "any",
      value: overrides.rules?.[limit.rule]?.[limit.setting] as number | undefined,
    });
    inputs.set(limit, input);
    return field(limit.label, input);
  }

  function showInherited({ rules }: Policy): void {
    for (const [{ rule, setting }, input] of inputs) {
      input.placeholder = input.value
        ? ""
        : rules[rule].enabled
          ? String(rules[rule][setting] ?? "By habit")
          : "Rule is off";
    }
  }

  function readForm(): PolicyOverrides {
    const base: PolicyOverrides = { ...overrides, preset: preset.value || undefined };
    return [...inputs].reduce(
      (all, [limit, { value }]) => withLimit(all, limit, value ? Number(value) : undefined),
      base,
    );
  }

  async function showPreview(): Promise<void> {
    const [proposed, edit] = [readForm(), edits];
    const preview = await post<PolicyPreview>(`${path}/policy/preview`, { overrides: proposed });
    if (edit !== edits) return;
    showInherited(preview.proposed.policy);
    const note = h("textarea", { rows: 2, maxlength: 2000 });
    const problems = h("div");
    const save = workButton("Save these limits", problems, async () => {
      await write("PUT", `${path}/policy`, { overrides: proposed, version, note: note.value.trim() || undefined });
      location.hash = `#/patients/${id}`;
    });
    save.className = "primary";
    const actions = [field("Reason (optional)", note), problems, h("div", { class: "actions" }, save)];
    setChildren(outcome, card("What this would have raised", previewOutcome(preview, patient.timeZone), actions));
  }

  const preview = (): Promise<void> =>
    showPreview().catch((error) => setChildren(outcome, errorState(describeError(error))));
  const form = h(
    "form",
    { class: "card" },
    field("Preset", preset),
    h("p", { class: "muted" }, "An empty box follows the preset or the team, and shows that value in grey."),
    LIMIT_GROUPS.map(({ title, fields }) =>
      h("fieldset", { class: "limits" }, h("legend", {}, title), fields.map(limitInput)),
    ),
    h("div", { class: "actions" }, h("button", {}, "See what this would have raised")),
  );
  form.addEventListener("input", () => {
    edits++;
    outcome.replaceChildren();
  });
  preset.addEventListener("change", preview);
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    preview();
  });
  showInherited(inForce);
  return {
    title: "Limits",
    content: [
      backLink(`#/patients/${id}`, "Patient"),
      heading(["Limits for ", h("bdi", {}, patient.name)], identityLine(patient)),
      form,
      outcome,
    ],
  };
}
