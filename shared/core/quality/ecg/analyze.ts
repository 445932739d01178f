import type { Channel } from "../../recording/recording.ts";
import { joinSpans, type Span, shiftSpans, widenSpan } from "../../signal/spans.ts";
import { median } from "../../signal/statistics.ts";
import { type Artifact, type Reason, type Rhythm, toArtifacts, type Verdict } from "../result.ts";
import { classifyRhythm } from "../rhythm.ts";
import { analyzePiece, type PieceAnalysis } from "./analyze-piece.ts";
import type { EcgBeat, LabelledBeat } from "./beats/labels.ts";
import { measureNoisyPulse, measurePulse, measurePulseByMinute } from "./beats/pulse.ts";
import { type EcgEvent, type FastRhythm, joinIntoEvents, joinStretches } from "./events/event.ts";
import { PAUSE } from "./events/pause.ts";
import { describeRateEvents } from "./events/rate-changes.ts";
import { findIrregularSpans } from "./irregular-spans.ts";
import { cutIntoPieces, gatherSpans, type Piece, stitchBeats } from "./pieces.ts";
import { ecgReason } from "./reasons.ts";

export type { EcgBeat };

export interface EcgAnalysis {
  beats: EcgBeat[];
  artifacts: Artifact[];
  rhythm: Rhythm;
  /** Stretches of atrial fibrillation. Undefined where no part of the trace could be judged. */
  irregularSpans?: Span[];
  /** Beats a minute. It is given even where it is not trusted, unless the peaks are plainly noise. */
  pulse?: number;
  /** For a trace of over ten minutes, the pulse in each minute of it. Null where too little can be counted. */
  pulseByMinute?: (number | null)[];
  /** The rhythm is `unverified` where a good trace has too few beats to judge it. */
  trust: { pulse: Verdict; rhythm: Verdict };
  /** From 0 to 1, and under 0.5 just when there is a `doubt`. */
  quality: number;
  /** What is wrong with the trace. The pulse is then trusted only if the network is certain of every beat. It is `reason` where that is set. */
  doubt?: Reason;
  /** Stretches of a dangerous rhythm, listed however noisy the rest is. */
  events: EcgEvent[];
  /** Stretches of a fast rhythm that the clean, usual beats do not account for, such as ventricular tachycardia. */
  fastRhythms: FastRhythm[];
  /** From the R peak to the middle of the usual complex's energy, which unlike the peak cannot leap from R to S. */
  qrsMiddleSeconds?: number;
  /** Set where the trace is unusable. No beat is then clean. */
  reason?: Reason;
}

/** The analysis of an ECG that is absent, or cannot be searched for beats. */
export function refuseEcg(reason: Reason): EcgAnalysis {
  return {
    beats: [],
    artifacts: [],
    events: [],
    fastRhythms: [],
    rhythm: "unknown",
    trust: { pulse: "unreliable", rhythm: "unreliable" },
    quality: 0,
    doubt: reason,
    reason,
  };
}

type AnalysedPiece = Piece & PieceAnalysis;

function joinArtifacts(pieces: readonly AnalysedPiece[]): Artifact[] {
  const all = pieces.flatMap((piece) =>
    gatherSpans([piece], ({ artifacts }) => artifacts).map(({ start, end, detector }) => ({
      start: Math.max(start, piece.start),
      end: Math.min(end, piece.end),
      detector,
    })),
  );
  return [...new Set(all.map(({ detector }) => detector))].flatMap((name) =>
    toArtifacts(name, joinSpans(all.filter(({ detector }) => detector === name))),
  );
}

function joinEvents(pieces: readonly AnalysedPiece[]): EcgEvent[] {
  const all = gatherSpans(pieces, ({ events }) => events);
  const [pauses, others] = [true, false].map((wanted) => all.filter(({ kind }) => (kind === "pause") === wanted));
  // Two pauses that meet at a beat are two events, but one that both pieces saw is one.
  const apart = joinSpans(pauses.map((pause) => widenSpan(pause, -PAUSE.leadSeconds)));
  return [
    ...apart.map((span): EcgEvent => ({ kind: "pause", ...widenSpan(span, PAUSE.leadSeconds) })),
    ...(["fibrillation", "ventricular-run"] as const).flatMap((kind) =>
      joinIntoEvents(
        kind,
        others.flatMap(({ pulse = 0, ...event }) => (event.kind === kind ? { ...event, pulse } : [])),
      ),
    ),
    ...describeRateEvents(gatherSpans(pieces, ({ rateCycles }) => rateCycles)),
  ];
}

