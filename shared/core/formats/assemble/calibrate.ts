import { RecordingError } from "../../recording/errors.ts";
import { type Hints, hintFor } from "../../recording/hints.ts";
import type { ChannelType, Kind, Unit } from "../../recording/recording.ts";
import { quote } from "../csv/quote.ts";
import { parseUnit } from "./unit-names.ts";

/** A channel's samples are `(stored - zero) * scale`, in `unit`. */
export interface Calibration {
  unit: Unit;
  scale: number;
  zero: number;
}

const VOLTAGES: readonly Unit[] = ["mV", "uV", "V", "raw"];
const ACCELERATIONS: readonly Unit[] = ["g", "m/s2"];

/** `raw` is among them where the method needs no absolute scale. */
export function unitsThatFit(type: ChannelType, kind: Kind): readonly Unit[] {
  if (type === "cuff") return ["mmHg", "kPa"];
  if (type === "ecg" || type === "pcg" || type === "korotkoff") return VOLTAGES;
  return kind === "cardiac" ? [...ACCELERATIONS, ...VOLTAGES] : ACCELERATIONS;
}

interface Uncalibrated {
  type: ChannelType;
  label: string;
  /** As the file spells it. */
  statedUnit?: string;
}

/** A file's own unit stands if it fits the role. Hints calibrate what has no unit, or is in counts or a sensor's volts. */
export function calibrateChannel(
  { type, label, statedUnit }: Uncalibrated,
  kind: Kind,
  hasCuff: boolean,
  hints: Hints,
): Calibration {
  const fitting = unitsThatFit(type, kind);
  const stated = statedUnit === undefined ? undefined : parseUnit(statedUnit);
  if (stated && stated.unit !== "raw" && fitting.includes(stated.unit))
    return { unit: stated.unit, scale: stated.factor, zero: 0 };
  const isSound = type === "pcg" || type === "korotkoff";
  const choices = `${fitting.slice(0, -1).join(", ")} or ${fitting.at(-1)}`;
  // A calibrated microphone is in pascals.
  if (stated && !VOLTAGES.includes(stated.unit) && !(isSound && stated.unit === "kPa" && stated.factor < 1))
    throw new RecordingError(
      `The ${type} channel (${label}) is in ${stated.unit}, which does not fit it. It takes ${choices}.`,
    );

  const takesSingle = (): boolean => type === "cuff" || !hasCuff;
  const [scale, zero = 0] = [hintFor(hints.scale, type, takesSingle), hintFor(hints.zero, type, takesSingle)];
  const hinted = hintFor(hints.unit, type, (unit) => fitting.includes(unit));
  if (hinted && !fitting.includes(hinted))
    throw new RecordingError(`--unit (hint "unit") gives ${hinted} for the ${type} channel, which takes ${choices}.`);
  const unit = statedUnit === undefined || scale !== undefined ? hinted : undefined;
  if (unit || fitting.includes("raw")) return { unit: unit ?? "raw", scale: scale ?? 1, zero };

  const target = type === "cuff" ? "" : `${type.split("-")[0]}=`;
  const flags = `--unit ${target}${fitting[0]} or --unit ${target}${fitting[1]} (hint "unit")`;
  throw new RecordingError(
    statedUnit === undefined
      ? `The file does not give the unit of the ${type} channel (${label}). Give ${flags}, with --scale and --zero if it is in counts or volts.`
      : `The ${type} channel (${label}) is in ${quote(statedUnit)}, and needs ${choices}. Convert it with --scale and --zero (hints "scale" and "zero"), and give ${flags}.`,
  );
}
