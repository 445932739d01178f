import { holdStill } from "../live/hand.ts";
import { forgetPlace } from "../live/places.ts";
import type { UrgentCount } from "../types.ts";
import { openDialog } from "../ui/dialog.ts";
import { h, setChildren } from "../ui/dom.ts";
import { ago } from "../ui/format.ts";

const TITLE_MARK = "URGENT · ";

/** Stays at the top of every view, and of the sign-in screen. */
export const urgentBanner = h("div", { class: "urgent-banner" });

let waiting = 0;
let shownText = "";

export function describeWaiting(count: number): string {
  return count === 1 ? "An urgent alert is waiting." : `${count} urgent alerts are waiting.`;
}

export function setTitle(title: string): void {
  document.title = `${waiting > 0 ? TITLE_MARK : ""}${title.replace(TITLE_MARK, "")}`;
}

/** Leads to the top of the unfiltered inbox, where the urgent alerts are, even from further down that same list. */
function showLink(words: string): HTMLElement {
  const link = h("a", { href: "#/alerts" }, words);
  link.addEventListener("click", () => {
    forgetPlace("/alerts");
    scrollTo(0, 0);
    if (location.hash === "#/alerts") dispatchEvent(new Event("hashchange"));
  });
  return link;
}

/** `failing` says that the count could not be checked, which must never look like "nothing is waiting". */
export function showUrgent(
  urgent: UrgentCount | undefined,
  { signedIn, failing }: { signedIn: boolean; failing?: boolean },
): void {
  waiting = urgent?.count ?? 0;
  setTitle(document.title);
  const text = [waiting > 0 && describeWaiting(waiting), failing && "New urgent alerts cannot be checked for just now."]
    .filter(Boolean)
    .join(" ");
  const age =
    waiting > 0 && urgent?.oldestAt ? `${waiting > 1 ? "The oldest came" : "It came"} ${ago(urgent.oldestAt)}.` : "";
  // A screen reader says it again each time that it is replaced.
  if (`${text}${signedIn}` !== shownText) {
    shownText = `${text}${signedIn}`;
    const action = signedIn ? showLink(waiting > 1 ? "Show them" : "Show it") : h("span", {}, "Sign in to see more.");
    const content = text && [
      h("strong", { role: "alert" }, text),
      h("span", { class: "age" }, age),
      waiting > 0 && action,
    ];
    holdStill(() => setChildren(urgentBanner, content));
    urgentBanner.classList.toggle("unsure", waiting === 0);
  }
  urgentBanner.querySelector(".age")?.replaceChildren(age);
}

/** A dialog covers the banner, so a new alert is said inside it too: at its foot, where it moves no button. */
export function interruptDialog(): void {
  const dialog = openDialog();
  if (!dialog || dialog.querySelector(".urgent-banner")) return;
  dialog.append(
    h("div", { class: "urgent-banner", role: "alert" }, h("strong", {}, "A new urgent alert has come in.")),
  );
}
