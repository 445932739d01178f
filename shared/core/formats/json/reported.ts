import * as z from "zod";
import type { Reported } from "../../recording/recording.ts";
import { bufferOf } from "../bytes/binary.ts";

/** The longest `"reported": {…}` that is looked for in a broken file. */
const SALVAGE_BYTES = 2000;

/** The spelling of a key without its case and separators: `rate_hz` is `rateHz`. */
export const foldKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, "");

/** An object with its keys respelt as the known ones that they match, and without its nulls. */
export function normalizeKeys(value: unknown, known: readonly string[]): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  const respell = (key: string): string => {
    const match = known.includes(key) ? key : known.find((name) => foldKey(name) === foldKey(key));
    return match === undefined || Object.hasOwn(value, match) ? key : match;
  };
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, field]) => (field === null ? [] : [[respell(key), field]])),
  );
}

/** A number, in quotes or not. */
export const looseNumberSchema = z.preprocess(
  (value) => (typeof value === "string" && /^\s*-?\d+(\.\d+)?(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value),
  z.number(),
);

const readingShape = { systolic: looseNumberSchema, diastolic: looseNumberSchema, pulse: looseNumberSchema.optional() };

/** A reading with every field null or left out is no reading. */
export const looseReportedSchema = z.preprocess((value) => {
  const tidy = normalizeKeys(value, Object.keys(readingShape));
  return JSON.stringify(tidy) === "{}" ? undefined : tidy;
}, z.object(readingShape).optional());

/** The device's own reading, from JSON that is otherwise cut short or invalid. */
export function salvageReported(bytes: Uint8Array): Reported | undefined {
  const text = bufferOf(bytes);
  const at = text.indexOf('"reported"');
  const [, fields = ""] =
    /^"reported"\s*:\s*(\{[^{}]*[{}]?)/.exec(text.toString("utf8", at, at < 0 ? 0 : at + SALVAGE_BYTES)) ?? [];
  // A number counts only if something follows it: "18" may be the start of 185.
  const [systolic, diastolic, pulse] = Object.keys(readingShape).map((name) =>
    Number(new RegExp(`"${name}"\\s*:\\s*"?(-?\\d{1,6}(?:\\.\\d+)?)"?\\s*[,}]`, "i").exec(fields)?.[1]),
  );
  if (Number.isNaN(systolic + diastolic)) return undefined;
  return { systolic, diastolic, ...(Number.isNaN(pulse) ? {} : { pulse }) };
}
