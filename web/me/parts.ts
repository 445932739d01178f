import type { DeviceInfo, Reported } from "steadybeat/device";
import { button, type Child, h, setChildren } from "../ui/dom.ts";
import { describePressure } from "./words.ts";

function toParagraphs(details: Child[]): Child {
  return details.map((detail) => detail && (detail instanceof Node ? detail : h("p", {}, detail)));
}

export function notice(tone: "good" | "wait", title: Child, ...details: Child[]): HTMLElement {
  return h("div", { class: `notice ${tone}` }, h("p", {}, h("strong", {}, title)), toParagraphs(details));
}

/** Advice can be long, so only its first sentence is bold. */
export function adviceNotice(advice: string, ...details: Child[]): HTMLElement {
  const [first, ...rest] = advice.split(/([.!?] )/);
  const words = h("p", {}, h("strong", {}, first, rest.shift()), rest.join(""));
  return h("div", { class: "notice danger" }, words, toParagraphs(details));
}

export function mainButton(label: string, onPress: () => void): HTMLElement {
  return button(label, onPress, { class: "primary" });
}

/** Ignores presses while its work is under way, since a shaking finger presses twice. */
export function form(onSubmit: () => unknown, ...children: Child[]): HTMLFormElement {
  const element = h("form", { novalidate: true, autocomplete: "off" }, children);
  element.addEventListener("submit", async (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    element.ariaBusy = "true";
    try {
      await onSubmit();
    } finally {
      element.ariaBusy = null;
    }
  });
  return element;
}

/** Leaves a part alone while its words stand, so that a screen reader says them once and the focus stays put. */
export function update(part: HTMLElement, ...children: Child[]): void {
  const fresh = h("div", {}, children);
  if (fresh.textContent !== part.textContent) setChildren(part, [...fresh.childNodes]);
}

export function steps(...texts: string[]): HTMLElement {
  return h(
    "ol",
    {},
    texts.map((text) => h("li", {}, text)),
  );
}

export function numbers(reported: Reported | undefined): Child {
  const pressure = describePressure(reported);
  return [
    pressure && h("strong", { class: "pressure" }, pressure),
    reported?.pulse !== undefined && [" ", h("span", { class: "pulse" }, `Pulse ${Math.round(reported.pulse)}`)],
  ];
}

/** Only for the advice that says to call now, and where the team has given a number that a phone can dial. */
export function callButton(advice: string | undefined, info: DeviceInfo | undefined): Child {
  if (!info || !advice?.startsWith(info.advice.symptom)) return undefined;
  const number = info.advice.emergencyNumber;
  const href = `tel:${number.replaceAll(" ", "")}`;
  return /^\+?[\d ]{3,}$/.test(number) && h("a", { class: "call", href }, `Call ${number}`);
}
