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

export function describeSpan({ start, end }: Span): string {
  const digits = end - start < 1 ? 2 : 1;
  return `${start.toFixed(digits)} to ${end.toFixed(digits)} s`;
}
