import { patientIdOfToken } from "steadybeat/device";
import { button, h } from "../../ui/dom.ts";
import { form, mainButton, update } from "../parts.ts";
import type { Screen } from "../shell.ts";

export function noLinkScreen(): Screen {
  const link = h("input", { type: "url" });
  const problem = h("p", { role: "alert", class: "problem" });
  const open = (): void => {
    const token = link.value.trim().split("#").pop() ?? "";
    if (patientIdOfToken(token)) location.hash = token;
    else update(problem, "That is not the whole link. Ask your care team to send it again.");
  };
  return {
    title: "Open your own link",
    content: [
      h(
        "p",
        {},
        "Tap the link, or scan the code, that your care team gave you. If you have lost it, ask them for a new one.",
      ),
      form(open, h("label", {}, "Or paste the link here", link), problem, h("button", {}, "Open")),
    ],
  };
}

export function otherPersonScreen(choose: (switches: boolean) => void): Screen {
  return {
    title: "This link is for someone else",
    content: [
      h("p", {}, "This phone already sends readings for another person. It can do that for only one person at a time."),
      mainButton("Use the new link", () => choose(true)),
      button("Keep things as they are", () => choose(false)),
    ],
  };
}
