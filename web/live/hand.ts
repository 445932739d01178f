/** Keeps what the pointer rests on where it is, while the page changes around it. */

const CONTROLS = "main :is(a, button, input, select)";

let pointer: { x: number; y: number } | undefined;
let pressing = false;

export function watchHand(): void {
  addEventListener("pointermove", ({ pointerType, buttons, clientX: x, clientY: y }) => {
    pressing = buttons > 0;
    pointer = pointerType === "touch" ? undefined : { x, y };
  });
  document.documentElement.addEventListener("pointerleave", () => {
    pointer = undefined;
  });
  for (const type of ["pointerdown", "pointerup", "pointercancel", "click", "contextmenu", "blur"])
    addEventListener(type, () => {
      pressing = type === "pointerdown";
    });
}

/** A press or a drag is under way. */
export const isPressing = (): boolean => pressing;

/** Tells a control or a row from the others in the view, across a reload. */
export function identify(element: Element): string {
  const row = element.closest("[data-id]");
  const name = element.getAttribute("href") ?? element.getAttribute("name") ?? element.textContent;
  const place = row?.getAttribute("data-id") ?? element.closest("section")?.getAttribute("aria-label");
  return [place, element.tagName, row === element ? "" : name].join(" ");
}

export function findAgain(identity: string | undefined): HTMLElement | undefined {
  const candidates = document.querySelectorAll<HTMLElement>(`${CONTROLS}, main :is([data-id], [tabindex], textarea)`);
  return [...candidates].find((element) => identify(element) === identity);
}

export function findControlUnderHand(): Element | undefined {
  return (pointer && document.elementFromPoint(pointer.x, pointer.y)?.closest(CONTROLS)) ?? undefined;
}

/** Makes a change, then scrolls so that the control under the pointer, or else its row, is there still. Gives whether it did. */
export function holdStill(change: () => void): boolean {
  const control = findControlUnderHand();
  const anchors = [control, control?.closest("[data-id]")].flatMap((element) =>
    element ? [{ identity: identify(element), top: element.getBoundingClientRect().top }] : [],
  );
  change();
  const main = document.querySelector("main");
  for (const { identity, top } of anchors) {
    const again = findAgain(identity);
    if (!again || !main) continue;
    const wanted = scrollY + again.getBoundingClientRect().top - top;
    // The page makes room, where it would have to scroll past one of its ends.
    if (wanted < 0) main.style.marginTop = `${(Number.parseFloat(main.style.marginTop) || 0) - wanted}px`;
    main.style.minHeight = `${Math.max(0, wanted) + innerHeight - main.offsetTop}px`;
    scrollTo(scrollX, wanted);
    return true;
  }
  return false;
}
