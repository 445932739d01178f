import type { Artifact, Span } from "../types.ts";

export interface Disturbance extends Span {
  detectors: string[];
}

/** Several detectors often see one event. This joins the spans that touch, in order of time. */
export function joinArtifacts(artifacts: readonly Artifact[] = []): Disturbance[] {
  const joined: Disturbance[] = [];
  for (const { start, end, detector } of artifacts.toSorted((left, right) => left.start - right.start)) {
    const last = joined.at(-1);
    if (last && start <= last.end) {
      last.end = Math.max(last.end, end);
      last.detectors.push(detector);
    } else joined.push({ start, end, detectors: [detector] });
  }
  return joined;
}

/** A silence that was found to be the heart's is shown as a pause, and not also as a fault of the recording. */
export function dropPauses(artifacts: readonly Artifact[] = [], events: readonly Span[] = []): Artifact[] {
  const isMarked = ({ start, end }: Span): boolean => events.some((event) => event.start <= start && event.end >= end);
  return artifacts.filter((artifact) => artifact.detector !== "ecg-silent" || !isMarked(artifact));
}

/** Up to here a time is given in seconds alone. */
const PLAIN_SECONDS = 600;

/** A time from the recording's start, such as "2 h 5 min 30 s". Parts that are zero are left out. */
export function describeOffset(time: number, digits = 3): string {
  const seconds = Number(time.toFixed(digits));
  if (seconds < PLAIN_SECONDS) return `${seconds} s`;
  const parts = {
    h: Math.floor(seconds / 3600),
    min: Math.floor(seconds / 60) % 60,
    s: Number((seconds % 60).toFixed(digits)),
  };
  return Object.entries(parts)
    .flatMap(([unit, amount]) => (amount > 0 ? `${amount} ${unit}` : []))
    .join(" ");
}

export function describeSpan({ start, end }: Span): string {
  const digits = end - start < 1 ? 2 : 1;
  if (end < PLAIN_SECONDS) return `${start.toFixed(digits)} to ${end.toFixed(digits)} s`;
  return `${describeOffset(start, digits - 1)} to ${describeOffset(end, digits - 1)}`;
}
