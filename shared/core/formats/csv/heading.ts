/** A column's heading taken apart. */
export interface Heading {
  /** Lower-case words with one space between them, and no accents or punctuation. */
  words: string;
  /** As written in brackets, or as the last word if `isUnit` knows it. */
  unit?: string;
}

const LONGEST_HEADING = 200;

/** Text for comparing: in lower case, with no accents, and with plain digits, dashes and single spaces. */
export function foldText(text: string): string {
  const plain = /^[ -~]*$/.test(text)
    ? text
    : text
        .normalize("NFKD")
        .replace(/[\p{M}\p{Cf}]/gu, "")
        .normalize()
        .replace(/[−–]/g, "-");
  return plain.toLowerCase().replace(/\s+/g, " ");
}

export function toWords(text: string): string {
  return foldText(text.normalize().replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2"))
    .replace(/[^\p{L}\p{N}]+/gu, " ")
    .trim();
}

/** Understands `Cuff Pressure [kPa]`, `cuff_kpa`, `cuffKPa`, `cuff / kPa` and `cuff in kPa` alike. */
export function parseHeading(heading: string, isUnit: (text: string) => boolean): Heading {
  const text = heading
    .slice(0, LONGEST_HEADING)
    .normalize("NFKC")
    .replace(/^[#%'\s]+|['\s]+$/g, "");
  const brackets = [...text.matchAll(/[([{]\s*(?:in )?([^()[\]{}]*?)\s*[)\]}]/g)];
  const bracket = brackets.findLast((match) => isUnit(match[1])) ?? brackets.at(-1);
  if (bracket) return { words: toWords(text.replace(bracket[0], " ")), unit: bracket[1] || undefined };
  for (const { index } of text.matchAll(/^|(?<=[\s_/,.:-])|(?<=\p{Ll})(?=\p{Lu})/gu))
    if (isUnit(text.slice(index)))
      return { words: toWords(text.slice(0, index)).replace(/ in$/, ""), unit: text.slice(index) };
  return { words: toWords(text) };
}

/** Splits a header of space-separated columns, whose headings may have spaces of their own, into `count` if it can. */
export function splitSpacedHeader(line: string, count: number): string[] {
  const ways = [
    /\s+(?![\s([{])/,
    /\s{2,}|\t/,
    /(?<=[)\]}])\s+/,
    /(?<=[)\]}])\s+|(?<!cuff|heart|elapsed|lead|\s)\s+(?![\s([{])/i,
  ];
  const splits = ways.map((way) =>
    line
      .slice(0, 2 ** 14)
      .trim()
      .split(way),
  );
  return splits.find((cells) => cells.length === count) ?? splits[0];
}
