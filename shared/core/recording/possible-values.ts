/**
 * The one table of values that a patient can have. It comes from physiology, and is wider than any home monitor
 * displays, so that no true emergency falls outside. Beyond it lie error codes, such as 0, 255 and 2047.
 */
export const POSSIBLE_VALUES = { systolic: [30, 350], diastolic: [10, 250], pulse: [15, 250] } as const;

const LEAST_PULSE_PRESSURE_MMHG = 5;

export type VitalSign = keyof typeof POSSIBLE_VALUES;

/** Pressures in mmHg, and the pulse a minute. */
export type VitalSigns = Partial<Record<VitalSign, number>>;

export function isPossibleValue(sign: VitalSign, value: number | undefined): value is number {
  return value !== undefined && value >= POSSIBLE_VALUES[sign][0] && value <= POSSIBLE_VALUES[sign][1];
}

/** Whether there is either pressure, possible or not. */
export function hasPressure({ systolic, diastolic }: VitalSigns): boolean {
  return systolic !== undefined || diastolic !== undefined;
}

/** Whether both pressures are possible, each alone and as a pair. */
export function isPossiblePressure({ systolic, diastolic }: VitalSigns): boolean {
  return (
    isPossibleValue("systolic", systolic) &&
    isPossibleValue("diastolic", diastolic) &&
    systolic - diastolic >= LEAST_PULSE_PRESSURE_MMHG
  );
}

/** Leaves out each error code, and nothing else. A code repeated in both pressures, such as 255/255, is no pressure. */
export function keepPossibleValues({ systolic, diastolic, pulse }: VitalSigns): VitalSigns {
  const repeatedCode = systolic === diastolic && !isPossibleValue("diastolic", diastolic);
  return {
    systolic: isPossibleValue("systolic", systolic) && !repeatedCode ? systolic : undefined,
    diastolic: isPossibleValue("diastolic", diastolic) ? diastolic : undefined,
    pulse: isPossibleValue("pulse", pulse) ? pulse : undefined,
  };
}

/** The possible values, or undefined where there is none. */
export function keepNumbers(values: VitalSigns = {}): VitalSigns | undefined {
  const possible = keepPossibleValues(values);
  return Object.values(possible).some((value) => value !== undefined) ? possible : undefined;
}
