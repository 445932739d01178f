/** An IEEE 11073 SFLOAT. */
export const sfloat = (mantissa, exponent = 0) => ((exponent & 0xf) << 12) | (mantissa & 0xfff);

/** A Blood Pressure Measurement as a monitor sends it. Numbers are SFLOATs, and `time` is [year, month, … second]. */
export function encodeMeasurement({ systolic, diastolic, mean = 0x07ff, kPa, time, pulse, user, status }) {
  const word = (value) => [value & 0xff, value >> 8];
  const present = [kPa || undefined, time, pulse, user, status];
  return Buffer.from([
    present.reduce((flags, field, bit) => flags | (Number(field !== undefined) << bit), 0),
    ...[systolic, diastolic, mean].flatMap(word),
    ...(time ? [...word(time[0]), ...time.slice(1)] : []),
    ...(pulse === undefined ? [] : word(pulse)),
    ...(user === undefined ? [] : [user]),
    ...(status === undefined ? [] : word(status)),
  ]).toString("base64");
}
