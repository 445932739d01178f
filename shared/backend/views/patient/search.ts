import type { Patient } from "../../store/items/patients.ts";

/** Letters that Unicode does not take apart into a plain letter and an accent, as people type them without the key. */
const PLAIN_SPELLINGS: Record<string, string> = {
  ß: "ss",
  æ: "ae",
  œ: "oe",
  ø: "o",
  ł: "l",
  đ: "d",
  ð: "d",
  þ: "th",
  ħ: "h",
  ı: "i",
  ς: "σ",
};

/** Accents, and the many signs that are typed for an apostrophe. */
const IGNORED = /[\p{M}'`´‘’‛′ʹʻʼʽʾʿ]/gu;

/** A text's words in lower case, without accents or apostrophes. */
export function foldWords(text: string): string[] {
  const plain = text.replace(IGNORED, "").normalize("NFKD").toLowerCase().replace(IGNORED, "");
  return plain.replace(/\P{ASCII}/gu, (letter) => PLAIN_SPELLINGS[letter] ?? letter).match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Whether each word of the search, in any order, is somewhere in the name or the record number. */
export function matchesSearch(
  { name, recordNumber = "" }: Pick<Patient, "name" | "recordNumber">,
  search: string,
): boolean {
  const words = foldWords(search);
  if (words.length === 0) return `${name} ${recordNumber}`.includes(search.trim());
  const texts = [name, recordNumber].map((text) => foldWords(text).join(""));
  return words.every((word) => texts.some((text) => text.includes(word)));
}

const ORDERED_NAME_BYTES = 48;

/** Sorts by name, and tells namesakes apart. It is hexadecimal, so that DynamoDB and JavaScript sort it alike. */
export function nameOrder({ id, name }: Pick<Patient, "id" | "name">): string {
  return `${Buffer.from(foldWords(name).join(" ")).toString("hex", 0, ORDERED_NAME_BYTES)}#${id}`;
}
