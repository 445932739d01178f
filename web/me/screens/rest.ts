import { button, h } from "../../ui/dom.ts";
import { notice, steps, update } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { emergencyNumber, NOT_TOLD } from "../words.ts";

/** The AHA's rest before a measurement, which the default advice names too. */
const REST_SECONDS = 300;

/** Set by hand: a rest that ended longer ago than this is not taken up again. */
const RESUMED_WITHIN_MS = 15 * 60_000;

/** A phone may close the page while its screen is dark. Without storage, the rest lasts as long as the page. */
function withStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(localStorage);
  } catch {
    return undefined;
  }
}

export function resumeRest(session: Session): void {
  const rest = withStorage((storage) => JSON.parse(storage.getItem("rest") ?? "null"));
  if (rest && Math.abs(Date.now() - rest.endsAt) < RESUMED_WITHIN_MS)
    show(restScreen(session, rest.mayFaint, rest.endsAt));
}

export function restScreen(session: Session, mayFaint = false, endsAt = Date.now() + 1000 * REST_SECONDS): Screen {
  withStorage((storage) => storage.setItem("rest", JSON.stringify({ mayFaint, endsAt })));
  const notTold = h("div", { role: "status" });
  const clock = h("p", { role: "timer", class: "countdown" });
  const end = h("div", { role: "status" });
  const goOn = button("Enter the new reading", session.goMeasureAgain);
  // By the clock and not by counting, since a phone stops a page's timers when its screen goes dark.
  const refresh = (): void => {
    const isUntold = session.outcomes.some(({ advice, delivery }) => advice && delivery !== "delivered");
    update(notTold, isUntold && notice("wait", NOT_TOLD));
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
      notTold,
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
    leave() {
      clearInterval(timer);
      withStorage((storage) => storage.removeItem("rest"));
    },
  };
}
