import * as z from "zod";
import { foldKey, toNumber } from "../../recording/spelling.ts";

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

export const looseNumberSchema = z.preprocess((value) => toNumber(value) ?? value, z.number());
