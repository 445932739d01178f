export const IDLE_MINUTES = 15;

const CHECK_EVERY_MS = 5000;
const ACTIVITY = ["pointerdown", "pointermove", "keydown", "wheel", "hashchange"];

/** Calls back once nobody has used the page for a while. The page's own updates do not count as use. */
export function whenIdle(onIdle: () => void): void {
  let activeAt = Date.now();
  const check = (): void => {
    if (Date.now() - activeAt < IDLE_MINUTES * 60_000) return;
    activeAt = Date.now();
    onIdle();
  };
  const noteActivity = (): void => {
    // A computer that has slept ran no timers, and the touch that wakes it must not save the session.
    check();
    activeAt = Date.now();
  };
  for (const type of ACTIVITY) addEventListener(type, noteActivity, { capture: true, passive: true });
  setInterval(check, CHECK_EVERY_MS);
}
