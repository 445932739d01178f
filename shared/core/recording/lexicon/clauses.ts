import { isAny, type Token } from "./tokens.ts";
import type { Tag } from "./vocabulary.ts";

export const CLAUSE_ENDS: Tag[] = ["stop", "but", "comma", "enumeration", "and"];
export const SENTENCE_ENDS: Tag[] = ["stop", "but"];
export const TRIGGERS: Tag[] = ["not", "notAfter", "denies", "without", "never"];

/** Set by hand: words that are further apart have nothing to do with each other. It also bounds the work on any text. */
const REACH_TOKENS = 24;

/** The positions after a token, or with a `step` of -1 those before it, nearest first, up to one of `ends`. */
export function walk(tokens: Token[], from: number, step: 1 | -1, ends: Tag[]): number[] {
  const positions: number[] = [];
  for (let at = from + step; tokens[at] && !isAny(tokens[at], ...ends) && positions.length < REACH_TOKENS; at += step)
    positions.push(at);
  return positions;
}

/** The positions on both sides of a token, nearest first. Of two that are as near, the later comes first. */
export function around(tokens: Token[], from: number, ends: Tag[] = CLAUSE_ENDS): number[] {
  return [...walk(tokens, from, 1, ends), ...walk(tokens, from, -1, ends)].sort(
    (left, right) => Math.abs(left - from) - Math.abs(right - from),
  );
}

/** Whether a denial reaches past a token. */
export const isPassable = (token: Token): boolean => isAny(token, "have", "filler", "aside");

/** Whether a token says nothing of its own. */
export const isSmall = (token: Token): boolean => isPassable(token) || isAny(token, "subject", "degree");

/** The nearest token on one side that says something. */
export function findNeighbour(tokens: Token[], from: number, step: 1 | -1): Token | undefined {
  return walk(tokens, from, step, CLAUSE_ENDS)
    .map((at) => tokens[at])
    .find((token) => !isSmall(token));
}
