import { parseUnit } from "../../assemble/unit-names.ts";
import { parseWrittenTime } from "../../csv/dates.ts";
import { parseLogHeading } from "../../logs/words/headings.ts";
import { parseSymptoms } from "../../logs/words/values.ts";
import { type Dialect, parseDecimal, toLayout } from "./dialect.ts";

const MOST_HEADER_LINES = 30;
const SAMPLE = /^"?[+−-]?\d[\d.,]*(e[+-]?\d+)?"?([,;\t]*)$/i;
/** The word for hertz varies, and may be any after a rate near the watch's 512. */
const RATE = /^(\d{2,4}(?:[.,]\d+)?(?= ?h(?:z|ertz)$)|5[01]\d(?:[.,]\d+)?(?= ?\p{L}+$))/iu;
const FIRST_LEAD = /(^|[^a-z])(d?i|1)($|[^a-z\d])/i;

/**
 * An Apple Watch's ECG, as Health exports it, and others of its shape: lines of a key and a value, then one sample a
 * line. The keys are in the phone's language, so each line is known by its value.
 */
export const readWatchEcg: Dialect = (lines) => {
  const first = lines.slice(0, MOST_HEADER_LINES).findIndex(({ text }) => SAMPLE.test(text));
  const pairs = lines.slice(0, Math.max(0, first)).flatMap(({ text }) => {
    const [, key, value] = /^([^,;\t]+)[,;\t](.*)$/.exec(text.slice(0, 500).normalize("NFKC")) ?? [];
    return key
      ? [
          {
            key,
            value: value
              .replace(/[,;\t]+$/, "")
              .replaceAll('"', "")
              .trim(),
          },
        ]
      : [];
  });
  const rateAt = pairs.findIndex(({ value }) => RATE.test(value));
  const [lead, unit] = pairs.slice(-2).map(({ value }) => value);
  const known = parseUnit(unit ?? "");
  if (rateAt < 0 || rateAt > pairs.length - 3 || !known?.unit.endsWith("V") || !FIRST_LEAD.test(lead)) return undefined;
  // Two whole numbers with a comma between are one sample, unless a spreadsheet has ended each line with one.
  const [ending] = /[,;\t]$/.exec(lines[first].text) ?? [];
  const symptoms = pairs.find(({ key }) => parseLogHeading(key).field === "symptoms")?.value;
  return {
    layout: toLayout(lines[first], ending === "," || ending === ";" ? ending : "\n", ["ECG lead I"]),
    rateHz: parseDecimal(RATE.exec(pairs[rateAt].value)?.[1] ?? ""),
    units: [known.unit],
    // The date of birth has no time.
    startedAt: pairs.map(({ value }) => value).find((value) => value.includes(":") && parseWrittenTime(value)),
    symptoms: parseSymptoms(symptoms ?? ""),
  };
};
