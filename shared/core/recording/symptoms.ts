import * as z from "zod";
import { SYMPTOMS } from "./recording.ts";
import { foldKey, isBlank, shortenText, toBoolean, toNames } from "./spelling.ts";
import { recognizeSymptoms } from "./symptom-words.ts";

/** Set by hand, so that a recording's symptoms stay a small part of its stored item. */
export const SYMPTOM_LIMITS = { count: 20, characters: 500 };

/** Set by hand: more than a reading can hold, and about a second's work at worst. */
const MOST_CHARACTERS_READ = 40_000;

/** No rule knows these words, so a person is asked to read whatever ends with them. */
const CUT_SHORT = "… [cut short]";
const LEFT_OUT = "[more was written than can be kept]";

const NAMES = new Map(SYMPTOMS.map((name) => [foldKey(name), name]));

const findKnown = (text: string): string | undefined => NAMES.get(foldKey(text));

/** A sentence keeps its commas, unless it is a list that holds a known symptom and means the same in pieces. */
function splitList(text: string): string[] {
  const parts = text.length > SYMPTOM_LIMITS.characters ? [] : toNames(text);
  const isList = parts.some(findKnown) && String(recognizeSymptoms(parts)) === String(recognizeSymptoms([text]));
  return isList ? parts : [text];
}

/** In an object, `{"fainting": true}` is a name, and `{"note": "fainted"}` is a text. */
function listTexts(written: unknown): string[] {
  if (typeof written === "string") return isBlank(written) || toBoolean(written) === false ? [] : [written.trim()];
  if (typeof written !== "object" || written === null || Array.isArray(written)) return toNames(written);
  return toNames(written).map((key) => {
    const value = (written as Record<string, unknown>)[key];
    return value === undefined || toBoolean(value) ? key : `${key}: ${toNames([value])[0]}`;
  });
}

function shorten(text: string): string {
  const { characters } = SYMPTOM_LIMITS;
  const line = text.replace(/[\r\n]+/g, "; ");
  return line.length > characters
    ? shortenText(line, characters - CUT_SHORT.length) + CUT_SHORT
    : shortenText(line, characters);
}

/** The news in a diary is at one end or the other. */
function takeReadable(texts: string[]): string[] {
  const [whole, half] = [texts.join("\0"), MOST_CHARACTERS_READ / 2];
  return whole.length > 2 * half ? `${whole.slice(0, half)}\0${whole.slice(-half)}`.split("\0") : texts;
}

/**
 * Symptoms from any number of places, each once, within `SYMPTOM_LIMITS`. A known name is respelt, so that
 * `Chest pain` is `chest-pain`, and comes first. Any other text is kept. Where text must be cut or left out, the list
 * says so, and names each known symptom that went with it. Undefined where there are none.
 */
export function collectSymptoms(...written: unknown[]): string[] | undefined {
  const all = [...new Set(written.flatMap(listTexts))];
  const readable = takeReadable(all);
  const texts = readable.flatMap(splitList);
  const names = all.flatMap((text) => findKnown(text) ?? []).concat(texts.flatMap((text) => findKnown(text) ?? []));
  const others = [...new Set(texts.filter((text) => !findKnown(text)).map(shorten))].filter(Boolean);
  const known = recognizeSymptoms([...new Set(names), ...texts]);
  const complete = (kept: string[]): string[] => {
    const told = recognizeSymptoms(kept);
    return [...new Set([...names, ...known.filter((name) => !told.includes(name)), ...kept])];
  };
  const whole = complete(others);
  if (whole.length <= SYMPTOM_LIMITS.count && readable === all) return whole.length ? whole : undefined;
  const telling = others.filter((text) => recognizeSymptoms([text]).length > 0);
  const room = SYMPTOM_LIMITS.count - 1 - known.length;
  return complete([...[...new Set([...telling, ...others])].slice(0, room), LEFT_OUT]);
}

/** The documented spelling of symptoms, for the OpenAPI document. */
export const SYMPTOMS_JSON_SCHEMA = {
  type: "array",
  items: { type: "string" },
  description: `Any of ${SYMPTOMS.join(", ")}. Other text is kept. It counts if it names one of these in other words, and otherwise a person is asked to read it`,
};

export const writtenSymptomsSchema = z
  .unknown()
  .meta(SYMPTOMS_JSON_SCHEMA)
  .transform((written) => collectSymptoms(written))
  .pipe(z.array(z.string()).optional());
