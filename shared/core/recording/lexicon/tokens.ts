import { foldText } from "../../formats/csv/heading.ts";
import type { Tag, Vocabulary } from "./vocabulary.ts";

const MARKS: [Tag, string][] = [
  ["stop", ".;!。|"],
  ["comma", ",)"],
  ["enumeration", "、"],
  ["colon", ":?=("],
  ["or", "/"],
  ["and", "&+"],
];

/** A script that is written without spaces, or that joins its endings on, is read a character at a time. */
const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}`;
const WORD = new RegExp(String.raw`[${UNSPACED}]|(?:(?![${UNSPACED}])[\p{L}\p{N}])+\*?|[^\s"'’‘“”«»¿¡{}[\]_-]`, "gu");

const LONGEST_STEM = 20;

/** A phrase with everything that it can mean. It has no tags if it is unknown. */
export type Token = Set<Tag>;

interface PhraseTree {
  tags: Tag[];
  next: Map<string, PhraseTree>;
}

function splitWords(text: string): string[] {
  const spaced = text.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").replace(/[\r\n]+/g, ";");
  const folded = foldText(spaced).replace(/ł/g, "l").replace(/ß/g, "ss");
  return (
    folded
      .replace(/n['’`]t\b/g, "nt")
      .replace(/ [-—] /g, ":")
      .match(WORD) ?? []
  );
}

function growBranch(node: PhraseTree, word: string): PhraseTree {
  const child = node.next.get(word) ?? { tags: [], next: new Map() };
  node.next.set(word, child);
  return child;
}

function addPhrase(root: PhraseTree, phrase: string, tag: Tag): void {
  let ends = [root];
  for (const slot of phrase.trim().split(/\s+/)) {
    const choices = slot.replace("?", "").split("/").map(splitWords);
    const grown = ends.flatMap((node) => choices.map((words) => words.reduce(growBranch, node)));
    ends = slot.endsWith("?") ? [...ends, ...grown] : grown;
  }
  for (const end of ends) end.tags.push(tag);
}

function growTree(vocabularies: Vocabulary[]): PhraseTree {
  const root: PhraseTree = { tags: [], next: new Map() };
  for (const [tag, phrases] of vocabularies.flatMap(Object.entries))
    for (const phrase of phrases.split(",")) addPhrase(root, phrase, tag as Tag);
  for (const [tag, marks] of MARKS) for (const mark of marks) growBranch(root, mark).tags.push(tag);
  return root;
}

function followWord({ next }: PhraseTree, word: string): PhraseTree[] {
  const stems = Array.from({ length: Math.min(word.length, LONGEST_STEM) }, (_, at) => `${word.slice(0, at + 1)}*`);
  return [word, ...stems].flatMap((key) => next.get(key) ?? []);
}

/** A text as the longest known phrases that it holds, with a token of no tags for each other word. */
function tokenize(text: string, tree: PhraseTree): Token[] {
  const words = splitWords(text.replaceAll("*", " "));
  const tokens: Token[] = [];
  for (let start = 0; start < words.length; ) {
    let longest = { end: start + 1, tags: [] as Tag[] };
    for (let at = start, nodes = [tree]; at < words.length && nodes.length > 0; at++) {
      nodes = nodes.flatMap((node) => followWord(node, words[at]));
      const tags = nodes.flatMap((node) => node.tags);
      if (tags.length > 0) longest = { end: at + 1, tags };
    }
    tokens.push(new Set(longest.tags));
    start = longest.end;
  }
  return tokens;
}

export function makeTokenizer(vocabularies: Vocabulary[]): (text: string) => Token[] {
  let tree: PhraseTree | undefined;
  return (text) => {
    tree ??= growTree(vocabularies);
    return tokenize(text, tree);
  };
}

export const isAny = (token: Token | undefined, ...tags: Tag[]): boolean => tags.some((tag) => token?.has(tag));
