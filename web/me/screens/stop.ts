import { button, h } from "../../ui/dom.ts";
import { form, notice, update } from "../parts.ts";
import type { Screen } from "../shell.ts";

async function askToStop(code: string): Promise<HTMLElement> {
  try {
    const response = await fetch("/v1/reminders/stop", { method: "POST", body: JSON.stringify({ code }) });
    const { stopped } = await response.json();
    if (stopped) return notice("good", "Your reminders have stopped.", "You can still send readings as usual.");
    if (response.ok) return notice("wait", "This link no longer works.", "Use the link in the newest reminder.");
  } catch {
    // The words below cover it.
  }
  return notice("wait", "Your reminders have not stopped yet.", "Check your connection, and try again.");
}

/** It takes a press, because a mail scanner opens every link. It needs no device token. */
export function stopScreen(code: string): Screen {
  const answer = h("div", { role: "status" });
  return {
    title: "Stop your reminders?",
    content: [
      form(async () => update(answer, await askToStop(code)), h("button", { class: "primary" }, "Stop reminders")),
      answer,
      button("Back to the start", () => location.replace(location.pathname)),
    ],
  };
}
