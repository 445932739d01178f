import { MMHG_PER_KPA } from "../../recording/units.ts";
import { roundTo } from "../../signal/statistics.ts";

/** French and Belgian patients often write centimetres of mercury: 13/8. */
const MMHG_PER_UNIT = { mmHg: 1, kPa: MMHG_PER_KPA, cmHg: 10 } as const;

export type PressureUnit = keyof typeof MMHG_PER_UNIT;

export const PRESSURE_UNITS = Object.keys(MMHG_PER_UNIT) as PressureUnit[];

export function parsePressureUnit(text: string): PressureUnit | undefined {
  const letters = text.toLowerCase().replace(/\P{L}/gu, "");
  if (/^(ммртст|torr|millimet(er|re)s?ofmercury)$/.test(letters)) return "mmHg";
  return /^kilopascals?$/.test(letters) ? "kPa" : PRESSURE_UNITS.find((unit) => unit.toLowerCase() === letters);
}

export function toMmHg(value: number, unit: PressureUnit = "mmHg"): number {
  return unit === "mmHg" ? value : roundTo(value * MMHG_PER_UNIT[unit], 1);
}
