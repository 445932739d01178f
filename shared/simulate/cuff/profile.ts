import type { Span } from "../../core/signal/spans.ts";

export type CuffProfile = "deflation" | "stepped-deflation" | "inflation";

const [IDLE_SECONDS, PUMP_MMHG_PER_SECOND, DUMP_SECONDS] = [1, 30, 0.35];
const [STEP_MMHG, STEP_SECONDS] = [7, 0.15];

export interface SweepSettings {
  profile: CuffProfile;
  topMmHg: number;
  bottomMmHg: number;
  mmHgPerSecond: number;
  dumpStepShare?: number;
}

export interface CuffPlan {
  durationSeconds: number;
  measuring: Span;
  /** The pressure that the pump and valve set, in mmHg. */
  pressureAt(seconds: number): number;
  /** When the measuring phase passes a pressure. */
  secondsAt(mmHg: number): number;
}

/** Idle time, pumping, the measuring phase and the dump. */
export function planCuff({ profile, topMmHg, bottomMmHg, mmHgPerSecond, dumpStepShare = 0 }: SweepSettings): CuffPlan {
  const [first, last] = profile === "inflation" ? [bottomMmHg, topMmHg] : [topMmHg, bottomMmHg];
  const start = IDLE_SECONDS + first / PUMP_MMHG_PER_SECOND;
  const end = start + (topMmHg - bottomMmHg) / mmHgPerSecond;
  const sweep = (since: number): number => {
    if (profile !== "stepped-deflation") return first + Math.sign(last - first) * mmHgPerSecond * since;
    const each = STEP_MMHG / mmHgPerSecond;
    return first - STEP_MMHG * (Math.floor(since / each) + Math.max(0, 1 - (each - (since % each)) / STEP_SECONDS));
  };
  return {
    durationSeconds: end + 6 * DUMP_SECONDS,
    measuring: { start, end },
    pressureAt: (seconds) => {
      if (seconds < start) return Math.max(0, PUMP_MMHG_PER_SECOND * (seconds - IDLE_SECONDS));
      return seconds < end
        ? sweep(seconds - start)
        : (1 - dumpStepShare) * sweep(end - start) * Math.exp((end - seconds) / DUMP_SECONDS);
    },
    secondsAt: (mmHg) => start + ((end - start) * (mmHg - first)) / (last - first),
  };
}
