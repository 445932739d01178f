import { get, teamPath, write } from "../api.ts";
import { describeSettings, toSettings } from "../policy/settings.ts";
import { IDLE_MINUTES } from "../session/idle.ts";
import { learnNames } from "../session/staff.ts";
import type { PolicyView } from "../types.ts";
import { field } from "../ui/dialog.ts";
import { button, h } from "../ui/dom.ts";
import { bullets, card, heading, workButton } from "../ui/parts.ts";
import { notificationPermission, playAlarm } from "../urgent/alarm.ts";
import type { Screen, Visit } from "./view.ts";

const PERMISSIONS = {
  granted: "This browser shows a notification for each new urgent alert.",
  denied: "This browser blocks notifications from Steadybeat. You can allow them in its site settings.",
  default: "This browser can also show a notification, even while you work in another window.",
  unsupported: "This browser cannot show notifications.",
};

async function loadTeamCard(team: string): Promise<HTMLElement> {
  const { overrides } = await get<PolicyView>(`${teamPath(team)}/policy`);
  const settings = toSettings(overrides);
  const href = `#/settings/team?${new URLSearchParams({ name: team })}`;
  return card(
    `Team ${team}`,
    bullets([...(settings.hours ? [] : ["Always open"]), ...describeSettings(settings)]),
    h("div", { class: "actions" }, h("a", { class: "button", href }, "Change hours and limits")),
  );
}

export async function settingsView({ caller, reload }: Visit): Promise<Screen> {
  const [{ name }, teamCards] = await Promise.all([
    get<{ name?: string }>("/v1/me/name"),
    Promise.all(caller.teams.map(loadTeamCard)),
  ]);
  const input = h("input", { name: "name", value: name, maxlength: 100, autocomplete: "name" });
  const [problems, saved] = [h("div"), h("span", { role: "status" })];
  const save = workButton("Save the name", problems, async () => {
    saved.textContent = "";
    await write("PUT", "/v1/me/name", { name: input.value });
    learnNames({ [caller.id]: input.value.trim() });
    saved.textContent = "Saved.";
  });
  const permission = notificationPermission();
  const allow = button("Allow notifications", () => Notification.requestPermission().then(reload), {
    class: "primary",
  });
  return {
    title: "Settings",
    content: [
      heading("Settings"),
      card(
        "Urgent alerts",
        h(
          "p",
          {},
          "A new urgent alert shows a red banner on every view, and makes a sound once you have pressed anything on the page.",
        ),
        h("p", {}, PERMISSIONS[permission]),
        h("div", { class: "actions" }, permission === "default" && allow, button("Test the sound", playAlarm)),
        h(
          "p",
          { class: "muted" },
          `The page signs you out after ${IDLE_MINUTES} minutes without activity. It then still shows when an urgent alert is waiting.`,
        ),
      ),
      card(
        "Your name",
        field("The name that your team sees on timelines", input),
        problems,
        h("div", { class: "actions" }, save, saved),
      ),
      teamCards,
    ],
  };
}
