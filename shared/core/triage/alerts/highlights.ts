import { gravityOfEvents } from "../rules/dangerous-rhythm.ts";
import type { Side } from "../rules/episode.ts";
import { gradeHighPressure, severe } from "../rules/severe.ts";
import type { Alert, AlertReading } from "./alert.ts";

/** The readings that an alert shows first. */
export type Highlights = Pick<Alert, "worst" | "latest" | "normalRepeat">;

const { systolicAbove, diastolicAbove } = severe.defaults;

/** Higher for a graver reading. */
const GRAVITY: Record<Side, (reading: AlertReading) => number> = {
  high: ({ systolic = 0, diastolic = 0 }) =>
    Math.max(...gradeHighPressure(systolic - systolicAbove, diastolic - diastolicAbove)),
  low: ({ systolic = Number.POSITIVE_INFINITY }) => -systolic,
  slow: ({ pulse = Number.POSITIVE_INFINITY }) => -pulse,
  fast: ({ pulse = 0 }) => pulse,
  rhythm: ({ events }) => gravityOfEvents(events),
  symptom: ({ symptoms = [] }) => symptoms.length,
};

function pickWorst(readings: readonly (AlertReading | undefined)[], side: Side | undefined): AlertReading | undefined {
  if (!side) return undefined;
  return readings.reduce(
    (worst, one) => (one && (!worst || GRAVITY[side](one) >= GRAVITY[side](worst)) ? one : worst),
    undefined,
  );
}

function pickLatest(readings: readonly (AlertReading | undefined)[]): AlertReading | undefined {
  return readings.reduce((latest, one) => (one && (!latest || one.time >= latest.time) ? one : latest), undefined);
}

/** The highlights once these readings have met the rule too. A repeat that came before them no longer reassures. */
export function highlightFindings(before: Highlights, readings: readonly AlertReading[], side?: Side): Highlights {
  const { normalRepeat } = before;
  return {
    worst: pickWorst([before.worst, ...readings], side),
    latest: pickLatest([before.latest, ...readings]),
    normalRepeat: normalRepeat && readings.every(({ time }) => time < normalRepeat.time) ? normalRepeat : undefined,
  };
}

export function highlightRepeat(
  { worst, latest, normalRepeat }: Highlights,
  reading: AlertReading,
  normal: boolean,
): Highlights {
  return { worst, latest: pickLatest([latest, reading]), normalRepeat: normalRepeat ?? (normal ? reading : undefined) };
}

/** The highlights with a revised reading shown as it now stands. */
export function highlightRevision({ worst, latest, normalRepeat }: Highlights, revised: AlertReading): Highlights {
  const renew = (shown?: AlertReading): AlertReading | undefined =>
    shown?.recordingId === revised.recordingId ? revised : shown;
  return { worst: renew(worst), latest: renew(latest), normalRepeat };
}
