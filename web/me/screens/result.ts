import type { Outcome } from "steadybeat/device";
import { button, type Child, h } from "../../ui/dom.ts";
import { adviceNotice, callButton, mainButton, notice, numbers, update } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { careTeam, countReadings, describeSymptoms, describeTime, emergencyNumber, NOT_TOLD } from "../words.ts";
import { restScreen } from "./rest.ts";

/** The most pressing first. */
const ADVICE_CODES = ["symptom", "rhythm", "high", "low", "pulse", "retake", "past"];

/** Only these ask the patient to rest and measure again. Any other advice asks for help. */
const CALLS_FOR_REST = ["high", "low", "pulse", "retake", "past"];

export const callsForHelp = ({ advice, adviceCode = "" }: Outcome): boolean =>
  advice !== undefined && !CALLS_FOR_REST.includes(adviceCode);

export function revokedNotice({ info, outcomes }: Session): HTMLElement {
  const waiting = outcomes.filter(({ delivery }) => delivery === "waiting").length;
  return notice(
    "wait",
    "This link no longer works.",
    `Contact ${careTeam(info)} for a new one, and phone them with any reading that worries you.`,
    waiting > 0 && `${countReadings(waiting)} not sent, and kept on this phone. A new link sends what is kept.`,
  );
}

/** Among equals, the last to be measured. */
export function findMostPressing(outcomes: Outcome[]): Outcome {
  const rank = ({ advice, adviceCode = "" }: Outcome): number =>
    advice ? ADVICE_CODES.indexOf(adviceCode) : ADVICE_CODES.length;
  return [...outcomes].sort(
    (one, other) => rank(one) - rank(other) || other.measuredAt.localeCompare(one.measuredAt),
  )[0];
}

function describeDelivery(session: Session, outcomes: Outcome[]): Child {
  const { client, info } = session;
  const unsent = outcomes.filter(({ delivery }) => delivery !== "delivered");
  const what = outcomes.length > 1 ? "these readings" : outcomes[0].reported ? "this reading" : "your message";
  if (unsent.length === 0)
    return notice("good", "Delivered", `Your care team has ${what}. They may not see it straight away.`);
  if (client.connection === "revoked") return revokedNotice(session);
  if (unsent.some(({ delivery }) => delivery === "refused"))
    return notice("wait", "This could not be sent.", `Try again, or phone ${careTeam(info)}.`);
  return notice(
    "wait",
    client.connection === "offline" ? "Not sent yet: there is no connection" : "Not sent yet: trying now",
    unsent.some(({ advice, symptoms }) => advice ?? symptoms) &&
      `Do not wait for this page. Phone ${careTeam(info)}, or ${emergencyNumber(info)} if you feel very unwell.`,
    unsent.every(({ stored }) => stored)
      ? "It is saved on this phone, and goes when there is a connection. Open this page later to check."
      : "This phone could not save it. Keep this page open until it is delivered.",
  );
}

/** Why a reading that holds no danger should be taken again. */
function describeFault({ receipt }: Outcome): string | undefined {
  if (receipt?.excluded === "other-user")
    return "The monitor was set to another user. Choose your own, and measure again.";
  if (receipt?.status === "rejected") return "This reading could not be read. Please measure again.";
  return receipt?.verdict === "unreliable" ? receipt.reasons?.[0]?.advice : undefined;
}

export function resultScreen(session: Session, queued: Outcome[]): Screen {
  const [summary, actions] = [h("div"), h("div")];
  const [notTold, advice, delivery] = ["status", "alert", "status"].map((role) => h("div", { role }));
  return {
    title: queued.length > 1 ? "Your readings" : queued[0].reported ? "Your reading" : "Your message",
    content: [summary, notTold, advice, delivery, actions],
    refresh() {
      const outcomes = queued.map((first) => session.outcomes.find(({ key }) => key === first.key) ?? first);
      const shown = findMostPressing(outcomes);
      const [fault, code] = [shown.reported && describeFault(shown), shown.adviceCode ?? ""];
      const needsHelp = callsForHelp(shown);
      const measuresAgain = !needsHelp && Boolean(shown.advice ?? shown.retake ?? fault);
      const details = [describeTime(shown.measuredAt), describeSymptoms(shown.symptoms)].filter(Boolean).join(". ");
      update(summary, h("p", {}, numbers(shown.reported), " ", h("small", {}, details)));
      // Above the advice, which can fill a small screen.
      const isWorrying = shown.advice !== undefined || session.client.connection !== "online";
      const isUnsent = outcomes.some((one) => one.delivery !== "delivered");
      update(notTold, isUnsent && isWorrying && notice("wait", NOT_TOLD));
      update(
        advice,
        shown.advice && adviceNotice(shown.advice, callButton(shown.advice, session.info)),
        fault && !needsHelp && notice("wait", fault),
      );
      update(delivery, describeDelivery(session, outcomes));
      update(
        actions,
        measuresAgain && mainButton("Rest, then measure again", () => show(restScreen(session, code === "low"))),
        (measuresAgain || needsHelp ? button : mainButton)("Done", session.goHome),
      );
    },
  };
}
