import type { Unit } from "../../recording/recording.ts";

/** A unit as a file spells it, in terms of one that a recording may have. */
export interface KnownUnit {
  unit: Unit;
  factor: number;
}

/** The factors are the units' definitions. */
const SPELLINGS: readonly [pattern: RegExp, unit: Unit, factor?: number][] = [
  [/^(mmhg|torr)$/, "mmHg"],
  [/^(kpa|kilopascals?)$/, "kPa"],
  [/^(hpa|mbar)$/, "kPa", 0.1],
  [/^(pa|pascals?)$/, "kPa", 0.001],
  [/^cmh2o$/, "kPa", 0.0980665],
  [/^psi$/, "kPa", 6.894757],
  [/^(mv|millivolts?)$/, "mV"],
  [/^([uμ]v|mcv|мкв|microvolts?)$/, "uV"],
  [/^(v|volts?)$/, "V"],
  [/^g$/, "g"],
  [/^(mg|millig)$/, "g", 0.001],
  [/^(m\/?s(ec)?2|m\/s\/s|mps2|ms[−-]2)$/, "m/s2"],
  [/^(raw|adc|adu|counts?|lsb|au|nu)$/, "raw"],
];

export const TICKS_PER_SECOND = { s: 1, ms: 1e3, us: 1e6, ns: 1e9, min: 1 / 60 } as const;

const TIME_SPELLINGS: readonly [pattern: RegExp, unit: keyof typeof TICKS_PER_SECOND][] = [
  [/^(s|secs?|seconds?)$/, "s"],
  [/^(ms|msecs?|millis|milliseconds?)$/, "ms"],
  [/^([uμ]s|[uμ]secs?|micros|microseconds?)$/, "us"],
  [/^(ns|nanos|nanoseconds?)$/, "ns"],
  [/^(mins?|minutes?)$/, "min"],
];

function normalizeUnitName(text: string): string {
  return text
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s_.^*·()[\]']/g, "");
}

export function parseUnit(text: string): KnownUnit | undefined {
  const squeezed = normalizeUnitName(text);
  const [, unit, factor = 1] = SPELLINGS.find(([pattern]) => pattern.test(squeezed)) ?? [];
  return unit && { unit, factor };
}

export function parseTicksPerSecond(text: string): number | undefined {
  const squeezed = normalizeUnitName(text);
  const unit = TIME_SPELLINGS.find(([pattern]) => pattern.test(squeezed))?.[1];
  return unit && TICKS_PER_SECOND[unit];
}

export function isUnitName(text: string): boolean {
  return parseUnit(text) !== undefined || parseTicksPerSecond(text) !== undefined;
}
