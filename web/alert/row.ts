import { type Identity, identityLine } from "../patient/identity.ts";
import type { Alert } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { focusAfterDialog } from "../ui/dialog.ts";
import { h, setChildren } from "../ui/dom.ts";
import { ago, count, dotted, formatTime } from "../ui/format.ts";
import { ruleTitle } from "../ui/words.ts";
import { type AlertPatient, alertActions } from "./actions.ts";
import { alertBadges, handlingLines } from "./explanation.ts";
import { describeSince } from "./highlights.ts";

interface RowOptions {
  patient: AlertPatient & Identity;
  /** Given where the view is of one patient. Otherwise the row says whose alert it is. */
  timeZone?: string;
}

/** An alert with its buttons. It changes where it stands, so that no other alert slides under the pointer. */
export function alertRow(first: Alert, { patient, timeZone }: RowOptions): HTMLElement {
  const problems = h("div", { class: "row-problems" });
  const state = h("div", { class: "row-state", "aria-live": "polite" });
  const text = h("div", { class: "row-text" });
  const actions = h("div", { class: "actions" });
  const row = h("article", { "data-id": first.id, tabindex: -1 }, state, text, actions, problems);

  function show(alert: Alert): void {
    const { id, severity, status, openedAt, readings } = alert;
    const name = !timeZone && h("bdi", {}, patient.name);
    row.className = `alert-row ${severity} ${alert.withdrawn ? "withdrawn" : status}`;
    setChildren(state, alertBadges(alert), status === "open" && alert.unheard && !alert.withdrawn && badge("unheard"));
    const facts = dotted(
      `Opened ${ago(openedAt)}`,
      timeZone && formatTime(openedAt, timeZone),
      alert.resolved && status === "resolved" && `Resolved ${ago(alert.resolved.at)}`,
      readings.length > 1 && count(readings.length, "reading"),
      alert.escalatedAt && "Sent again for want of an answer",
    );
    const since = describeSince(alert);
    setChildren(
      text,
      h("h2", {}, h("a", { href: `#/alerts/${id}` }, name && [name, " · "], ruleTitle(alert.rule))),
      name &&
        h(
          "p",
          { class: "muted small" },
          identityLine(patient, `Team ${alert.team}`, patient.status === "discharged" && "Discharged"),
        ),
      h("p", {}, alert.summary),
      since && h("p", {}, since),
      handlingLines(alert),
      h("p", { class: "muted small" }, facts),
    );
    setChildren(actions, alertActions(alert, { patient, problems, onChange }));
  }

  function onChange(alert: Alert): void {
    show(alert);
    focusAfterDialog(row);
  }

  show(first);
  return row;
}
