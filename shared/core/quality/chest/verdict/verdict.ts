import { findAxes, type Recording } from "../../../recording/recording.ts";
import { joinSpans, overlapSeconds } from "../../../signal/spans.ts";
import { clamp } from "../../../signal/statistics.ts";
import type { Beat, Findings } from "../../result.ts";
import type { ChestSignals } from "../preprocess/signals.ts";
import type { ChestOptions } from "../schema.ts";
import { INTERVALS, type IntervalTiming } from "../sounds/intervals.ts";
import type { Segmentation } from "../sounds/segmentation.ts";
import { SOUND_TRACK } from "../sounds/sound-track.ts";
import type { BeatLabels } from "./labels.ts";
import { type ChestReasonCode, chestReason } from "./reasons.ts";

/** Set by hand, unless a source is named. */
const VERDICT = {
  leastCleanShare: 0.5,
  /** Heart sounds are timed to 1 ms from here up (Giordano, Rosati and Knaflitz 2021). */
  leastSnrDb: 14,
  /** A second cause is named when it spoils this share of the beats. */
  notableShare: 0.25,
  /** The accelerometer is reported when it saw less than this share of the beats. */
  leastAccelerometerCoverage: 0.75,
  /** The usual limit for reporting a pause in ambulatory ECG. */
  pauseSeconds: 3,
} as const;

/** Any other detector is one of the ECG's. */
const CAUSES: Record<string, ChestReasonCode> = {
  motion: "motion",
  "template-correlation": "motion",
  "template-rmse": "motion",
  "sound-noise": "sound-noise",
  "sound-gap": "signal-gaps",
  "acceleration-gap": "signal-gaps",
};

export interface ChestEvidence {
  recording: Recording;
  options: ChestOptions;
  signals: ChestSignals;
  labels: BeatLabels;
  beats: readonly Beat[];
  segmentation?: Segmentation;
  timing?: IntervalTiming;
}

/** How well a condition of a reliable verdict is met: 0.5 at its limit. */
interface VerdictCheck {
  score: number;
  causes: ChestReasonCode[];
}

/** The commonest first. Movement also shakes the electrodes and the microphone, so a moved beat counts as that alone. */
function rankArtifactCauses(beats: readonly Beat[]): ChestReasonCode[] {
  const counts = new Map<ChestReasonCode, number>();
  for (const { detectors } of beats) {
    if (detectors.length === 0) continue;
    const cause = CAUSES[detectors[0]] ?? "ecg-noise";
    counts.set(cause, (counts.get(cause) ?? 0) + 1);
  }
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .filter(([, count], rank) => rank === 0 || count >= VERDICT.notableShare * beats.length)
    .map(([cause]) => cause);
}

/** A lead that is off shows no beats to count, so the ECG is also judged by time. */
function checkBeats({ beats, signals }: ChestEvidence): VerdictCheck[] {
  const lostSeconds = joinSpans(signals.ecg.artifacts).reduce((sum, { start, end }) => sum + end - start, 0);
  const clean = beats.filter(({ label }) => label === "clean").length;
  const short = VERDICT.leastCleanShare * beats.length < INTERVALS.fewestBeats;
  return [
    { score: (0.5 * clean) / Math.max(1, beats.length) / VERDICT.leastCleanShare, causes: rankArtifactCauses(beats) },
    { score: (0.5 * (1 - lostSeconds / signals.ecgSeconds)) / VERDICT.leastCleanShare, causes: ["ecg-noise"] },
    { score: (0.5 * clean) / INTERVALS.fewestBeats, causes: short ? ["too-few-beats"] : [] },
  ];
}

function selectUsualBeats(beats: readonly Beat[]): Beat[] {
  return beats.filter(({ label, ectopic }) => label === "clean" && !ectopic);
}

