import type { DeviceInfo } from "steadybeat/device";
import { type Child, h, setChildren } from "../ui/dom.ts";
import { emergencyNumber } from "./words.ts";

export interface Screen {
  title: string;
  content: Child;
  isHome?: boolean;
  /** Called once it is shown, and whenever the session changes. */
  refresh?(): void;
  leave?(): void;
  /** Where the phone's Back button leads, if not home. */
  back?(): void;
}

/** Set by hand. A shaking finger taps twice, and its second tap must not land on the next screen. */
const SECOND_TAP_MS = 500;

let current: Screen | undefined;

/** Shows one screen in place of the last. The phone's Back button leaves the page only from home. */
export function show(screen: Screen): void {
  current?.leave?.();
  if (current && !screen.isHome && !history.state) history.pushState("away", "");
  current = screen;
  const heading = h("h1", { tabindex: -1 }, screen.title);
  const main = document.querySelector("main") as HTMLElement;
  setChildren(main, heading, screen.content);
  main.animate({ pointerEvents: ["none", "none"] }, SECOND_TAP_MS);
  document.title = `${screen.title} · Steadybeat`;
  scrollTo(0, 0);
  heading.focus({ preventScroll: true });
  refreshScreen();
}

export function goBack(goHome: () => void): void {
  (current?.back ?? goHome)();
}

export function refreshScreen(): void {
  current?.refresh?.();
}

export function showEmergencyLine(info: DeviceInfo | undefined): void {
  setChildren(
    document.querySelector("footer") as HTMLElement,
    `This page is not an emergency service. In an emergency, call ${emergencyNumber(info)}.`,
  );
}
