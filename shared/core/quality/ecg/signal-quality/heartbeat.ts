import { median } from "../../../signal/statistics.ts";
import type { RPeak } from "../beats/r-peaks.ts";

/** Set by hand on the recorded noise of `nstdb`, which holds no heartbeat. */
export const HEARTBEAT = {
  /** A heartbeat is at least this many beats of one shape, which stand this many times over their background. */
  fewestBeats: 3,
  leastProminence: 2,
  /** Noise repeats a shape by chance, but not in this share of its peaks. */
  leastRecurringShare: 0.6,
  /** Nor does it keep one size: a heartbeat is typically within this share of one of the last two. */
  sizeChange: 0.15,
  /** Beats that are under this share of all the peaks may be luck, and must meet stricter limits. */
  luckyShare: 0.5,
  beyondLuck: { fewestBeats: 6, sizeChange: 0.08 },
  /** Luck does not give a shape this exact, so such beats may swell with breathing as any others do. */
  exactCorrelation: 0.98,
} as const;

/** Whether some of a trace's peaks are a heart's, and not the tallest points of noise. */
export function isHeartbeat(peaks: readonly RPeak[], all: readonly RPeak[]): boolean {
  const usual = peaks.filter((peak) => peak.usual);
  const sizes = usual.map(({ fit }) => Math.log(fit?.gain ?? 1));
  const sizeChanges = sizes
    .slice(2)
    .map((size, index) => Math.min(Math.abs(size - sizes[index]), Math.abs(size - sizes[index + 1])));
  const { fewestBeats, sizeChange } =
    peaks.length >= HEARTBEAT.luckyShare * all.length ? HEARTBEAT : HEARTBEAT.beyondLuck;
  const isExact = median(usual.map(({ fit }) => fit?.correlation ?? 0)) >= HEARTBEAT.exactCorrelation;
  return (
    usual.length >= fewestBeats &&
    median(usual.map(({ complex }) => complex.height / complex.background)) >= HEARTBEAT.leastProminence &&
    median(sizeChanges) < (isExact ? HEARTBEAT.sizeChange : sizeChange) &&
    peaks.filter(({ fit }) => fit).length >= HEARTBEAT.leastRecurringShare * peaks.length
  );
}
