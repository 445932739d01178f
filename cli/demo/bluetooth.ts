export interface ShownValues {
  systolic: number;
  diastolic: number;
  pulse: number;
  /** The monitor felt the patient move. */
  moved?: boolean;
}

/** From the Bluetooth Blood Pressure Measurement (0x2A35): it holds a time stamp, a pulse and a status. */
const FIELDS_PRESENT = 0b1_0110;
const BODY_MOVEMENT = 1;

/** The bytes that a monitor would send, in base64. Its clock shows the patient's local time. */
export function writeBluetoothMeasurement(
  { systolic, diastolic, pulse, moved }: ShownValues,
  takenAt: string,
  timeZone: string,
): string {
  // Swedish writes a time from the year down to the second, which is the order needed.
  const [year, ...rest] = new Date(takenAt).toLocaleString("sv-SE", { timeZone }).split(/\D+/).map(Number);
  const words = (...values: number[]): number[] => values.flatMap((value) => [value & 0xff, value >> 8]);
  const mean = Math.round((systolic + 2 * diastolic) / 3);
  const bytes = [
    FIELDS_PRESENT,
    ...words(systolic, diastolic, mean, year),
    ...rest,
    ...words(pulse, moved ? BODY_MOVEMENT : 0),
  ];
  return Buffer.from(bytes).toString("base64");
}
