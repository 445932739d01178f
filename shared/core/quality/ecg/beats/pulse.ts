import { mean, median, quantile, roundTo } from "../../../signal/statistics.ts";
import type { LabelledBeat } from "./labels.ts";

/** Set by hand on `mitdb` and `nstdb`. */
const PULSE = {
  fewestCycles: 3,
  /** Where ectopic beats touch more of the cycles than this, as in bigeminy, they are the rhythm and count. */
  mostEctopicShare: 0.6,
  /** They count too where they change the mean cycle by this share. */
  mostEctopicChange: 0.05,
  /** A cycle this many times the upper quartile is a break in the recording. */
  longestCycles: 3,
  /** Noisy beats give a pulse if there are this many cycles, and this share lie within `steadyChange` of their median. */
  fewestNoisyCycles: 10,
  steadyShare: 0.75,
  steadyChange: 0.2,
  /** A minute has a pulse of its own if sure cycles fill this much of it. */
  countedSeconds: 20,
} as const;

/** Beats a minute, from the cycles that the network is sure of. Where the rate `varies`, no cycle is typical, and it is their mean. */
export function measurePulse(beats: readonly LabelledBeat[], varies: boolean): number | undefined {
  const intervals = beats.map(({ sureSeconds }) => sureSeconds);
  const sure = intervals.filter(Number.isFinite);
  const usual = intervals.filter((seconds, at) => seconds > 0 && !beats[at].ectopic && !beats[at + 1]?.ectopic);
  const allCount =
    varies ||
    usual.length < (1 - PULSE.mostEctopicShare) * sure.length ||
    Math.abs(mean(sure) / mean(usual) - 1) > PULSE.mostEctopicChange;
  const cycles = allCount ? sure : usual;
  if (cycles.length < PULSE.fewestCycles) return undefined;
  const longest = PULSE.longestCycles * quantile(cycles, 0.75);
  const unbroken = cycles.filter((seconds) => seconds <= longest);
  return roundTo(60 / (allCount ? mean(unbroken) : median(cycles)), 1);
}

/** False and missed beats make the cycles uneven, so even ones are the heart's. */
export function measureNoisyPulse(intervals: readonly number[]): number | undefined {
  const cycles = intervals.filter(Number.isFinite);
  const middle = median(cycles);
  const steady = cycles.filter((seconds) => Math.abs(seconds / middle - 1) <= PULSE.steadyChange);
  const isSteady = cycles.length >= PULSE.fewestNoisyCycles && steady.length >= PULSE.steadyShare * cycles.length;
  return isSteady ? roundTo(60 / middle, 1) : undefined;
}

/** The pulse in each minute of a trace that lasts `seconds`, from all its sure cycles. */
export function measurePulseByMinute(beats: readonly LabelledBeat[], seconds: number): (number | null)[] {
  const minutes = Array.from({ length: Math.ceil(seconds / 60) }, () => ({ cycles: 0, counted: 0 }));
  for (const { time, sureSeconds } of beats.filter((beat) => beat.sureSeconds > 0)) {
    const minute = minutes[Math.floor(time / 60)];
    minute.cycles++;
    minute.counted += sureSeconds;
  }
  return minutes.map(({ cycles, counted }) =>
    counted >= PULSE.countedSeconds ? Math.round((60 * cycles) / counted) : null,
  );
}
