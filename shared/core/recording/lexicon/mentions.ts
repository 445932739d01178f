import type { Symptom } from "../recording.ts";
import { around, CLAUSE_ENDS, findNeighbour, isSmall, SENTENCE_ENDS, TRIGGERS } from "./clauses.ts";
import { isAny, type Token } from "./tokens.ts";
import type { Complaint, Part } from "./vocabulary.ts";

const PAIRS: [Part, Complaint[], Symptom][] = [
  ["chest", ["pain", "tight"], "chest-pain"],
  ["head", ["pain"], "headache"],
  ["stomach", ["pain", "tight"], "upper-abdominal-pain"],
  ["belly", ["pain"], "upper-abdominal-pain"],
  ["breath", ["trouble", "cannot"], "breathless"],
  ["sight", ["trouble", "cannot"], "vision-change"],
  ["speech", ["trouble", "cannot"], "speech-difficulty"],
  ["movement", ["cannot"], "weakness"],
];

/** Whether a clause holds nothing but this token, as the end of "a headache, really bad" does. */
const standsAlone = (tokens: Token[], at: number): boolean =>
  around(tokens, at).every((other) => isSmall(tokens[other]));

/** The complaints that are made of a part: the nearest, and any that has no other subject. */
function findComplaints(tokens: Token[], at: number, complaints: Complaint[]): number[] {
  const isComplaint = (other: number): boolean => isAny(tokens[other], ...complaints);
  if (isComplaint(at)) return [at];
  const inClause = around(tokens, at).find(isComplaint);
  const isRuledOut = isAny(findNeighbour(tokens, at, -1), ...TRIGGERS) && !(inClause !== undefined && inClause > at);
  const isWell = isAny(findNeighbour(tokens, at, 1), "fine");
  if (isRuledOut || (isWell && (inClause === undefined || !isAny(tokens[inClause], "cannot", "trouble", "tight"))))
    return inClause !== undefined && isWell && Math.abs(inClause - at) === 1 ? [inClause] : [];
  const nearest = inClause ?? around(tokens, at, SENTENCE_ENDS).find(isComplaint);
  const isUnattached = (other: number): boolean =>
    standsAlone(tokens, other) ? tokens[other].has("tight") : isAny(tokens[other + Math.sign(at - other)], "or");
  const others = around(tokens, at, ["stop"]).filter((other) => isComplaint(other) && isUnattached(other));
  return nearest === undefined ? [] : [nearest, ...others];
}

/** Makes a headache a severe one where its clause, or a clause of its own, calls it so. */
function gradeHeadache(tokens: Token[], at: number): void {
  const isSevere = (other: number): boolean => tokens[other].has("severe");
  const severe = [
    ...[at, ...around(tokens, at, CLAUSE_ENDS)].filter(isSevere),
    ...around(tokens, at, []).filter((other) => isSevere(other) && standsAlone(tokens, other)),
  ].filter((other) => other <= at || !isAny(findNeighbour(tokens, other, -1), ...TRIGGERS));
  if (severe.length === 0) return;
  for (const other of severe) if (other !== at) tokens[other] = new Set(["filler"]);
  tokens[at].delete("headache");
  tokens[at].add("severe-headache");
}

/**
 * Finds the symptoms that are said in pieces, in any order: "my chest feels tight", "Schmerzen in der Brust". The
 * complaint becomes the symptom, since that is what a denial stands before, and the part becomes filler.
 */
export function joinMentions(words: Token[]): Token[] {
  const tokens = words.map((token) => new Set(token));
  const parts = new Set<number>();
  const complained = new Set<number>();
  for (const [part, complaints, symptom] of PAIRS)
    for (const [at, token] of words.entries())
      for (const other of token.has(part) ? findComplaints(words, at, complaints) : []) {
        tokens[other].add(symptom);
        // Only a person can tell where in the belly it is.
        if (part === "belly") tokens[other].add("other");
        parts.add(at);
        complained.add(other);
      }
  for (const at of parts) if (!complained.has(at)) tokens[at] = new Set(["filler"]);
  for (const [at, token] of tokens.entries()) {
    if (token.has("headache")) gradeHeadache(tokens, at);
    // "Blurred" is a symptom alone, and "vision" adds nothing to it.
    const named = PAIRS.find(([part]) => token.has(part) && !complained.has(at))?.[2];
    if (named && around(tokens, at).some((other) => tokens[other].has(named))) tokens[at] = new Set(["filler"]);
  }
  return tokens;
}
