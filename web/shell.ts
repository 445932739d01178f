import type { Caller } from "./types.ts";
import { button, type Child, h, setChildren } from "./ui/dom.ts";
import { setTitle, urgentBanner } from "./urgent/banner.ts";

const inTeam = ({ teams }: Caller): boolean => teams.length > 0;

const SECTIONS = [
  { text: "Alerts", href: "#/alerts", paths: /^(\/?$|\/alerts)/, isFor: inTeam },
  { text: "Patients", href: "#/patients", paths: /^\/(patients|recordings)/, isFor: inTeam },
  { text: "Report", href: "#/report", paths: /^\/report/, isFor: inTeam },
  { text: "Admin", href: "#/admin", paths: /^\/admin/, isFor: ({ roles }: Caller) => roles.includes("admin") },
  { text: "Settings", href: "#/settings", paths: /^\/settings/, isFor: () => true },
];

const bar = h("div", { class: "bar" });
const main = h("main", { tabindex: -1 });

/** Holds a warning that what is on the screen may be out of date. */
export const staleWarning = h("div", { class: "stale" });

export function mountShell(): void {
  const skip = button("Skip to the content", () => main.focus(), { class: "skip" });
  const notices = h("aside", { class: "notices", "aria-label": "Notices" }, urgentBanner, staleWarning);
  document.body.append(notices, h("header", {}, skip, bar), main);
  showBar();
}

export function showBar(signedIn?: { path: string; caller?: Caller; signOut(): void }): void {
  const brand = h("span", { class: "brand" }, h("img", { src: "/icon.svg", alt: "" }), h("span", {}, "Steadybeat"));
  const caller = signedIn?.caller;
  const links = SECTIONS.filter(({ isFor }) => caller && isFor(caller)).map(({ text, href, paths }) =>
    h("a", { href, "aria-current": paths.test(signedIn?.path ?? "") && "page" }, text),
  );
  setChildren(
    bar,
    brand,
    signedIn && [h("nav", { "aria-label": "Main" }, links), button("Sign out", signedIn.signOut, { class: "plain" })],
  );
}

/** Tells a control from the others in the view, across a reload. */
function identify(control: Element): string {
  const name = control.getAttribute("href") ?? control.getAttribute("name") ?? control.textContent;
  return [control.closest("[data-id]")?.getAttribute("data-id"), control.tagName, name].join(" ");
}

/** Shows a new view from its top, or with `inPlace` a fresher copy of the same one with the focus where it was. */
export function showContent(title: string, content: Child, inPlace = false): void {
  const { activeElement } = document;
  const focused = activeElement && main.contains(activeElement) ? identify(activeElement) : undefined;
  // Charts get their height only once laid out, and a page that shrank meanwhile would lose its scroll position.
  main.style.minHeight = inPlace ? `${scrollY + innerHeight - main.offsetTop}px` : "";
  setTitle(`${title} · Steadybeat`);
  staleWarning.replaceChildren();
  setChildren(main, content);
  if (!inPlace) scrollTo(0, 0);
  if (inPlace && focused === undefined) return;
  const controls = inPlace ? [...main.querySelectorAll<HTMLElement>("a, button, input, select")] : [];
  (controls.find((control) => identify(control) === focused) ?? main.querySelector("h1"))?.focus({
    preventScroll: true,
  });
}
