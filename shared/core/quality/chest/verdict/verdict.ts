import { findAxes } from "../../../recording/recording.ts";
import { clamp } from "../../../signal/statistics.ts";
import type { Beat, Findings, Reason, Verdict } from "../../result.ts";
import { INTERVALS } from "../sounds/intervals.ts";
import { SOUND_TRACK } from "../sounds/sound-track.ts";
import type { ChestEvidence } from "./evidence.ts";
import { isUrgentEvent } from "./pulse.ts";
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

export type ChestJudgement = Pick<Findings, "verdict" | "trust" | "score" | "reasons" | "rhythm">;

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

/** Intervals are taken from the beats that no detector found spoiled. */
function checkBeats({ beats }: ChestEvidence): VerdictCheck[] {
  const clean = beats.filter(({ label }) => label === "clean").length;
  const short = VERDICT.leastCleanShare * beats.length < INTERVALS.fewestBeats;
  return [
    { score: (0.5 * clean) / Math.max(1, beats.length) / VERDICT.leastCleanShare, causes: rankArtifactCauses(beats) },
    { score: (0.5 * clean) / INTERVALS.fewestBeats, causes: short ? ["too-few-beats"] : [] },
  ];
}

/** A pulse taken on the move is no resting pulse. The ECG's own noise is for the ECG to weigh. */
function checkStillness({ beats }: ChestEvidence): VerdictCheck[] {
  const moved = beats.filter(({ detectors }) => detectors[0] in CAUSES);
  const stillShare = 1 - moved.length / Math.max(1, beats.length);
  return [{ score: (0.5 * stillShare) / VERDICT.leastCleanShare, causes: rankArtifactCauses(moved) }];
}

function selectUsualBeats(beats: readonly Beat[]): Beat[] {
  return beats.filter(({ label, ectopic }) => label === "clean" && !ectopic);
}

function checkSound({
  recording,
  lead,
  heard: { microphone },
  beats,
  segmentation,
  timing,
}: ChestEvidence): VerdictCheck[] {
  const microphones = recording.channels.filter(({ type }) => type === "pcg");
  const failed = (cause: ChestReasonCode): VerdictCheck[] => [{ score: 0, causes: [cause] }];
  const synchronous = microphones.filter(({ clock }) => clock === lead.clock);
  if (synchronous.length === 0) return failed("sound-unsynchronised");
  if (synchronous.every(({ rateHz }) => rateHz < SOUND_TRACK.lowestRateHz)) return failed("sound-rate-too-low");
  const heard = microphone?.delays.heard;
  if (!segmentation || !timing || !(heard?.s1 || heard?.s2)) return failed("no-heart-sound");
  const ratio: VerdictCheck = { score: (0.5 * segmentation.snrDb) / VERDICT.leastSnrDb, causes: ["low-snr"] };
  const usual = selectUsualBeats(beats);
  const timed = timing.splits.s1 ?? timing.splits.s2;
  if (timed || ratio.score < 0.5 || usual.length < INTERVALS.fewestBeats) return [ratio];
  const sounded = usual.filter(({ s1, s2 }) => (s1 ?? s2) !== undefined);
  return failed(sounded.length < INTERVALS.fewestBeats ? "signal-gaps" : "unsteady-sounds");
}