function checkSound({ recording, signals, beats, segmentation, timing }: ChestEvidence): VerdictCheck[] {
  const microphones = recording.channels.filter(({ type }) => type === "pcg");
  if (microphones.length === 0) return [];
  const failed = (cause: ChestReasonCode): VerdictCheck[] => [{ score: 0, causes: [cause] }];
  const synchronous = microphones.filter(({ clock }) => clock === signals.clock);
  if (synchronous.length === 0) return failed("sound-unsynchronised");
  if (synchronous.every(({ rateHz }) => rateHz < SOUND_TRACK.lowestRateHz)) return failed("sound-rate-too-low");
  const heard = signals.microphone?.delays.heard;
  if (!segmentation || !timing || !(heard?.s1 || heard?.s2)) return failed("no-heart-sound");
  const ratio: VerdictCheck = { score: (0.5 * segmentation.snrDb) / VERDICT.leastSnrDb, causes: ["low-snr"] };
  const usual = selectUsualBeats(beats);
  const timed = timing.splits.s1 ?? timing.splits.s2;
  if (timed || ratio.score < 0.5 || usual.length < INTERVALS.fewestBeats) return [ratio];
  const sounded = usual.filter(({ s1, s2 }) => (s1 ?? s2) !== undefined);
  return failed(sounded.length < INTERVALS.fewestBeats ? "signal-gaps" : "unsteady-sounds");
}

function listDetectorNotes({ recording, options, signals, labels }: ChestEvidence): ChestReasonCode[] {
  const notes: ChestReasonCode[] = [];
  const status = signals.alignment?.status ?? "aligned";
  if (status !== "aligned") notes.push(`alignment-${status}`);
  else if (
    findAxes(recording, "accel").length > 0 &&
    labels.accelerometerCoverage < VERDICT.leastAccelerometerCoverage
  ) {
    notes.push("accelerometer-unusable");
  }
  if ((options.detector ?? "adaptive") !== labels.detector) notes.push("template-needs-accelerometer");
  return notes;
}

function notesOnPauses({ signals: { ecg } }: ChestEvidence): ChestReasonCode[] {
  const hiding = ecg.artifacts.filter(({ detector }) => detector !== "ecg-silent" && detector !== "ecg-flat");
  const paused = ecg.beats.slice(1).some(({ time: end }, at) => {
    const pause = { start: ecg.beats[at].time, end };
    return end - pause.start >= VERDICT.pauseSeconds && hiding.every((span) => overlapSeconds(span, pause) === 0);
  });
  return paused ? ["long-pause"] : [];
}

function listSoundNotes({ beats, timing }: ChestEvidence): ChestReasonCode[] {
  if (!timing) return [];
  if (selectUsualBeats(beats).length < INTERVALS.fewestBeats) return ["mostly-ectopic"];
  return (["s1", "s2"] as const).flatMap((name) => {
    const split = timing.splits[name];
    return split === "resolved" ? [] : (`${name}-${split ?? "unmeasured"}` as const);
  });
}

/** The score is that of the weakest check, so it is under 0.5 just when the recording is unreliable. */
export function judgeChest(evidence: ChestEvidence): Pick<Findings, "verdict" | "score" | "reasons"> {
  const { reason, fastRhythms } = evidence.signals.ecg;
  if (fastRhythms.length > 0) return { verdict: "unreliable", score: 0, reasons: [chestReason("fast-rhythm")] };
  if (reason) return { verdict: "unreliable", score: 0, reasons: [reason] };
  const [beatChecks, soundChecks] = [checkBeats(evidence), checkSound(evidence)];
  // Where the sound alone spoiled the beats, what is wrong with it as a whole is the more telling cause.
  const soundFirst = beatChecks[0].causes[0] === "sound-noise" && soundChecks[0]?.causes[0] === "no-heart-sound";
  const checks = soundFirst ? [...soundChecks, ...beatChecks] : [...beatChecks, ...soundChecks];
  const faults = checks.filter(({ score }) => score < 0.5).flatMap(({ causes }) => causes);
  const reliable = checks.every(({ score }) => score >= 0.5);
  const codes = [
    ...faults,
    ...notesOnPauses(evidence),
    ...listDetectorNotes(evidence),
    ...(reliable ? listSoundNotes(evidence) : []),
  ];
  return {
    verdict: reliable ? "reliable" : "unreliable",
    score: Math.floor(100 * clamp(Math.min(...checks.map(({ score }) => score)), 0, 1)) / 100,
    reasons: [...new Set(codes)].map(chestReason),
  };
}
