import { findAgain, holdStill, identify } from "./live/hand.ts";
import { hrefOfPlace } from "./live/places.ts";
import type { Caller } from "./types.ts";
import { button, type Child, h, setChildren, toNodes } from "./ui/dom.ts";
import { setTitle, urgentBanner } from "./urgent/banner.ts";

const inTeam = ({ teams }: Caller): boolean => teams.length > 0;

const SECTIONS = [
  { text: "Alerts", href: "#/alerts", paths: /^\/alerts/, isFor: inTeam },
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
    h(
      "a",
      {
        href: signedIn?.path === href.slice(1) ? href : hrefOfPlace(href.slice(1)),
        "aria-current": paths.test(signedIn?.path ?? "") && "page",
      },
      text,
    ),
  );
  setChildren(
    bar,
    brand,
    signedIn && [h("nav", { "aria-label": "Main" }, links), button("Sign out", signedIn.signOut, { class: "plain" })],
  );
}

export function identifyFocus(): string | undefined {
  const { activeElement } = document;
  return activeElement && main.contains(activeElement) ? identify(activeElement) : undefined;
}

function moveFocus(identity: string | undefined): void {
  (findAgain(identity) ?? main.querySelector("h1"))?.focus({ preventScroll: true });
}

/** Charts get their height only once laid out, and a page that shrank meanwhile would lose its scroll position. */
function reserveHeight(top: number): void {
  main.style.minHeight = top > 0 ? `${top + innerHeight - main.offsetTop}px` : "";
}

/** Shows a new view: from its top, or from where it was left. */
export function showContent(title: string, content: Child, place?: { scrollY: number; focused?: string }): void {
  setTitle(`${title} · Steadybeat`);
  staleWarning.replaceChildren();
  main.style.marginTop = "";
  main.classList.remove("settling");
  reserveHeight(place?.scrollY ?? 0);
  setChildren(main, content);
  scrollTo(0, place?.scrollY ?? 0);
  moveFocus(place?.focused);
}

export const listRows = (nodes: readonly (Node | string)[] = [main]): (string | null)[] =>
  nodes.flatMap((node) =>
    node instanceof Element ? [...node.querySelectorAll("[data-id]")].map((row) => row.getAttribute("data-id")) : [],
  );

/** A part that stays is not touched, since moving it would end any typing in it. */
function replaceAroundKept(nodes: readonly (Node | string)[]): void {
  const chartHeights = [...main.querySelectorAll(".trend")].map(({ clientHeight }) => clientHeight);
  for (const old of [...main.childNodes]) if (!nodes.includes(old)) old.remove();
  let next = main.firstChild;
  for (const node of nodes) {
    if (node === next) next = next.nextSibling;
    else if (next) next.before(node);
    else main.append(node);
  }
  for (const [at, chart] of main.querySelectorAll<HTMLElement>(".trend").entries())
    chart.style.minHeight = `${chartHeights[at] ?? 0}px`;
}

/** Shows a fresher copy of the same view, with the focus and whatever is under the pointer where they were. */
export function refreshContent(title: string, content: Child, unasked: boolean): void {
  const [focused, active, rows] = [identifyFocus(), document.activeElement, listRows().join()];
  setTitle(`${title} · Steadybeat`);
  reserveHeight(scrollY);
  const replace = (): void => {
    staleWarning.replaceChildren();
    main.style.marginTop = "";
    replaceAroundKept(toNodes(content));
  };
  const held = unasked ? holdStill(replace) : replace();
  // A finger, or a pointer on its way, cannot be followed. So rows that have moved take no press for a moment.
  main.classList.toggle("settling", unasked && !held && rows !== listRows().join());
  if (focused !== undefined && document.activeElement !== active) moveFocus(focused);
}
