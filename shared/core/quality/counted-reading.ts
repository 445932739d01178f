import { hasPressure, isPossiblePressure, keepPossibleValues, type VitalSigns } from "../recording/possible-values.ts";
import type { Result, Verdict } from "./result.ts";
import { trustIn } from "./trust.ts";

export type ReadingSource = "reported" | "estimated";

/** The numbers of a recording that count. None is an error code. */
export interface CountedReading extends VitalSigns {
  /** Where the pressures come from. Without pressures, where the pulse comes from. */
  source: ReadingSource;
  pulseSource?: ReadingSource;
  /** Each is set where its measure has a number. */
  trust: { pressure?: Verdict; pulse?: Verdict };
  /** Set only where the pressures are estimated. */
  systolicUncertainty?: number;
  diastolicUncertainty?: number;
}

/** As much of a result as decides its numbers. A file that was never judged has only `reported`. */
export type ReadingEvidence = Partial<Pick<Result, "verdict" | "trust" | "measurements" | "reported">>;

/**
 * Decides which numbers count: the device's own, else the waveform's, for the pressures and the pulse apart.
 * The two pressures never come from different sources. A clinician's verdict, if given, stands for both measures,
 * but nothing makes half a pressure, or an impossible pair, trusted. Gives undefined where there is no number.
 */
export function chooseReading(evidence: ReadingEvidence, overruledAs?: Verdict): CountedReading | undefined {
  const { verdict = "unreliable", trust, measurements = {}, reported = {} } = evidence;
  const values = { reported: keepPossibleValues(reported), estimated: keepPossibleValues(measurements) };
  const sources = ["reported", "estimated"] as const;
  const pressureSource = sources.find((source) => hasPressure(values[source]));
  const pulseSource = sources.find((source) => values[source].pulse !== undefined);
  const source = pressureSource ?? pulseSource;
  if (!source) return undefined;

  const { systolic, diastolic } = values[source];
  const trustOf = (measure: "pressure" | "pulse"): Verdict => overruledAs ?? trustIn(measure, { verdict, trust });
  const { systolicUncertainty, diastolicUncertainty } = pressureSource === "estimated" ? measurements : {};
  return {
    systolic,
    diastolic,
    pulse: pulseSource && values[pulseSource].pulse,
    source,
    pulseSource,
    trust: {
      pressure: pressureSource && (isPossiblePressure({ systolic, diastolic }) ? trustOf("pressure") : "unreliable"),
      pulse: pulseSource && trustOf("pulse"),
    },
    systolicUncertainty,
    diastolicUncertainty,
  };
}
