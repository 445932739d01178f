import { mean } from "../../signal/statistics.ts";
import type { RoleAdvice } from "../assemble/roles.ts";
import type { SampleColumn } from "./columns.ts";

/** From physiology: in one measurement a cuff passes its own mean a few times, and an ECG at least twice a beat. */
const MOST_CUFF_CROSSINGS = 0.005;

function describeValues({ values, fault }: SampleColumn): {
  rises: boolean;
  counts: boolean;
  changes: number;
  crossings: number;
} {
  const present = fault ? new Float64Array() : values.filter((value) => !Number.isNaN(value));
  const middle = mean(present);
  let [falls, changes, ones, crossings] = [0, 0, 0, 0];
  for (let row = 1; row < present.length; row++) {
    const step = present[row] - present[row - 1];
    if (step < 0) falls++;
    if (step !== 0) changes++;
    if (step === 1) ones++;
    if (present[row] > middle !== present[row - 1] > middle) crossings++;
  }
  // A counter may wrap.
  const counts = ones > 0.9 * present.length;
  return { rises: counts || (changes > 0 && falls === 0), counts, changes, crossings };
}

/** Which column of a table is likeliest to be its signal, and which its clock, going by their values. */
export function adviseRoles(columns: SampleColumn[], timeColumns: number[]): RoleAdvice | undefined {
  const described = columns.map(describeValues);
  const signals = [...columns.keys()].filter(
    (at) => !timeColumns.includes(at) && !described[at].rises && described[at].changes > 0,
  );
  const [signalAt] = signals.sort((left, right) =>
    Math.round(Math.log2(described[right].changes / described[left].changes)),
  );
  if (signalAt === undefined) return undefined;
  const isSlow =
    described[signalAt].crossings <= Math.max(2, MOST_CUFF_CROSSINGS * columns[signalAt].values.length) &&
    columns[signalAt].values.every((value) => !(value < -40)) &&
    mean(columns[signalAt].values.filter(Number.isFinite)) > 3;
  const timeAt = timeColumns.length > 0 ? -1 : described.findIndex(({ rises, counts }) => rises && !counts);
  return { signalAt, type: isSlow ? "cuff" : "ecg", timeAt: timeAt < 0 ? undefined : timeAt };
}
