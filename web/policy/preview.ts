import { consult } from "../api.ts";
import type { PolicyOverrides, PolicyPreview } from "../types.ts";
import { badge } from "../ui/badges.ts";
import { type Child, h } from "../ui/dom.ts";
import { count, formatTime } from "../ui/format.ts";
import { figures } from "../ui/parts.ts";
import { type Column, table } from "../ui/table.ts";
import { ruleTitle } from "../ui/words.ts";

const FIRST_ROWS = 10;

export function loadPreview(patientId: string, overrides: PolicyOverrides): Promise<PolicyPreview> {
  return consult(`/v1/patients/${patientId}/policy/preview`, { overrides });
}

export function previewCounts({ readings, current, proposed }: PolicyPreview): Child {
  const tally = ({ alerts }: typeof current): [string, string] => [
    count(alerts.length, "alert"),
    `${alerts.filter(({ severity }) => severity === "urgent").length} urgent`,
  ];
  return [
    h("p", { class: "muted" }, `From this patient's ${count(readings, "reading")} of the last 90 days.`),
    figures([
      ["With today's limits", ...tally(current)],
      ["With these limits", ...tally(proposed)],
    ]),
  ];
}

export function previewAlerts({ proposed: { alerts } }: PolicyPreview, timeZone: string): Child {
  const columns: Column<(typeof alerts)[number]>[] = [
    { title: "When", cell: ({ time }) => h("span", { class: "nowrap" }, formatTime(time, timeZone)) },
    { title: "Severity", cell: ({ severity }) => badge(severity) },
    { title: "Why", cell: ({ rule, summary }) => [h("strong", {}, ruleTitle(rule)), h("div", {}, summary)] },
  ];
  return (
    alerts.length > 0 && table("Alerts with these limits", columns, alerts.toReversed(), { firstRows: FIRST_ROWS })
  );
}
