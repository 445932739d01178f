import { button, h } from "../../ui/dom.ts";
import { mainButton, steps } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { careTeam } from "../words.ts";
import { stopScreen } from "./stop.ts";

/** The steps follow the AHA's advice on measuring at home. */
export function helpScreen({ info, goHome }: Session): Screen {
  const stopCode = info?.reminders?.stopCode;
  return {
    title: "How to measure",
    content: [
      steps(
        "Avoid coffee, smoking and exercise for half an hour before. Go to the toilet first.",
        "Sit quietly for five minutes, with your back supported and your feet flat.",
        "Put the cuff on your bare upper arm. A fingertip should just fit under it.",
        "Rest your arm on a table, with the cuff level with your heart.",
        "Keep still, and do not talk while it measures.",
        "Measure twice, a minute apart, and send both readings.",
      ),
      h("p", {}, `If you have a question, ask ${careTeam(info)}. Do not change your medicines on your own.`),
      mainButton("Back to the start", goHome),
      stopCode && button("Stop my reminders", () => show(stopScreen(stopCode))),
    ],
  };
}
