import type { Outcome } from "steadybeat/device";
import { button, h } from "../../ui/dom.ts";
import { listenToCuff } from "../cuff.ts";
import { type Draft, startDraft } from "../draft.ts";
import { form, notice, steps, update } from "../parts.ts";
import type { Session } from "../session.ts";
import { type Screen, show } from "../shell.ts";
import { countReadings } from "../words.ts";
import { symptomsScreen } from "./symptoms.ts";

/** Set by hand. How the patient feels now belongs to a reading only if that is this fresh. */
const FRESH_MS = 15 * 60_000;

/** Sends all but the newest, which waits for the patient's symptoms if it is fresh. */
function sortOut(drafts: Draft[]): { draft?: Draft; others: Outcome[] } {
  const timeOf = ({ outcome }: Draft): number => Date.parse(outcome.measuredAt);
  const newest = drafts.reduce((one, other) => (timeOf(other) >= timeOf(one) ? other : one));
  const draft = Date.now() - timeOf(newest) <= FRESH_MS ? newest : undefined;
  const others = drafts.filter((one) => one !== draft);
  for (const one of others) one.abandon();
  return { draft, others: others.map(({ outcome }) => outcome) };
}

export function cuffScreen(session: Session): Screen {
  const progress = h("div", { role: "status" });
  const visit = new AbortController();

  async function connect(): Promise<void> {
    const taken: Promise<Draft>[] = [];
    update(progress, notice("wait", "Looking for your cuff…"));
    await listenToCuff({
      signal: visit.signal,
      onConnected: () => taken.length > 0 || update(progress, notice("good", "Connected.", "Waiting for a reading…")),
      onReading(reading) {
        taken.push(startDraft(session.client, reading));
        update(progress, notice("good", `${countReadings(taken.length)} received…`));
      },
    }).catch(() => {
      // Whatever went wrong, the patient's way on is the same, and what did arrive is kept.
    });
    const drafts = await Promise.all(taken);
    if (drafts.length === 0)
      return update(
        progress,
        notice("wait", "No reading came from the cuff.", "Try again, or type the numbers instead."),
      );
    const asking = sortOut(drafts);
    session.draft = asking.draft;
    if (visit.signal.aborted) asking.draft?.abandon();
    else show(symptomsScreen(session, asking));
  }

  return {
    title: "Your Bluetooth cuff",
    content: [
      steps(
        "Measure as usual.",
        "When the cuff shows its Bluetooth sign, press Connect.",
        "Choose your cuff from the list.",
      ),
      progress,
      form(connect, h("button", { class: "primary" }, "Connect")),
      button("Type the numbers instead", session.goHome),
    ],
    leave: () => visit.abort(),
  };
}
