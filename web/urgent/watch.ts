import { changes, get, getWithToken } from "../api.ts";
import { recall } from "../session/storage.ts";
import type { Caller, UrgentCount } from "../types.ts";
import { playAlarm, showNotification, unlockSoundOnFirstPress } from "./alarm.ts";
import { describeWaiting, interruptDialog, showUrgent } from "./banner.ts";

const POLL_EVERY_MS = 10_000;
const SOUND_AGAIN_MS = 5 * 60_000;
/** One lost request is no news. */
const FAILURES_SHOWN = 2;

interface Watcher {
  caller(): Caller | undefined;
  onNewAlert(): void;
}

/** Keeps the banner current, and sounds the alarm. Gives a function that checks at once. */
export function watchUrgentAlerts({ caller, onNewAlert }: Watcher): () => void {
  let known: UrgentCount | undefined;
  let [failures, polls, soundedAt] = [0, 0, 0];
  let timer: ReturnType<typeof setTimeout> | undefined;

  function askForCount(): Promise<UrgentCount> | undefined {
    if (caller()?.teams.length) return get("/v1/urgent");
    const token = recall("watch")?.token;
    return token ? getWithToken("/v1/urgent", token) : undefined;
  }

  function announce(urgent: UrgentCount, before: UrgentCount | undefined): void {
    const isNew = urgent.count > (before?.count ?? 0) || (urgent.newestAt ?? "") > (before?.newestAt ?? "");
    if (urgent.count === 0 || (!isNew && Date.now() - soundedAt < SOUND_AGAIN_MS)) return;
    soundedAt = Date.now();
    playAlarm();
    if (!isNew) return;
    showNotification(describeWaiting(urgent.count));
    if (!before) return;
    interruptDialog();
    onNewAlert();
  }

  async function poll(): Promise<void> {
    const [number, startedAt] = [++polls, Date.now()];
    clearTimeout(timer);
    const answer = await askForCount()?.catch(() => "failed" as const);
    if (number !== polls) return;
    failures = answer === "failed" ? failures + 1 : 0;
    if (answer !== "failed") {
      if (answer) announce(answer, known);
      known = answer;
    }
    showUrgent(known, { signedIn: caller() !== undefined, failing: failures >= FAILURES_SHOWN });
    // Set after a request and not by an interval, which a browser slows to once a minute in a hidden tab.
    timer = setTimeout(poll, startedAt + POLL_EVERY_MS - Date.now());
  }

  unlockSoundOnFirstPress();
  changes.addEventListener("change", poll);
  return poll;
}
