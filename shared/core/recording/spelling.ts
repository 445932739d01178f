/** The spelling of a key without its case and separators: `rate_hz` is `rateHz`. */
export const foldKey = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, "");

/** A number, in quotes or not. */
export function toNumber(value: unknown): number | undefined {
  const number = typeof value === "string" && /^\s*-?\d+(\.\d+)?(e[+-]?\d+)?\s*$/i.test(value) ? Number(value) : value;
  return typeof number === "number" && Number.isFinite(number) ? number : undefined;
}

export function toBoolean(value: unknown): boolean | undefined {
  const text = typeof value === "object" ? "" : String(value).trim();
  return /^(true|yes|1)$/i.test(text) ? true : /^(false|no|0)$/i.test(text) ? false : undefined;
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || (typeof value === "string" && value.trim() === "");
}

/** The names in a list, in one text with commas, or among the keys of an object that are not switched off. */
export function toNames(value: unknown): string[] {
  if (isBlank(value) || toBoolean(value) === false) return [];
  const items = Array.isArray(value)
    ? value
    : typeof value === "object"
      ? Object.entries(value as object).flatMap(([key, set]) => (isBlank(set) || toBoolean(set) === false ? [] : [key]))
      : String(value).split(/[,;]/);
  return items
    .filter((item) => !isBlank(item))
    .map((item) => (typeof item === "string" ? item.trim() : JSON.stringify(item)));
}

/** Users' text as it can be stored and shown: on one line, and no longer than this. */
export function shortenText(text: string, mostCharacters: number): string {
  return text
    .slice(0, mostCharacters)
    .replace(/[\p{Cc}\p{Cs}]+/gu, " ")
    .trim();
}
