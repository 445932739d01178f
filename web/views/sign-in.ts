import { leaveToSignIn } from "../session/cognito.ts";
import { keep, take } from "../session/storage.ts";
import type { PageConfig } from "../types.ts";
import { field } from "../ui/dialog.ts";
import { button, type Child, h } from "../ui/dom.ts";
import { errorState, heading } from "../ui/parts.ts";

function localSignIn(onToken: () => void): Child {
  const input = h("input", { name: "token", required: true, autocomplete: "off", spellcheck: "false" });
  const form = h("form", {}, field("Token or sign-in link", input), h("button", { class: "primary" }, "Sign in"));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    keep("tokens", { access: input.value.trim().replace(/^.*#token=/, "") });
    take("destination");
    onToken();
  });
  return [
    h("p", {}, "This backend runs on your machine. Open the link that ", h("code", {}, "npm start"), " printed."),
    h(
      "p",
      {},
      "To enrol patients, paste the admin token that was printed, or one from ",
      h("code", {}, "steadybeat token --role admin"),
    ),
    h(
      "p",
      {},
      "To see a team's alerts, paste one from ",
      h("code", {}, "steadybeat token --role clinician --team NAME"),
    ),
    form,
  ];
}

export function signInScreen(config: PageConfig, problem: string | undefined, onToken: () => void): Child {
  const hosted = [
    h("p", {}, "See your team's alerts, and the recordings behind them."),
    button("Sign in", () => leaveToSignIn(config), { class: "primary" }),
  ];
  return h(
    "div",
    { class: "card sign-in" },
    heading("Sign in"),
    problem && errorState(problem),
    config.signInUrl ? hosted : localSignIn(onToken),
  );
}