function judgeRhythm(beats: readonly LabelledBeat[], irregularSpans: readonly Span[] = []): Rhythm {
  return irregularSpans.length > 0 ? "irregular" : classifyRhythm(beats.map(({ sureSeconds }) => sureSeconds));
}

/** Finds the beats of one ECG lead, says which can be trusted, and judges the rhythm from those. */
export function analyzeEcg({ samples, rateHz, offsetSeconds = 0 }: Channel): EcgAnalysis {
  const pieces = cutIntoPieces(samples, rateHz).map((piece) => ({ ...piece, ...analyzePiece(piece.samples, rateHz) }));
  const place = <T extends Span>(spans: readonly T[]): T[] =>
    shiftSpans(spans, offsetSeconds).sort((a, b) => a.start - b.start);
  const beats = stitchBeats(pieces);
  const found = {
    beats: beats.map(({ time, ectopic, detectors }) => ({ time: time + offsetSeconds, ectopic, detectors })),
    artifacts: place(joinArtifacts(pieces)),
    events: place(joinEvents(pieces)),
    fastRhythms: place(joinStretches(gatherSpans(pieces, ({ fastRhythms }) => fastRhythms))),
  };
  const beating = pieces.filter(({ reason }) => !reason || reason.code === "ecg-too-noisy");
  if (beating.length === 0) return { ...refuseEcg(pieces[0].reason ?? ecgReason("no-heartbeat")), ...found };

  // Each measure is taken from the pieces that can be trusted with it, and failing those from all that have a heartbeat.
  const good = beating.filter(({ quality }) => quality >= 0.5);
  const counted = beating.filter(({ quality, isCertain }) => quality >= 0.5 || isCertain);
  const beatsOf = (some: readonly AnalysedPiece[]): LabelledBeat[] =>
    some.length === pieces.length ? beats : stitchBeats(some.length > 0 ? some : beating);
  const [goodBeats, countedBeats] = [good, counted].map(beatsOf);
  const seconds = samples.length / rateHz;
  const irregularSpans = findIrregularSpans(goodBeats, seconds);
  const rhythm = judgeRhythm(goodBeats, irregularSpans);
  const usable = beating.filter(({ reason }) => !reason);
  const varies = rhythm === "irregular" || pieces.length > 1;
  const surePulse = usable.length + counted.length > 0 ? measurePulse(countedBeats, varies) : undefined;
  const pulse = surePulse ?? measureNoisyPulse(countedBeats.map(({ recordedSeconds }) => recordedSeconds));

  // A recording is as good as the better half of its pieces.
  const quality = pieces.map((piece) => piece.quality).sort((a, b) => a - b)[pieces.length >> 1];
  const doubt = quality < 0.5 ? ecgReason(usable.length > 0 ? "ecg-noise" : "ecg-too-noisy") : undefined;
  return {
    ...found,
    rhythm,
    ...(good.length > 0 && irregularSpans && { irregularSpans: place(irregularSpans) }),
    ...(pulse && { pulse }),
    ...(pieces.length > 1 && { pulseByMinute: measurePulseByMinute(beatsOf(beating), seconds) }),
    trust: {
      pulse: 2 * counted.length >= pieces.length ? "reliable" : "unreliable",
      rhythm: doubt ? "unreliable" : rhythm === "unknown" ? "unverified" : "reliable",
    },
    quality,
    ...(doubt && { doubt }),
    ...(usable.length > 0
      ? { qrsMiddleSeconds: median(usable.flatMap(({ qrsMiddleSeconds }) => qrsMiddleSeconds ?? [])) }
      : { reason: doubt }),
  };
}
