import { overlapSeconds, sumSeconds } from "../../../signal/spans.ts";
import { clamp, roundTo } from "../../../signal/statistics.ts";
import type { EcgEvent, FastRhythm } from "../../ecg/events/detect.ts";
import type { Reason } from "../../result.ts";
import type { Lead } from "../preprocess/lead.ts";
import { type MechanicalBeats, measureCyclePulse } from "../witnesses/mechanical-beats.ts";
import { chestReason } from "./reasons.ts";

/** Set by hand on the tuning part of `cinc2016`, and on the simulator. */
const PULSE = {
  /** The sound gives a trusted pulse when so many clear cycles fill this share of the time. */
  fewestCycles: 8,
  trustedShare: 0.8,
  /** From this share it gives a doubtful one, which is trusted if the doubtful one of the ECG lies this near to it. */
  doubtfulShare: 0.5,
  agreement: 0.05,
  /** A trusted pulse from the sound contradicts one from the ECG that is this many times larger or smaller. */
  contradiction: 1.25,
  /** From this pulse systole and diastole are alike, so the sounds could as well be those of twice the pulse. */
  ambiguousPulse: 88,
  /** No one pulse describes a recording that urgent events fill this share of. */
  mostEventShare: 0.2,
  /** Halfway, by ratio, between NEWS2's urgent pulses of 40 and 131. */
  safestPulse: 72,
} as const;

/** A pulse with its trust. `score` is under 0.5 just when `doubt` is set. */
export interface JudgedPulse {
  value?: number;
  source?: "ecg" | "sound";
  score: number;
  doubt?: Reason;
}

export const isUrgentEvent = ({ kind }: EcgEvent): boolean => kind !== "slow" && kind !== "fast";

function judgeSoundPulse(bySound: MechanicalBeats | undefined): JudgedPulse {
  const { clearCycles = [], clearShare = 0 } = bySound ?? {};
  if (clearCycles.length < PULSE.fewestCycles || clearShare < PULSE.doubtfulShare) return { score: 0 };
  const score = clamp(0.5 + (0.5 * (clearShare - PULSE.trustedShare)) / (1 - PULSE.trustedShare), 0, 1);
  return { value: roundTo(measureCyclePulse(clearCycles), 1), source: "sound", score };
}

/** The ECG's pulse leaves out ectopic beats and the sound's does not, so the beats themselves must differ in number too. */
function contradictsEcg({ ecg }: Lead, pulse: number, heard: number, { envelope }: MechanicalBeats): boolean {
  const seen = ecg.beats.filter(({ time }) => time >= envelope.start && time <= envelope.end);
  const counted = seen.length > 1 ? (60 * (seen.length - 1)) / (seen[seen.length - 1].time - seen[0].time) : pulse;
  const differs = (value: number, other: number): boolean =>
    Math.max(value / other, other / value) >= PULSE.contradiction;
  if (heard >= PULSE.ambiguousPulse && !differs(pulse, 2 * heard)) return false;
  return differs(pulse, heard) && differs(counted, heard);
}

const measureExtremity = (pulse: number): number => Math.abs(Math.log(pulse / PULSE.safestPulse));

function combinePulses(lead: Lead, bySound: MechanicalBeats | undefined): JudgedPulse {
  const { pulse, quality, doubt } = lead.ecg;
  const fromEcg: JudgedPulse = { value: pulse, source: pulse ? "ecg" : undefined, score: quality, doubt };
  const fromSound = judgeSoundPulse(bySound);
  const heard = fromSound.value;
  if (!bySound || !heard) return fromEcg;
  if (pulse && !doubt) {
    if (fromSound.score < 0.5 || !contradictsEcg(lead, pulse, heard, bySound)) return fromEcg;
    // Either may be right, and the rules must see the more dangerous.
    const worse = measureExtremity(heard) > measureExtremity(pulse) ? fromSound : fromEcg;
    return { ...worse, score: 0, doubt: chestReason("pulse-contradicted") };
  }
  if (fromSound.score >= 0.5) return fromSound;
  if (pulse && Math.abs(pulse / heard - 1) <= PULSE.agreement) return { value: pulse, source: "ecg", score: 0.5 };
  return pulse ? fromEcg : { ...fromSound, doubt };
}

/** The rate of the longest slow or fast stretch, if it is much of the recording. */
function measureEventPulse({ recorded }: Lead, events: readonly EcgEvent[]): Pick<JudgedPulse, "value" | "source"> {
  const [longest] = events.filter((event) => !isUrgentEvent(event)).sort((a, b) => b.end - b.start - (a.end - a.start));
  const isLong = longest && sumSeconds([longest]) > PULSE.mostEventShare * sumSeconds([recorded]);
  return isLong ? { value: longest.pulse, source: "ecg" } : {};
}

/** The sustained fast rhythms that the witnesses let stand. */
export function selectFastRhythms({ ecg }: Lead, events: readonly EcgEvent[]): FastRhythm[] {
  return ecg.fastRhythms.filter((rhythm) => events.some((event) => overlapSeconds(rhythm, event) > 0));
}

/** The best pulse there is, even where it is not trusted: an extreme one must not pass in silence. */
export function judgePulse(lead: Lead, bySound: MechanicalBeats | undefined, events: readonly EcgEvent[]): JudgedPulse {
  const fastPulses = selectFastRhythms(lead, events).map(({ pulse }) => pulse);
  if (fastPulses.length > 0)
    return { value: Math.max(...fastPulses), source: "ecg", score: 0, doubt: chestReason("fast-rhythm") };
  const combined = combinePulses(lead, bySound);
  const pulse = combined.value ? combined : { ...combined, ...measureEventPulse(lead, events) };
  const urgent = events.filter(isUrgentEvent);
  const isOverrun =
    urgent.some(({ kind }) => kind === "fibrillation") ||
    sumSeconds(urgent) > PULSE.mostEventShare * sumSeconds([lead.recorded]);
  return isOverrun ? { ...pulse, score: 0, doubt: chestReason("dangerous-rhythm") } : pulse;
}
