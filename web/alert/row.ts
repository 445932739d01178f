import { identityLine } from "../patient/identity.ts";
import type { Alert, ListedAlert } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { focusAfterDialog } from "../ui/dialog.ts";
import { h, setChildren } from "../ui/dom.ts";
import { ago, count, dotted, formatTime } from "../ui/format.ts";
import { ruleTitle } from "../ui/words.ts";
import { alertActions } from "./actions.ts";
import { describeSince } from "./highlights.ts";

interface RowOptions {
  /** Given where the view does not already say whose alert it is. */
  patient?: ListedAlert["patient"];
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
    const name = patient && h("bdi", {}, patient.name);
    row.className = `alert-row ${severity} ${status}`;
    setChildren(
      state,
      badge(severity),
      status !== "open" && badge(status),
      status === "open" && alert.unheard && badge("unheard"),
    );
    const facts = dotted(
      `Opened ${ago(openedAt)}`,
      timeZone && formatTime(openedAt, timeZone),
      readings.length > 1 && count(readings.length, "reading"),
      alert.escalatedAt && "Sent again for want of an answer",
    );
    const since = describeSince(alert);
    const note = (alert.resolved ?? alert.acknowledged)?.note;
    setChildren(
      text,
      h("h2", {}, h("a", { href: `#/alerts/${id}` }, name && [name, " · "], ruleTitle(alert.rule))),
      patient &&
        h("p", { class: "muted small" }, identityLine(patient, patient.status === "discharged" && "Discharged")),
      h("p", {}, alert.summary),
      since && h("p", {}, since),
      note && h("p", { class: "note" }, note),
      h("p", { class: "muted small" }, facts),
    );
    setChildren(actions, alertActions(alert, { problems, onChange }));
  }

  function onChange(alert: Alert): void {
    show(alert);
    focusAfterDialog(row);
  }

  show(first);
  return row;
}
