import type { Alert, AlertReading } from "../types.ts";
import { dotted, formatTime, pressure, whole } from "../ui/format.ts";
import { type Figure, figures } from "../ui/parts.ts";

/** The number that the alert is about. */
function describeValue({ rule, figures: stated }: Alert, reading: AlertReading): string {
  const onPulse =
    rule === "pulse" || stated.wouldBe === "pulse" || (reading.systolic ?? reading.diastolic) === undefined;
  return onPulse ? `Pulse ${whole(reading.pulse)}` : pressure(reading);
}

const hasNumber = (reading?: AlertReading): reading is AlertReading =>
  (reading?.systolic ?? reading?.diastolic ?? reading?.pulse) !== undefined;

/** An alert's summary is what the team was told. This says what has come since. */
export function describeSince(alert: Alert): string {
  const { worst, latest, normalRepeat, danger } = alert;
  if (!danger || !hasNumber(worst) || !hasNumber(latest) || worst.recordingId === latest.recordingId) return "";
  return dotted(
    `Worst ${describeValue(alert, worst)}`,
    `Latest ${describeValue(alert, latest)}`,
    normalRepeat && "A repeat was inside the urgent limits",
  );
}

export function highlightFigures(alert: Alert, timeZone: string): HTMLElement | false {
  const { worst, latest, normalRepeat, rule } = alert;
  const figure = (label: string, reading?: AlertReading): Figure | false =>
    hasNumber(reading) && [
      label,
      describeValue(alert, reading),
      dotted(formatTime(reading.time, timeZone), reading.cause && "not trusted"),
    ];
  const alone = worst?.recordingId === latest?.recordingId;
  const items = [
    !alone && figure("Worst", worst),
    figure(alone ? "Reading" : "Latest", latest),
    figure("Repeat inside the urgent limits", normalRepeat),
  ];
  return rule !== "dangerous-rhythm" && items.some(Boolean) && figures(items);
}
