import * as z from "zod";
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

export const searchSchema = z
  .string()
  .max(200)
  .describe("Words of the name or the record number, and a birth date, in any order");

const MONTH_NAMES = new Intl.DateTimeFormat("en", { month: "long", timeZone: "UTC" });

/** The words that are left once those of a birth date are taken out. A day or a month counts only beside its year. */
function withoutBirthDate(words: readonly string[], birthDate: string): readonly string[] {
  const [year, month, day] = birthDate.split("-");
  if (!words.includes(year)) return words;
  const monthName = MONTH_NAMES.format(new Date(birthDate)).toLowerCase();
  const parts: ((word: string) => boolean)[] = [
    (word) => word === year,
    (word) => Number(word) === Number(month) || (word.length >= 3 && monthName.startsWith(word)),
    (word) => Number(word.replace(/(st|nd|rd|th)$/, "")) === Number(day),
  ];
  return parts.reduce((left, isPart) => (left.some(isPart) ? left.toSpliced(left.findIndex(isPart), 1) : left), words);
}

/** Whether each word of the search, in any order, is somewhere in the name or the record number, or is of the birth date. */
export function matchesSearch(
  { name, recordNumber = "", birthDate }: Pick<Patient, "name" | "recordNumber" | "birthDate">,
  search: string,
): boolean {
  const words = foldWords(search);
  if (words.length === 0) return `${name} ${recordNumber}`.includes(search.trim());
  const texts = [name, recordNumber].map((text) => foldWords(text).join(""));
  const isFound = (word: string): boolean => texts.some((text) => text.includes(word));
  if (words.every(isFound)) return true;
  // A stray day or month would otherwise be found among the digits of a record number.
  return (
    birthDate !== undefined &&
    withoutBirthDate(words, birthDate).every((word) => !/^\d\d?$/.test(word) && isFound(word))
  );
}

const ORDERED_NAME_BYTES = 48;

/** Sorts by name, and tells namesakes apart. It is hexadecimal, so that DynamoDB and JavaScript sort it alike. */
export function nameOrder({ id, name }: Pick<Patient, "id" | "name">): string {
  return `${Buffer.from(foldWords(name).join(" ")).toString("hex", 0, ORDERED_NAME_BYTES)}#${id}`;
}
