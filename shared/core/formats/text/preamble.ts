/** What the lines above a table say about it. */
export interface Preamble {
  rateHz?: number;
  /** One for all columns, or one each. */
  units?: string[];
  labels?: string[];
  startedAt?: string;
}

const SEPARATOR = String.raw`["\s]*[:=,;\t ][:=,;"\s]*`;
const RATE = new RegExp(
  String.raw`(?:^\W*rate|\bsampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)|\bfs|\brate(?=[ _]?hz))[ _]?(?:[([]?(k?hz)[)\]]?)?${SEPARATOR}(\d+(?:[.,]\d+)?)"?\s*([a-z/]*)`,
  "i",
);
const LONGEST_LINE = 4096;

function rateIn(line: string): number | undefined {
  const [, unitBefore, digits, unitAfter] = RATE.exec(line) ?? [];
  const unit = unitBefore ?? unitAfter;
  if (!digits || !/^(|k?hz|hertz|sps|(samples|sa?)\/s(ec)?)$/i.test(unit)) return undefined;
  if (unit.toLowerCase() === "khz") return 1000 * Number(digits.replace(",", "."));
  // "1,000" and "1.000" could each be one or a thousand.
  return /^\d[.,]\d{3}$/.test(digits) ? undefined : Number(digits.replace(",", "."));
}

export function readPreamble(preamble: string[]): Preamble {
  const lines = preamble.map((line) => line.slice(0, LONGEST_LINE).replace(/\s{2,}/g, "\t"));
  const after = (key: string): string | undefined => {
    const pattern = new RegExp(String.raw`^[#%/"\s]*(?:${key})["\s]*[:=,;\t][:="\s]*(.*)`, "i");
    return lines
      .map((line) => pattern.exec(line)?.[1])
      .find(Boolean)
      ?.split(/[,;"\s]*$/, 1)[0];
  };
  const start = after("recorded[ _]?(?:at|date)?|start(?:ed)?[ _]?(?:at|time|date)?|date");
  return {
    rateHz: lines.map(rateIn).find((rate) => rate !== undefined),
    units: after("units?")?.split(/\s*[\t,;]\s*/),
    labels: after("labels")?.split(/\s*[\t,;]\s*/),
    // A day alone does not say when.
    startedAt: start?.includes(":") ? start : undefined,
  };
}
