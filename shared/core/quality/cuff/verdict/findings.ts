import { isPossiblePressure } from "../../../recording/possible-values.ts";
import type { Reported } from "../../../recording/recording.ts";
import { roundTo } from "../../../signal/statistics.ts";
import type { PostureFindings } from "../../posture/findings.ts";
import type { PostureDetails } from "../../posture/schema.ts";
import type { Artifact, Beat, Findings, Measurements, Verdict } from "../../result.ts";
import type { PressureEstimate } from "../estimate/pressures.ts";
import { measureOffset } from "../offset.ts";
import type { Heartbeat } from "../pulses/pulse-rate.ts";
import type { CuffDetails, CuffOptions } from "../schema.ts";
import { type CuffReasonCode, cuffReason } from "./reasons.ts";
import { checkReportedPressures, missesSweep } from "./reported.ts";
import type { SignalJudgement } from "./signal.ts";
import { isDiscarding, judgeCuffPulse, judgePressure } from "./trust.ts";

/** What the signals say, before the monitor's own numbers and the arm's posture are weighed. */
export interface SignalFindings {
  judgement: SignalJudgement;
  estimate?: PressureEstimate;
  heartbeat: Heartbeat;
  measurements: Measurements;
  beats: Beat[];
  artifacts: Artifact[];
  details: Partial<CuffDetails>;
  /** Whether the recording holds the whole measurement, from an empty cuff to an empty cuff. */
  wholeCycle?: boolean;
}

export function withoutPulses(faults: CuffReasonCode[], artifacts: Artifact[] = [], details = {}): SignalFindings {
  return {
    judgement: { faults, margin: 0, ...(faults.includes("motion") && { disturbed: true }) },
    heartbeat: { rhythm: "unknown", counted: false },
    measurements: {},
    beats: [],
    artifacts,
    details,
  };
}

/** The signal's own faults, and whatever speaks against the monitor's pressures. */
function listFaults(
  signal: SignalFindings,
  reported: Reported | undefined,
  { usualOffset }: CuffOptions,
): CuffReasonCode[] {
  const { judgement, estimate, measurements, details } = signal;
  if (!reported) return judgement.faults;
  if (!isPossiblePressure(reported)) return ["impossible-reading", ...judgement.faults];
  if (signal.wholeCycle && details.phase && missesSweep(reported, details.phase))
    return ["reading-mismatch", ...judgement.faults];
  // An estimate too uncertain to stand alone after a movement can still vouch for a monitor that agrees closely with it.
  const canVouch = judgement.fixesSystolic && (judgement.slightlyDisturbed || usualOffset);
  const faults = judgement.faults.map((code) => (code === "motion" && canVouch ? "slight-motion" : code));
  if (faults.some(isDiscarding)) return faults;
  const { systolic, diastolic } = measurements;
  const measured = systolic !== undefined && diastolic !== undefined ? { systolic, diastolic } : undefined;
  const corrected = Boolean(details.corrected || details.tremor);
  const against = checkReportedPressures(reported, { measured, estimate }, judgement, {
    usualOffset,
    corrected,
    irregular: signal.heartbeat.rhythm === "irregular",
  });
  return [...against, ...(against.length > 0 ? judgement.faults : faults)];
}

function scoreVerdict(verdict: Verdict, { judgement, measurements, beats }: SignalFindings): number {
  if (verdict === "reliable") return roundTo(0.5 + 0.5 * judgement.margin, 2);
  if (verdict === "unverified" || !measurements.systolic) return 0;
  return roundTo((0.4 * beats.filter(({ label }) => label === "clean").length) / Math.max(1, beats.length), 2);
}

function roundAndSortArtifacts(artifacts: Artifact[]): Artifact[] {
  return artifacts
    .map(({ start, end, detector }) => ({ start: roundTo(start, 3), end: roundTo(end, 3), detector }))
    .sort((a, b) => a.start - b.start);
}

/** Weighs the signals, the arm's posture and the monitor's own numbers, for each measure apart. */
export function concludeFindings(
  signal: SignalFindings,
  posture: PostureFindings<PostureDetails> | undefined,
  reported: Reported | undefined,
  options: CuffOptions,
): Findings {
  const { judgement, heartbeat, measurements, details } = signal;
  const { method = "fused", usualOffset } = options;
  const faults = listFaults(signal, reported, options);
  const postureReasons = posture?.reasons ?? [];
  const armMoved = postureReasons.length > 0;
  const disturbed = armMoved || judgement.disturbed;
  const spoiled = disturbed || faults.includes("no-deflation") || faults.includes("no-reading");

  const pressure = armMoved ? "unreliable" : judgePressure(faults, reported);
  const pulse = judgeCuffPulse(heartbeat, reported?.pulse, spoiled && pressure === "unreliable");
  const rhythmSeen = heartbeat.rhythm !== "unknown" && (heartbeat.counted || pressure === "reliable");
  const rhythm = rhythmSeen ? "reliable" : spoiled && pressure === "unreliable" ? "unreliable" : "unverified";

  const notes = [
    ...pulse.notes,
    ...(details.tremor ? (["tremor-removed"] as const) : []),
    ...(details.corrected ? (["motion-corrected"] as const) : []),
  ];
  const untouched = disturbed === false && judgement.faults.length === 0 && !details.corrected && !details.tremor;
  const offsetMmHg = untouched && measureOffset(reported, measurements);
  // With no number from the monitor, the signal's main fault is the reading's.
  const leading = reported ? faults.filter(isDiscarding) : faults.filter((code) => code !== "method-unavailable");
  return {
    verdict: pressure,
    trust: { pressure, ...(pulse.verdict && { pulse: pulse.verdict }), rhythm },
    score: scoreVerdict(pressure, signal),
    reasons: [
      ...leading.map(cuffReason),
      ...postureReasons,
      ...[...faults.filter((code) => !leading.includes(code)), ...notes].map(cuffReason),
    ],
    rhythm: heartbeat.rhythm,
    measurements,
    beats: signal.beats,
    artifacts: roundAndSortArtifacts([...signal.artifacts, ...(posture?.artifacts ?? [])]),
    cuff: {
      method,
      corrected: false,
      ...details,
      ...(disturbed !== undefined && { disturbed }),
      ...(offsetMmHg && { offsetMmHg }),
      ...(usualOffset && { usualOffset }),
      ...(posture?.details && { posture: posture.details }),
    },
  };
}
