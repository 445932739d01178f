import type { Outcome, Reported, SentRecording } from "steadybeat/device";
import { button, h } from "../../ui/dom.ts";
import { numbers, update } from "../parts.ts";
import type { Session } from "../session.ts";
import type { Screen } from "../shell.ts";
import { describeSymptoms, describeTime } from "../words.ts";

/** Two weeks, morning and evening. Whatever is not delivered is listed however old it is. */
const MOST_DELIVERED = 28;

interface Row {
  time: string;
  reported?: Reported;
  symptoms?: string[];
  state: string;
}

const STATES = { waiting: "Not sent yet", refused: "Could not be sent", delivered: "Delivered" };

function describeDelivered({ verdict, status }: Pick<SentRecording, "verdict" | "status">): string {
  return verdict === "unreliable" || status === "rejected" ? "Delivered, but not a clear reading" : STATES.delivered;
}

function listRows(outcomes: Outcome[], sent: SentRecording[]): Row[] {
  const newestFirst = (one: Row, other: Row): number => other.time.localeCompare(one.time);
  const isShown = ({ excluded, symptoms }: Partial<SentRecording>): boolean =>
    !excluded || (excluded === "duplicate" && symptoms !== undefined);
  const fromPhone = (outcome: Outcome): Row => ({
    ...outcome,
    time: outcome.measuredAt,
    state: STATES[outcome.delivery],
  });
  // The fetched list may be from before the phone lost its network.
  const unlisted = outcomes.filter(
    ({ delivery, receipt }) =>
      delivery === "delivered" && !receipt?.excluded && !sent.some(({ id }) => id === receipt?.id),
  );
  const delivered = sent
    .filter(isShown)
    .map((one) => ({ ...one, reported: one.reading, state: describeDelivered(one) }));
  return [
    ...outcomes.filter(({ delivery }) => delivery !== "delivered").map(fromPhone),
    ...[...delivered, ...unlisted.map(fromPhone)].sort(newestFirst).slice(0, MOST_DELIVERED),
  ].sort(newestFirst);
}

function rowItem({ time, reported, symptoms, state }: Row): HTMLElement {
  const details = [describeTime(time), describeSymptoms(symptoms)].map((text) => text && h("small", {}, text));
  const mark = h("small", { class: state === STATES.delivered ? "good" : "problem" }, state);
  return h("li", {}, numbers(reported), details, mark);
}

export function historyScreen(session: Session): Screen {
  const list = h("div");
  let sent: SentRecording[] | undefined;
  const refresh = (): void => {
    const rows = listRows(session.outcomes, sent ?? []);
    const none = h("p", {}, sent ? "You have sent no readings from this phone yet." : "One moment…");
    update(list, rows.length > 0 ? h("ul", { class: "readings" }, rows.map(rowItem)) : none);
  };
  session.client.recordings().then((recordings) => {
    sent = recordings;
    refresh();
  });
  return { title: "My readings", content: [button("Back to the start", session.goHome), list], refresh };
}
