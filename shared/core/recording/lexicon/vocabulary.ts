import type { Symptom } from "../recording.ts";

/** A part of the body, or a faculty. It is a symptom only with a complaint: "my chest" with "hurts". */
export type Part = "chest" | "head" | "stomach" | "belly" | "breath" | "sight" | "speech" | "movement";

export type Complaint = "pain" | "tight" | "trouble" | "cannot";

/** NegEx's classes of phrase, and the small words that can stand between a trigger and what it denies. */
export type Grammar =
  /** Denies what follows it, or else answers what it follows. */
  | "not"
  /** Denies only what it follows. */
  | "notAfter"
  /** Denies a whole list, even one with no "or". */
  | "denies"
  /** Denies only where its clause has no other denial: not in "I never walk without chest pain". */
  | "without"
  /** Denies only in a clause that says nothing else: not in "never been this dizzy". */
  | "never"
  /** A pseudo-negation: no denial in its clause is plain. */
  | "hedge"
  /** Ends a denial's scope. */
  | "but"
  | "and"
  | "or"
  | "yes"
  /** Starts a statement of its own, as in "no I feel dizzy". */
  | "subject"
  /** Verbs of having and feeling. */
  | "have"
  /** Articles and prepositions. */
  | "filler"
  /** What "not very dizzy" denies, in place of the symptom. */
  | "degree"
  /** Times and the like, which change no meaning. */
  | "aside";

export type Tag =
  | Symptom
  | Part
  | Complaint
  | Grammar
  | "severe"
  /** Says that all is well. */
  | "fine"
  /** A complaint that no rule knows, and that it is plainly good not to have. */
  | "other"
  | "stop"
  | "comma"
  | "enumeration"
  | "colon";

/**
 * A language's phrases for each tag, with commas between them. In a phrase, `a/b` is either word, `a?` may be left
 * out, and `a*` is any word that begins so. Case and accents do not matter. The longest phrase wins.
 */
export type Vocabulary = Partial<Record<Tag, string>>;
