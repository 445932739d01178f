const MOST_CHARACTERS = 40;

/** A piece of a user's file for a message: in quotes, short, and with nothing that could steer a terminal. */
export function quote(text: string): string {
  const shown = text.slice(0, MOST_CHARACTERS).replace(/[\p{Cc}\p{Cf}\p{Cs}]/gu, "?");
  return `"${shown}${text.length > MOST_CHARACTERS ? "…" : ""}"`;
}
