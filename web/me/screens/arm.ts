import { button, h } from "../../ui/dom.ts";
import { recordArm } from "../arm-recorder.ts";
import { form, mainButton, steps } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { numbersScreen } from "./numbers.ts";

/** The button comes back after the screen has been clear for this long, so that the arm cannot press it. */
const CLEAR_MS = 1000;

function restingScreen(session: Session, screenInches: number): Screen {
  const finish = mainButton("The cuff has finished", () =>
    show(numbersScreen(session, "What does the cuff show?", { signals: recorder.stop() })),
  );
  const words = h(
    "p",
    {},
    "Rest your forearm here, then start the cuff. Keep still until it has finished, then lift your arm.",
  );
  const surface = h("div", { class: "surface" }, words, finish);
  const recorder = recordArm(surface, screenInches);
  const awake = navigator.wakeLock?.request().catch(() => undefined);
  finish.addEventListener("pointerdown", (event) => event.isPrimary && event.stopPropagation());
  let touchedAt = Date.now();
  finish.hidden = true;
  const timer = setInterval(() => {
    if (recorder.isTouched()) touchedAt = Date.now();
    finish.hidden = Date.now() - touchedAt < CLEAR_MS;
  }, 100);
  return {
    title: "Keep your arm still",
    content: surface,
    leave() {
      clearInterval(timer);
      recorder.stop();
      awake?.then((lock) => lock?.release());
    },
  };
}

export function armScreen(session: Session): Screen {
  async function start(): Promise<void> {
    // An iPad asks first. If that is refused, the touches still go.
    await Reflect.get(window as object, "DeviceMotionEvent")
      ?.requestPermission?.()
      .catch(() => {});
    const screenInches = session.info?.armCheck?.screenInches;
    if (screenInches) show(restingScreen(session, screenInches));
    else session.goHome();
  }
  return {
    title: "Measure on the tablet",
    content: [
      steps(
        "Lay the tablet flat on a firm table, and put on the cuff.",
        "Press Start, and rest that forearm on the screen, palm up.",
        "Start the cuff, and keep still until it has finished.",
      ),
      form(start, h("button", { class: "primary" }, "Start")),
      button("Back to the start", session.goHome),
    ],
  };
}
