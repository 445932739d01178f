import type { Span } from "../../signal/spans.ts";

/** A long trace is read piece by piece. That bounds the memory, and lets the usual beat change through a day. */
const PIECES = {
  longestWholeSeconds: 600,
  seconds: 300,
  /** Each piece is read this far into its neighbours, so that whatever lies at the cut is seen with its surroundings. */
  marginSeconds: 20,
  /** Two pieces may time one beat this differently. */
  sameBeatSeconds: 0.15,
} as const;

/** The span is the time that the piece answers for, from the trace's first sample. */
export interface Piece extends Span {
  /** With the margins. */
  samples: Float64Array;
  offsetSeconds: number;
}

export function cutIntoPieces(samples: Float64Array, rateHz: number): Piece[] {
  const seconds = samples.length / rateHz;
  const count = seconds > PIECES.longestWholeSeconds ? Math.round(seconds / PIECES.seconds) : 1;
  return Array.from({ length: count }, (_, piece) => {
    const [start, end] = [piece, piece + 1].map((border) => (seconds * border) / count);
    const first = Math.max(0, Math.round((start - PIECES.marginSeconds) * rateHz));
    const last = Math.round((end + PIECES.marginSeconds) * rateHz);
    return { start, end, samples: samples.subarray(first, last), offsetSeconds: first / rateHz };
  });
}

/** Joins the beats of successive pieces, each timed from its piece's first sample. One at a cut is taken once. */
export function stitchBeats<T extends { time: number }>(pieces: readonly (Piece & { beats: readonly T[] })[]): T[] {
  const stitched: T[] = [];
  for (const { start, end, offsetSeconds, beats } of pieces) {
    const last = stitched.at(-1)?.time ?? Number.NEGATIVE_INFINITY;
    const from = Math.max(start - PIECES.sameBeatSeconds, last + PIECES.sameBeatSeconds);
    for (const beat of beats) {
      const time = beat.time + offsetSeconds;
      if (time >= from && time <= end) stitched.push({ ...beat, time });
    }
  }
  return stitched;
}

/** The spans of each piece that reach into its own time, on the trace's clock. Those at a cut overlap. */
export function gatherSpans<P extends Piece, T extends Span>(
  pieces: readonly P[],
  spansOf: (piece: P) => readonly T[],
): T[] {
  return pieces.flatMap((piece) =>
    spansOf(piece)
      .map((span) => ({ ...span, start: span.start + piece.offsetSeconds, end: span.end + piece.offsetSeconds }))
      .filter(({ start, end }) => end > piece.start && start < piece.end),
  );
}
