import { get, teamPath } from "../api.ts";
import { hrefOfPlace } from "../live/places.ts";
import { identityLine } from "../patient/identity.ts";
import { adviceBox, hoursBox, presetBox, reviewBox, usualSymptomsBox } from "../policy/boxes.ts";
import { createPolicyForm, settingsOf, toPolicyChange } from "../policy/form.ts";
import { loadPreview, previewAlerts, previewCounts } from "../policy/preview.ts";
import { explainSuggestion, loadSuggestion } from "../policy/suggestion.ts";
import type { Patient, PolicyView } from "../types.ts";
import { Conflict } from "../ui/conflict.ts";
import { button, h, setChildren } from "../ui/dom.ts";
import { backLink, card, heading, workButton } from "../ui/parts.ts";
import { clearProblem, showProblem } from "../ui/problems.ts";
import type { Screen, Visit } from "./view.ts";

/** A patient's limits. Saving is offered only under a preview of exactly what the form holds. */
export async function limitsView({ id }: Visit): Promise<Screen> {
  const path = `/v1/patients/${id}`;
  const [patient, policy, suggestion] = await Promise.all([
    get<Patient>(path),
    get<PolicyView>(`${path}/policy`),
    loadSuggestion(id).catch(() => undefined),
  ]);
  const boxes = { preset: presetBox("The team's limits"), after: [usualSymptomsBox(), reviewBox()] };
  const form = createPolicyForm(`${path}/policy`, policy, boxes);
  const [outcome, problems] = [h("div", { class: "stack", "aria-live": "polite" }), h("div")];
  const back = hrefOfPlace(`/patients/${id}`);
  let edits = 0;

  async function showPreview(): Promise<void> {
    const edit = edits;
    const preview = await loadPreview(id, toPolicyChange(form.read()).overrides);
    if (edit !== edits) return;
    form.showInherited(preview.proposed.policy);
    setChildren(
      outcome,
      h("h2", {}, "What this would have raised"),
      previewCounts(preview),
      previewAlerts(preview, patient.timeZone),
    );
    save.hidden = false;
  }

  const save = workButton("Save these limits", problems, async () => {
    await form.save().catch(async (error) => {
      if (error instanceof Conflict) await showPreview();
      throw error;
    });
    location.hash = back;
  });
  Object.assign(save, { className: "primary", hidden: true });
  form.element.append(
    h("div", { class: "actions" }, h("button", {}, "See what this would have raised")),
    outcome,
    form.reasonField,
    problems,
    h("div", { class: "actions" }, save),
  );
  form.element.addEventListener("input", ({ target }) => {
    if (form.reasonField.contains(target as Node)) return;
    edits++;
    outcome.replaceChildren();
    save.hidden = true;
  });
  form.element.addEventListener(
    "change",
    ({ target }) => target instanceof HTMLSelectElement && form.element.requestSubmit(),
  );
  form.element.addEventListener("submit", (event) => {
    event.preventDefault();
    clearProblem(problems);
    showPreview().catch((error) => showProblem(problems, error));
  });
  form.showInherited(policy.inForce);

  const { overrides, reviewOn } = suggestion ?? {};
  const fillIn = (): void => {
    form.fill(settingsOf({ overrides: overrides ?? {}, reviewOn: reviewOn ?? undefined }));
    form.element.requestSubmit();
  };
  return {
    title: "Limits",
    content: [
      backLink(back, "Patient"),
      heading(["Limits for ", h("bdi", {}, patient.name)], identityLine(patient)),
      suggestion &&
        overrides &&
        card(
          "Suggested limits",
          explainSuggestion(suggestion, policy, h("div", { class: "actions" }, button("Fill these in", fillIn))),
        ),
      form.element,
    ],
  };
}

/** A team's hours, and the limits of each patient who has none of their own. */
export async function teamPolicyView({ caller, query }: Visit): Promise<Screen> {
  const team = query.get("name") ?? caller.teams[0];
  const path = `${teamPath(team)}/policy`;
  const policy = await get<PolicyView>(path);
  const form = createPolicyForm(path, policy, {
    before: [hoursBox(), ...["away", "contact", "emergencyNumber"].map(adviceBox)],
    preset: presetBox("None"),
  });
  const problems = h("div");
  const back = caller.teams.includes(team) ? "#/settings" : "#/admin/notifications";
  const save = workButton("Save for the whole team", problems, async () => {
    await form.save();
    location.hash = back;
  });
  save.className = "primary";
  form.element.append(form.reasonField, problems, h("div", { class: "actions" }, save));
  form.element.addEventListener("submit", (event) => event.preventDefault());
  form.showInherited(policy.inForce);
  return {
    title: "Team's hours and limits",
    content: [
      backLink(back, "Back"),
      heading(`Hours and limits of team ${team}`, "A patient's own limits come before these."),
      form.element,
    ],
  };
}
