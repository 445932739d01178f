import type { Result, Trace } from "../types.ts";
import { dotted } from "../ui/format.ts";

export type Judged = Partial<Pick<Result, "beats" | "artifacts" | "events" | "irregularSpans" | "cuff" | "chest">>;

/** In the order shown, from what the verdict rests on most. */
const TRACES: Record<Trace["type"], [title: string, heightPixels: number]> = {
  "cuff-pulses": ["Pulses in the cuff", 190],
  cuff: ["Cuff pressure", 110],
  ecg: ["ECG", 150],
  pcg: ["Heart sounds", 120],
  korotkoff: ["Korotkoff sounds", 90],
  "accel-x": ["Movement, x", 64],
  "accel-y": ["Movement, y", 64],
  "accel-z": ["Movement, z", 64],
  "tablet-x": ["Tablet, x", 64],
  "tablet-y": ["Tablet, y", 64],
  "tablet-z": ["Tablet, z", 64],
};

const UNITS: Partial<Record<Trace["unit"], string>> = { raw: "", uV: "µV", "m/s2": "m/s²" };

/** One trace's plot. */
export interface Lane {
  trace: Trace;
  title: string;
  note: string;
  heightPixels: number;
  /** Added to the trace's times, it gives the recording's. Absent where its clock could not be matched. */
  shiftSeconds?: number;
}

function toLane(trace: Trace, { chest }: Judged, isChosen: boolean): Lane {
  const [title, heightPixels] = TRACES[trace.type];
  const aligned = trace.type.startsWith("accel") && chest?.alignment?.status === "aligned";
  const shiftSeconds = trace.clock ? (aligned ? chest?.alignment?.offsetSeconds : undefined) : 0;
  const notes = [
    UNITS[trace.unit] ?? trace.unit,
    trace.type !== "cuff-pulses" && trace.name,
    isChosen && "the lead that was judged",
    shiftSeconds === undefined && "on a clock of its own, so not in step with the rest",
  ];
  return { trace, title, heightPixels, shiftSeconds, note: dotted(...notes) };
}

export function microphonesOf(traces: readonly Trace[]): Trace[] {
  return traces.filter(({ type }) => type === "pcg");
}

/** A lane for each trace, but for one microphone only: a recording can have 64. */
export function planLanes(traces: readonly Trace[], judged: Judged, microphone: number): Lane[] {
  const order = Object.keys(TRACES);
  const heard = microphonesOf(traces)[microphone];
  const lead = traces.find(({ type, name }) => type === "ecg" && name && name === judged.chest?.lead);
  const rankOf = (trace: Trace): number => (trace === lead ? -1 : order.indexOf(trace.type));
  return traces
    .filter((trace) => trace.type !== "pcg" || trace === heard)
    .sort((left, right) => rankOf(left) - rankOf(right))
    .map((trace) => toLane(trace, judged, trace === lead));
}
