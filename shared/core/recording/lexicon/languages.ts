import { CHINESE, JAPANESE, KOREAN } from "./east-asian.ts";
import { ENGLISH } from "./english.ts";
import { DUTCH, GERMAN, SWEDISH } from "./germanic.ts";
import { FRENCH, ITALIAN, PORTUGUESE, SPANISH } from "./romance.ts";
import { POLISH, RUSSIAN } from "./slavic.ts";
import { makeTokenizer } from "./tokens.ts";
import type { Vocabulary } from "./vocabulary.ts";

/** All are read at once, since a text does not say its language, and may mix two. */
const VOCABULARIES: Vocabulary[] = [
  ...[ENGLISH, GERMAN, DUTCH, SWEDISH, FRENCH, SPANISH, ITALIAN, PORTUGUESE],
  ...[POLISH, RUSSIAN, CHINESE, JAPANESE, KOREAN],
];

export const tokenize = makeTokenizer(VOCABULARIES);
