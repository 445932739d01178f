import { SYMPTOMS } from "../names.ts";
import { around, CLAUSE_ENDS, findNeighbour, isPassable, isSmall, SENTENCE_ENDS, TRIGGERS, walk } from "./clauses.ts";
import { isAny, type Token } from "./tokens.ts";

/**
 * NegEx (Chapman et al., 2001): a trigger denies the findings in its scope, which a terminator ends, unless it is part
 * of a pseudo-negation. NegEx lets a scope run over any words. Here a word that is not known to be harmless ends it,
 * since a wrong denial loses an emergency: "no relief from chest pain" needs no rule of its own.
 */

export const isFinding = (token: Token | undefined): boolean =>
  isAny(token, ...SYMPTOMS, "other", "pain", "tight", "trouble");

/** "No change in my chest pain" denies only the change. */
const isListable = (token: Token): boolean => isAny(token, ...SYMPTOMS, "other", "pain", "tight");

/** Whether a finding has its own answer, as in "chest pain: no dizziness: yes". */
function isAnswered(tokens: Token[], at: number): boolean {
  const [first, second] = walk(tokens, at, 1, CLAUSE_ENDS)
    .map((other) => tokens[other])
    .filter((token) => !isSmall(token));
  return isAny(first, "colon") ? isAny(second, "yes", "not", "notAfter") : isAny(first, "yes") && !second;
}

/** The findings after a trigger: the first, and the rest of a list. Commas make a list only if "or" closes it. */
function findScopeAfter(tokens: Token[], trigger: number): number[] {
  const takesAnyList = tokens[trigger].has("denies");
  const opensClause = findNeighbour(tokens, trigger, -1) === undefined;
  const scope: number[] = [];
  const awaitingOr: number[] = [];
  let link: "trigger" | "or" | "and" | "comma" | "none" = "trigger";
  for (const at of walk(tokens, trigger, 1, SENTENCE_ENDS)) {
    const token = tokens[at];
    // "Of" is Dutch for "or", and "no loss of vision" is English.
    const isOr = token.has("or") && (!token.has("filler") || isFinding(tokens[at + 1]));
    if (isFinding(token) || (token.size === 0 && opensClause && isAny(tokens[at + 1], "or", "comma"))) {
      if ((link === "none" && !takesAnyList) || isAnswered(tokens, at)) break;
      awaitingOr.push(at);
      if (link !== "comma") scope.push(...awaitingOr.splice(0));
      if (token.size > 0 && !isListable(token) && !isAny(tokens[at + 1], "or")) break;
      link = "none";
    } else if (link === "trigger") {
      if (!isPassable(token) && !isAny(token, "not", "never", "or")) break;
    } else if (isOr) link = "or";
    else if (takesAnyList && isAny(token, "and", "enumeration")) link = "and";
    else if (isAny(token, "comma", "enumeration")) link = "comma";
    else if (link === "or" ? !isPassable(token) : !token.has("filler")) break;
  }
  return scope;
}

/** The findings that a trigger answers, as in "Chest pain? No" and "胸痛や息切れはない". */
function findScopeBefore(tokens: Token[], trigger: number): number[] {
  const rest = walk(tokens, trigger, 1, CLAUSE_ENDS).filter((at) => !tokens[at].has("aside"));
  const next = rest.find((at) => !tokens[at].has("filler"));
  const endsAnswer = rest.length === 0 || (next !== undefined && isFinding(tokens[next]) && isAnswered(tokens, next));
  if (!isAny(tokens[trigger], "notAfter") && !(isAny(tokens[trigger], "not", "denies") && endsAnswer)) return [];
  if (rest.length > 0 && tokens[rest[0]].size === 0) return [];
  const scope: number[] = [];
  let isLinked = true;
  for (const at of walk(tokens, trigger, -1, CLAUSE_ENDS)) {
    if (isFinding(tokens[at]) && isLinked) scope.push(at);
    else if (!isPassable(tokens[at]) && !isAny(tokens[at], "or") && !(scope.length === 0 && tokens[at].has("colon")))
      break;
    isLinked = !isFinding(tokens[at]) && (isLinked || tokens[at].has("or"));
  }
  return scope;
}

/** Whether the next clause names nothing, and so takes the denial back: "not this morning, but I have it now". */
function isTakenBack(tokens: Token[], trigger: number): boolean {
  const clause = walk(tokens, trigger, 1, CLAUSE_ENDS);
  const turn = walk(tokens, trigger + clause.length, 1, ["stop"]).findLast((at) => isAny(tokens[at], "but", "comma"));
  const next = turn === undefined ? [] : walk(tokens, turn, 1, CLAUSE_ENDS).map((at) => tokens[at]);
  return next.some((token) => isAny(token, "have", "yes")) && next.every((token) => isSmall(token) || token.has("yes"));
}

function isPseudoNegation(tokens: Token[], trigger: number): boolean {
  const clause = around(tokens, trigger).map((at) => tokens[at]);
  const before = walk(tokens, trigger, -1, CLAUSE_ENDS).map((at) => tokens[at]);
  if (clause.some((token) => token.has("hedge")) || isTakenBack(tokens, trigger)) return true;
  if (tokens[trigger].has("without")) return before.some((token) => isAny(token, "cannot", "not", "never"));
  const isNever = [tokens[trigger], ...clause].some((token) => token.has("never"));
  return isNever && !clause.every((token) => isSmall(token) || isFinding(token) || isAny(token, "not", "never", "or"));
}

/** The positions of the findings that are plainly denied, and of the triggers that deny them. */
export function findDenied(tokens: Token[]): Set<number> {
  const denied = new Set<number>();
  for (const [at, token] of tokens.entries()) {
    if (!isAny(token, ...TRIGGERS) || isPseudoNegation(tokens, at)) continue;
    const after = isAny(token, "not", "denies", "without", "never") ? findScopeAfter(tokens, at) : [];
    const scope = after.length > 0 ? after : findScopeBefore(tokens, at);
    if (scope.length > 0) for (const position of [at, ...scope]) denied.add(position);
  }
  return denied;
}
