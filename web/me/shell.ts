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
}

let current: Screen | undefined;

/** Shows one screen in place of the last. The phone's Back button leads home from any of them, and leaves from there. */
export function show(screen: Screen): void {
  current?.leave?.();
  if (current?.isHome && !screen.isHome && !history.state) history.pushState("away", "");
  current = screen;
  const heading = h("h1", { tabindex: -1 }, screen.title);
  setChildren(document.querySelector("main") as HTMLElement, heading, screen.content);
  document.title = `${screen.title} · Steadybeat`;
  scrollTo(0, 0);
  heading.focus({ preventScroll: true });
  refreshScreen();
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
