import type { Outcome } from "steadybeat/device";
import { button, type Child, h } from "../../ui/dom.ts";
import { HAS_BLUETOOTH } from "../cuff.ts";
import { canInstall, offerInstall } from "../offline.ts";
import { adviceNotice, callButton, notice, update } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { countReadings, describePressure, describeTime, NOT_TOLD } from "../words.ts";
import { armScreen } from "./arm.ts";
import { cuffScreen } from "./cuff.ts";
import { helpScreen } from "./help.ts";
import { historyScreen } from "./history.ts";
import { numbersForm } from "./numbers.ts";
import { restScreen } from "./rest.ts";
import { callsForHelp, findMostPressing, revokedNotice } from "./result.ts";
import { symptomsScreen } from "./symptoms.ts";

/** Set by hand: advice that came while the page was closed is still shown for this long. */
const ADVICE_LASTS_MS = 3_600_000;

/** A newer reading ends the advice to measure again, once the team has heard. It ends no advice to get help. */
function findStandingAdvice(outcomes: Outcome[]): Outcome | undefined {
  const [newest] = [...outcomes].sort((one, other) => other.measuredAt.localeCompare(one.measuredAt));
  const isRecent = ({ settledAt }: Outcome): boolean =>
    !settledAt || Date.now() - Date.parse(settledAt) < ADVICE_LASTS_MS;
  const stands = (one: Outcome): boolean =>
    one.delivery === "waiting" || (isRecent(one) && (one === newest || callsForHelp(one)));
  return findMostPressing(outcomes.filter((one) => one.advice && stands(one)));
}

function listNotices(session: Session): Child {
  const { client, info, outcomes } = session;
  const waiting = outcomes.filter(({ delivery }) => delivery === "waiting").length;
  const advised = findStandingAdvice(outcomes);
  const retake = info?.retake && Date.parse(info.retake.by) > Date.now() && info.retake;
  return [
    advised && advised.delivery !== "delivered" && notice("wait", NOT_TOLD),
    advised
      ? adviceNotice(
          advised.advice ?? "",
          [describePressure(advised.reported), describeTime(advised.measuredAt)].filter(Boolean).join(" · "),
          callButton(advised.advice, info),
          !callsForHelp(advised) &&
            button("Time my rest", () => show(restScreen(session, advised.adviceCode === "low"))),
        )
      : retake &&
        notice("wait", "Please measure again.", retake.message, buttonTo(session, "Time my rest", restScreen)),
    client.connection === "revoked"
      ? revokedNotice(session)
      : waiting > 0 &&
        notice(
          "wait",
          `${countReadings(waiting)} waiting to be sent.`,
          "This phone keeps trying. Check its connection.",
        ),
  ];
}

function buttonTo(session: Session, label: string, screen: (session: Session) => Screen): HTMLElement {
  return button(label, () => show(screen(session)));
}

function listOtherWays(session: Session): Child {
  const offersArmCheck = session.info?.armCheck && navigator.maxTouchPoints > 0;
  return [
    HAS_BLUETOOTH && buttonTo(session, "Use my Bluetooth cuff", cuffScreen),
    offersArmCheck && buttonTo(session, "Measure with my arm on the tablet", armScreen),
  ];
}

export function homeScreen(session: Session): Screen {
  const [notices, otherWays, install] = [h("div", { role: "status" }), h("div"), h("div")];
  return {
    title: "Your blood pressure",
    isHome: true,
    content: [
      notices,
      numbersForm(session),
      otherWays,
      buttonTo(session, "I feel unwell", symptomsScreen),
      buttonTo(session, "My readings", historyScreen),
      buttonTo(session, "How to measure", helpScreen),
      install,
    ],
    refresh() {
      update(notices, listNotices(session));
      update(otherWays, listOtherWays(session));
      update(install, canInstall() && button("Add to my home screen", offerInstall));
    },
  };
}

export function retakeScreen(session: Session): Screen {
  return {
    title: "Your new reading",
    content: [numbersForm(session), listOtherWays(session), button("Back to the start", session.goHome)],
  };
}
