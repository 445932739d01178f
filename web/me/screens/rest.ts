import { button, h } from "../../ui/dom.ts";
import { notice, steps, update } from "../parts.ts";
import type { Session } from "../session.ts";
import type { Screen } from "../shell.ts";
import { emergencyNumber } from "../words.ts";

/** The AHA's rest before a measurement, which the default advice names too. */
const REST_SECONDS = 300;

export function restScreen(session: Session, mayFaint = false): Screen {
  const endsAt = Date.now() + 1000 * REST_SECONDS;
  const clock = h("p", { role: "timer", class: "countdown" });
  const end = h("div", { role: "status" });
  const goOn = button("Enter the new reading", session.goMeasureAgain);
  // By the clock and not by counting, since a phone stops a page's timers when its screen goes dark.
  const refresh = (): void => {
    const left = Math.max(0, Math.ceil((endsAt - Date.now()) / 1000));
    update(clock, `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`);
    if (left > 0) return;
    update(end, notice("good", "Now measure again.", "Keep still, and do not talk while the cuff is working."));
    goOn.className = "primary";
    clearInterval(timer);
  };
  const timer = setInterval(refresh, 500);
  return {
    title: "Rest for five minutes",
    content: [
      clock,
      end,
      steps(
        mayFaint ? "Sit or lie down." : "Sit with your back supported and your feet flat.",
        "Rest your arm, with the cuff level with your heart.",
        "Breathe normally, and do not talk.",
      ),
      h("p", {}, `If you feel unwell, do not wait. Call ${emergencyNumber(session.info)}.`),
      goOn,
    ],
    refresh,
    leave: () => clearInterval(timer),
  };
}
