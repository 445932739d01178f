import type { MonitorFlag } from "../../../recording/recording.ts";
import { isCalendarWord } from "../../csv/calendar-words.ts";
import { toWords } from "../../csv/heading.ts";
import {
  CELL_WORDS,
  DERIVED_STEMS,
  FLAG_STEMS,
  HEADING_WORDS,
  OCCASION_WORDS,
  PERIOD_WORDS,
  RATE_WORDS,
} from "./vocabulary.ts";

export type DayPeriod = keyof typeof PERIOD_WORDS;
export type HeadingConcept = keyof typeof HEADING_WORDS | DayPeriod;

const LONGEST_TEXT = 200;
const MOST_NAME_WORDS = 3;

const squeeze = (text: string): string => toWords(text.slice(0, LONGEST_TEXT)).replaceAll(" ", "");
const splitList = (list: string): string[] => list.trim().split(/\s+/);

function indexWords<Meaning extends string>(lists: Record<Meaning, string>, stems = false): Map<string, Meaning> {
  return new Map(
    (Object.keys(lists) as Meaning[]).flatMap((meaning) =>
      splitList(lists[meaning])
        .filter((word) => word.endsWith("*") === stems)
        .map((word): [string, Meaning] => [squeeze(word), meaning]),
    ),
  );
}

const CONCEPTS = indexWords<HeadingConcept>({ ...HEADING_WORDS, ...PERIOD_WORDS });
const STEMS = [...indexWords(HEADING_WORDS, true)];
const CELLS = indexWords(CELL_WORDS);
const RATES = indexWords({ pulse: RATE_WORDS });
const OCCASIONS = indexWords({ occasion: OCCASION_WORDS });
const toAlternative = (stem: string): string => (stem.startsWith("=") ? `^${squeeze(stem)}$` : squeeze(stem));
const toPattern = (list: string): RegExp => new RegExp(splitList(list).map(toAlternative).join("|"));
const FLAGS = Object.entries(FLAG_STEMS).map(([flag, list]) => [flag as MonitorFlag, toPattern(list)] as const);
const DERIVED = toPattern(DERIVED_STEMS);
/** How many letters may follow a stem, as in "systol-ischer". */
const LONGEST_ENDING = 7;

export const isPeriod = (concept: string | undefined): concept is DayPeriod =>
  Object.hasOwn(PERIOD_WORDS, concept ?? "");

export interface Term {
  concept: HeadingConcept;
  text: string;
}

function findConcept(text: string, isWholeWord: boolean): HeadingConcept | undefined {
  if (/^\d+$/.test(text)) return "ordinal";
  if (/^[a-z]$/.test(text) && !isWholeWord) return undefined;
  return CONCEPTS.get(text);
}

/**
 * Cuts words into the vocabulary's, longest first, or gives undefined if any part is unknown. The cuts need not fall on
 * spaces, since German and Japanese have none.
 */
export function splitTerms(words: string): Term[] | undefined {
  const parts = words.split(/ |(?<=\d)(?=\D)|(?<=\D)(?=\d)/);
  const text = parts.join("");
  const edges = new Set([0]);
  let length = 0;
  for (const part of parts) {
    length += part.length;
    edges.add(length);
  }
  const deadEnds = new Set<number>();
  function splitFrom(start: number): Term[] | undefined {
    if (start === text.length) return [];
    if (deadEnds.has(start)) return undefined;
    const tryEnd = (end: number, concept: HeadingConcept | undefined): Term[] | undefined => {
      const rest = concept && splitFrom(end);
      return rest && concept && [{ concept, text: text.slice(start, end) }, ...rest];
    };
    for (let end = Math.min(text.length, start + 24); end > start; end--) {
      const terms = tryEnd(end, findConcept(text.slice(start, end), edges.has(start) && edges.has(end)));
      if (terms) return terms;
    }
    // A stem takes the shortest ending that lets the rest be read, and never runs into the next word.
    for (const [stem, concept] of STEMS.filter(([stem]) => text.startsWith(stem, start)))
      for (let end = start + stem.length; end <= start + stem.length + LONGEST_ENDING; end++) {
        const wordEnd = [...edges].find((edge) => edge >= start + stem.length) ?? 0;
        if (end > wordEnd) break;
        // Two letters left over are more likely an ending than a word.
        const terms =
          wordEnd - end > 2 || wordEnd === end || /\P{ASCII}/u.test(stem) ? tryEnd(end, concept) : undefined;
        if (terms) return terms;
      }
    deadEnds.add(start);
    return undefined;
  }
  return splitFrom(0);
}

/** The known words among words that are not all known. */
export function findKnownTerms(words: string): Term[] {
  return words.split(" ").flatMap((word) => {
    const stem = STEMS.find(([start]) => word.startsWith(start));
    return splitTerms(word) ?? (stem ? [{ concept: stem[1], text: word }] : []);
  });
}

export function findFlags(text: string): MonitorFlag[] {
  const squeezed = squeeze(text);
  return FLAGS.filter(([_flag, stems]) => stems.test(squeezed)).map(([flag]) => flag);
}

export const isDerived = (heading: string): boolean => DERIVED.test(squeeze(heading));

/** What a cell of one word means: as an answer, or else as a heading's word would. */
export function findCellMeaning(cell: string): keyof typeof CELL_WORDS | HeadingConcept | undefined {
  const word = squeeze(cell);
  if (word === "") return /^[✓✔☑●○◯*♥❤+]/.test(cell) ? "yes" : undefined;
  return CELLS.get(word) ?? CONCEPTS.get(word) ?? STEMS.find(([stem]) => word.startsWith(stem))?.[1];
}

/** Whose readings a heading or a caption says they are: its words that say nothing else. Empty if there are none. */
export function findPerson(text: string): string {
  const words =
    text
      .slice(0, LONGEST_TEXT)
      .replace(/['’]s\b|mm ?hg|kpa|bpm/gi, " ")
      .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, " ")
      .match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
  const conceptsOf = (word: string): string[] | undefined => splitTerms(toWords(word))?.map(({ concept }) => concept);
  const userAt = words.findIndex((word) => conceptsOf(word)?.includes("patient"));
  // As in "User 2" and "Person A".
  if (userAt >= 0 && /\d$/.test(words[userAt])) return words[userAt];
  if (userAt >= 0 && /^(\d+|\p{L})$/u.test(words[userAt + 1] ?? "")) return `${words[userAt]} ${words[userAt + 1]}`;
  const isName = (word: string): boolean => {
    const folded = squeeze(word);
    if (word === "Max" || word === "Eve") return true;
    return !/\d/.test(word) && !conceptsOf(word) && !OCCASIONS.has(folded) && !isCalendarWord(folded);
  };
  const names = words.filter(isName);
  return names.length <= MOST_NAME_WORDS ? names.join(" ") : "";
}

export const isBareRate = (heading: string): boolean => RATES.has(squeeze(heading));
