import { type Dialect, parseDecimal, toLayout, UNUSED_TIME } from "./dialect.ts";

/** BIOPAC AcqKnowledge's text: the interval, a name and a unit for each channel, their numbers, and their lengths. */
export const readBiopac: Dialect = (lines) => {
  const texts = lines.map(({ text }) => text);
  const at = texts.slice(0, 10).findIndex((text) => /^\d[\d.,]* msec\/sample/.test(text));
  const count = Number(/^(\d+) channels?/.exec(texts[at + 1] ?? "")?.[1]);
  const headerAt = at + 2 + 2 * count;
  const [, time, mark] = /^(\w+[,;\t ]+)??CH\d+([,;\t ])?/.exec(texts[headerAt] ?? "") ?? [];
  const first = lines
    .slice(headerAt + 1)
    .find(({ text }, row) => text !== "" && (row > 0 || !isRowOfLengths(text, time)));
  if (at < 0 || !/CH\d/.test(texts[headerAt] ?? "") || !first) return undefined;
  const channels = Array.from({ length: count }, (_, channel) =>
    texts.slice(at + 2 + 2 * channel, at + 4 + 2 * channel),
  );
  const delimiter = (mark ?? time?.at(-1) ?? "\t") as "," | ";" | "\t" | " ";
  const described = time ? [[UNUSED_TIME, ""], ...channels] : channels;
  return {
    layout: toLayout(
      first,
      delimiter,
      described.map(([name]) => name),
    ),
    rateHz: 1000 / parseDecimal(texts[at].split(" ")[0]),
    units: described.map(([, unit]) => unit),
    startedAt: texts
      .slice(0, at)
      .map((text) => /^Recording on: (.*)/.exec(text)?.[1])
      .find(Boolean),
  };
};

/** Older versions write the lengths as bare whole numbers, with no time before them. */
function isRowOfLengths(text: string, time: string | undefined): boolean {
  return (
    /^[,;\s]*([1-9]\d*( samples)?([,;\s]+|$))+$/.test(text.slice(0, 200)) &&
    (time !== undefined || /samples|\d{3}/.test(text))
  );
}