function listDetectorNotes({ recording, options, accelerometer, labels }: ChestEvidence): ChestReasonCode[] {
  const notes: ChestReasonCode[] = [];
  const status = accelerometer.alignment?.status ?? "aligned";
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

function listSoundNotes({ beats, timing }: ChestEvidence): ChestReasonCode[] {
  if (!timing) return [];
  if (selectUsualBeats(beats).length < INTERVALS.fewestBeats) return ["mostly-ectopic"];
  return (["s1", "s2"] as const).flatMap((name) => {
    const split = timing.splits[name];
    return split === "resolved" ? [] : (`${name}-${split ?? "unmeasured"}` as const);
  });
}

function checkIntervals(evidence: ChestEvidence): VerdictCheck[] {
  const [beatChecks, soundChecks] = [checkBeats(evidence), checkSound(evidence)];
  // Where the sound alone spoiled the beats, what is wrong with it as a whole is the more telling cause.
  const soundFirst = beatChecks[0].causes[0] === "sound-noise" && soundChecks[0].causes[0] === "no-heart-sound";
  return soundFirst ? [...soundChecks, ...beatChecks] : [...beatChecks, ...soundChecks];
}

/** A rhythm with a pause or a ventricular run in it is not regular, and beats that the sounds deny have no rhythm. */
function judgeRhythm({ lead: { ecg }, events, pulse }: ChestEvidence): { rhythm: Findings["rhythm"]; trust: Verdict } {
  if (ecg.trust.rhythm === "unreliable")
    return { rhythm: events.some(isUrgentEvent) ? "unknown" : ecg.rhythm, trust: "unreliable" };
  if (pulse.doubt) return { rhythm: "unknown", trust: "unreliable" };
  if (ecg.rhythm === "regular" && events.some(isUrgentEvent)) return { rhythm: "unknown", trust: "unverified" };
  return { rhythm: ecg.rhythm, trust: ecg.trust.rhythm };
}

/**
 * The verdict is that of the intervals where the recording has both an ECG and a microphone, and else of the pulse.
 * The score is that of the weakest check, so it is under 0.5 just when the recording is unreliable.
 */
export function judgeChest(evidence: ChestEvidence): ChestJudgement {
  const { recording, lead, events, pulse, timing } = evidence;
  const { ecg } = lead;
  const isRecorded = lead.channel !== undefined;
  const offersIntervals = isRecorded && recording.channels.some(({ type }) => type === "pcg");
  // Intervals need the R peaks themselves, even where the sound has made up for them in the pulse.
  const doubt: Reason | undefined = pulse.doubt ?? (offersIntervals ? ecg.reason : undefined);
  const isBeyondChecks = doubt !== undefined && (ecg.reason !== undefined || doubt !== ecg.doubt);
  const checks = isBeyondChecks ? [] : offersIntervals ? checkIntervals(evidence) : checkStillness(evidence);
  const scores = [pulse.score, ...checks.map(({ score }) => score), ...(offersIntervals ? [ecg.quality] : [])];
  const score = Math.floor(100 * clamp(Math.min(...scores), 0, 1)) / 100;
  const verdict = score >= 0.5 ? "reliable" : "unreliable";

  const faults = checks.filter(({ score }) => score < 0.5).flatMap(({ causes }) => causes.map(chestReason));
  const notes: ChestReasonCode[] = [
    ...(events.some(({ kind }) => kind === "pause") ? (["long-pause"] as const) : []),
    ...(isBeyondChecks ? [] : listDetectorNotes(evidence)),
    ...(verdict === "reliable" ? (isRecorded ? listSoundNotes(evidence) : (["pulse-from-sound"] as const)) : []),
  ];
  const reasons = [
    ...faults,
    doubt ?? (offersIntervals ? ecg.doubt : undefined) ?? [],
    ...notes.map(chestReason),
  ].flat();
  const rhythm = judgeRhythm(evidence);
  const isTimed = timing !== undefined && Object.keys(timing.measurements).length > 0;
  return {
    verdict,
    trust: {
      // An ECG too noisy to read can still have beats that are certain.
      pulse: pulse.doubt === undefined ? "reliable" : pulse.doubt === ecg.doubt ? ecg.trust.pulse : "unreliable",
      ...(isRecorded && { rhythm: rhythm.trust }),
      ...(offersIntervals && { intervals: verdict === "reliable" && !isTimed ? "unverified" : verdict }),
    },
    score,
    reasons: reasons.filter(({ code }, at) => reasons.findIndex((other) => other.code === code) === at),
    rhythm: rhythm.rhythm,
  };
}
