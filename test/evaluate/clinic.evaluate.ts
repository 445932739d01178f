import { runClinic } from "../support/triage/clinic.ts";
import { publishTable } from "./publish.ts";

export async function run() {
  const { alerts, needlessUrgent, emails, texts, changeDays, emergencySeconds } = await runClinic(1);
  publishTable(
    "alerts.md",
    "clinic",
    ["In four weeks", "Result"],
    [
      ["Alerts", alerts],
      ["Urgent alerts with no emergency", needlessUrgent],
      ["Emails, and texts", `${emails}, ${texts}`],
      ["Days until each change was told", changeDays.map((days) => days.toFixed(1)).join(", ")],
      ["Seconds until each emergency was told", emergencySeconds.join(", ")],
    ],
  );
}
