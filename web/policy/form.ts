import { get, write } from "../api.ts";
import type { Policy, PolicyView } from "../types.ts";
import { guardVersion } from "../ui/conflict.ts";
import { field } from "../ui/dialog.ts";
import { button, type Child, h, setChildren } from "../ui/dom.ts";
import { bullets } from "../ui/parts.ts";
import { PRESET_TITLES } from "../ui/words.ts";
import { type Box, limitBox } from "./boxes.ts";
import {
  describeChanges,
  findChanged,
  LIMIT_GROUPS,
  labelOf,
  PRESET_LIMITS,
  type Settings,
  toOverrides,
  toSettings,
} from "./settings.ts";

const NOTE_LENGTH = 2000;

export const settingsOf = ({ overrides, reviewOn }: Pick<PolicyView, "overrides" | "reviewOn">): Settings =>
  toSettings({ ...overrides, reviewOn });

export function toPolicyChange({ reviewOn, ...settings }: Settings): Pick<PolicyView, "overrides" | "reviewOn"> {
  return { overrides: toOverrides(settings), reviewOn: reviewOn as string | undefined };
}

interface PolicyForm {
  element: HTMLFormElement;
  reasonField: HTMLElement;
  /** All that would be saved: what the boxes hold, and whatever else was set through the API. */
  read(): Settings;
  /** Fills in some of the boxes, as if they had been typed in. */
  fill(settings: Settings): void;
  showInherited(policy: Policy): void;
  /** After a conflict, the form holds the user's own edits on top of their colleague's. */
  save(): Promise<unknown>;
}

/** The form for a patient's or a team's policy, at `path`. `before` and `after` go around its limits. */
export function createPolicyForm(
  path: string,
  seen: PolicyView,
  boxes: { preset: Box; before?: Box[]; after?: Box[] },
): PolicyForm {
  const { preset, before = [], after = [] } = boxes;
  const groups = Object.entries(LIMIT_GROUPS).map(([title, labels]) => ({
    title,
    limits: Object.keys(labels).map(limitBox),
  }));
  const all = [preset, ...before, ...groups.flatMap(({ limits }) => limits), ...after];
  const reason = h("textarea", { name: "note", rows: 2, maxlength: NOTE_LENGTH });
  const shadowed = h("div", { role: "status" });
  const contentOf = (some: readonly Box[]): Child => some.map(({ content }) => content);
  const element = h(
    "form",
    { class: "card" },
    contentOf([...before, preset]),
    shadowed,
    h("p", { class: "muted" }, "An empty box shows in grey the value that applies without it."),
    groups.map(({ title, limits }) => h("fieldset", { class: "limits" }, h("legend", {}, title), contentOf(limits))),
    contentOf(after),
  );
  let unboxed: Settings = {};

  const read = (): Settings => ({ ...unboxed, ...Object.fromEntries(all.map((box) => [box.path, box.read()])) });

  function show(settings: Settings): void {
    unboxed = { ...unboxed, ...settings };
    for (const box of all) if (box.path in settings) box.show(settings[box.path]);
    warnOfShadowing();
  }

  function fill(settings: Settings): void {
    show(settings);
    element.dispatchEvent(new Event("input"));
  }

  /** A typed limit beats the preset's, which is seldom what someone who chooses a preset means. */
  function warnOfShadowing(): void {
    const name = String(preset.read());
    const beaten = all.filter(
      ({ path, read }) =>
        path in (PRESET_LIMITS[name] ?? {}) && (read() ?? PRESET_LIMITS[name][path]) !== PRESET_LIMITS[name][path],
    );
    const clear = (): void => {
      fill(Object.fromEntries(beaten.map((box) => [box.path, undefined])));
      element.requestSubmit();
    };
    const warning = h(
      "div",
      { class: "problem" },
      h("strong", {}, `These limits would be used in place of the ${PRESET_TITLES[name]} preset's.`),
      bullets(
        beaten.map(
          (box) => `${labelOf(box.path)}: ${box.read()}, where the preset has ${PRESET_LIMITS[name][box.path]}`,
        ),
      ),
      button("Clear them, and use the preset's", clear),
    );
    setChildren(shadowed, beaten.length > 0 && warning);
  }

  const guarded = guardVersion<PolicyView>({
    seen,
    reread: () => get(path),
    compare: (was, latest) =>
      describeChanges(settingsOf(was), settingsOf(latest)).map(
        (change) => `A colleague changed ${change[0].toLowerCase()}${change.slice(1)}`,
      ),
    onLatest(latest, was) {
      const [base, theirs] = [settingsOf(was), settingsOf(latest)];
      const edited = findChanged(base, read());
      const untouched = findChanged(base, theirs).filter((one) => !edited.includes(one));
      show(Object.fromEntries(untouched.map((one) => [one, theirs[one]])));
    },
  });

  element.addEventListener("input", warnOfShadowing);
  show({ ...Object.fromEntries(all.map((box) => [box.path, undefined])), ...settingsOf(seen) });
  return {
    element,
    reasonField: field("Reason (optional)", reason),
    read,
    fill,
    showInherited(policy) {
      const applying = toSettings(policy);
      for (const { path, read, hint } of all) {
        const isOn = applying[path.replace(/\w+$/, "enabled")] !== false;
        hint?.(read() !== undefined ? "" : isOn ? String(applying[path] ?? "Automatic") : "Rule is off");
      }
    },
    save: () =>
      guarded(({ version }) =>
        write("PUT", path, { ...toPolicyChange(read()), version, note: reason.value.trim() || undefined }),
      ),
  };
}
