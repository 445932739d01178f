import { around, CLAUSE_ENDS, isSmall, TRIGGERS } from "./lexicon/clauses.ts";
import { tokenize } from "./lexicon/languages.ts";
import { joinMentions } from "./lexicon/mentions.ts";
import { findDenied } from "./lexicon/negex.ts";
import { isAny, type Token } from "./lexicon/tokens.ts";
import { SYMPTOMS, type Symptom } from "./recording.ts";

const LONGEST_NAME = 200;

const listSymptoms = (tokens: Token[]): Symptom[] => SYMPTOMS.filter((name) => tokens.some((token) => token.has(name)));

/** Whether a token is a known symptom, part of a plain denial or of "I am fine", or a small word beside one. */
function isUnderstood(tokens: Token[], at: number, denied: Set<number>): boolean {
  const token = tokens[at];
  if (denied.has(at)) return token.size > 0;
  if (isAny(token, ...SYMPTOMS)) return !token.has("other");
  if (isAny(token, "fine", "colon", "or", ...CLAUSE_ENDS)) return true;
  const clause = around(tokens, at).map((other) => tokens[other]);
  // A bare "no" or "none" reports nothing, but "not well" does.
  if (isAny(token, ...TRIGGERS)) return clause.length === 0 && (tokens.length <= 2 || denied.size > 0);
  if (isAny(token, "chest", "head", "breath", "sight", "speech")) return clause.some((other) => other.has("fine"));
  if (token.has("yes")) return clause.some((other) => isAny(other, ...SYMPTOMS));
  return isSmall(token) && !clause.every(isSmall);
}

function readText(text: string): { reported: Token[]; isRead: boolean } {
  const name = SYMPTOMS.find((one) => one === text);
  if (name) return { reported: [new Set([name])], isRead: true };
  const tokens = joinMentions(tokenize(text));
  const denied = findDenied(tokens);
  return {
    reported: tokens.filter((_, at) => !denied.has(at)),
    isRead: tokens.every((_, at) => isUnderstood(tokens, at, denied)),
  };
}

/**
 * Reads a patient's own words. `known` holds each symptom that they name and do not plainly deny. `unread` holds each
 * text that says anything more than known symptoms, plain denials and "I am fine", and so needs a person to read it.
 */
export function readSymptoms(texts: readonly string[]): { known: Symptom[]; unread: string[] } {
  const read = texts.map(readText);
  return {
    known: listSymptoms(read.flatMap(({ reported }) => reported)),
    unread: texts.filter((_, at) => !read[at].isRead),
  };
}

/** The known symptoms that some texts speak of, as "short of breath since noon" does and "no chest pain" does not. */
export const recognizeSymptoms = (texts: readonly string[]): Symptom[] => readSymptoms(texts).known;

/** The symptom that a text names, if it says nothing else. */
export function findSymptom(text: string): Symptom | undefined {
  const tokens = text.length > LONGEST_NAME ? [] : joinMentions(tokenize(text));
  const named = listSymptoms(tokens);
  const isName = (token: Token): boolean => isAny(token, "filler", "or", "colon", named[0]) && !token.has("other");
  return named.length === 1 && tokens.every(isName) ? named[0] : undefined;
}

/** Whether a word joins two symptoms, or denies one. */
export function findGrammar(word: string): "and" | "not" | undefined {
  const [token, ...more] = tokenize(word.slice(0, LONGEST_NAME));
  if (more.length > 0) return undefined;
  return isAny(token, ...TRIGGERS) ? "not" : isAny(token, "and") ? "and" : undefined;
}
