import type { Reported } from "steadybeat/device";

export const SIGNS = ["systolic", "diastolic", "pulse"] as const;

export type Typed = Record<(typeof SIGNS)[number], string>;

/** Set by hand: outside these, a slip of the finger is likelier than the number. It is only ever asked about. */
const USUAL = { systolic: [60, 260], diastolic: [30, 160], pulse: [30, 200] };
const LEAST_USUAL_GAP_MMHG = 10;

const NAMES = { systolic: "top number", diastolic: "bottom number", pulse: "pulse" };

export interface TypedReading {
  reported: Reported;
  /** What is no number, as a sentence for the care team. */
  unread: string[];
  slip?: { question: string; likely?: Reported };
}

/** Arabic and Persian keypads have digits of their own. */
function toAscii(text: string): string {
  return text.normalize("NFKC").replace(/[٠-٩۰-۹]/g, (digit) => String(digit.charCodeAt(0) % 16));
}

function findSlip(reported: Reported): TypedReading["slip"] {
  const { systolic, diastolic } = reported;
  if (systolic === undefined || diastolic === undefined)
    return { question: `The ${NAMES[systolic === undefined ? "systolic" : "diastolic"]} is missing.` };
  if (systolic < diastolic && diastolic <= USUAL.systolic[1] && systolic >= USUAL.diastolic[0]) {
    const likely = { ...reported, systolic: diastolic, diastolic: systolic };
    return { question: "The top number is usually the larger one. They may be swapped.", likely };
  }
  for (const sign of SIGNS) {
    const [value, [least, most]] = [reported[sign], USUAL[sign]];
    if (value !== undefined && (value < least || value > most))
      return { question: `The ${NAMES[sign]}, ${value}, is unusually ${value < least ? "low" : "high"}.` };
  }
  const isNarrow = systolic - diastolic < LEAST_USUAL_GAP_MMHG;
  return isNarrow ? { question: "The top and bottom numbers are unusually close." } : undefined;
}

export function readTyped(typed: Typed): TypedReading {
  const both = typed.diastolic.trim() ? null : /^(.+)\/(.+)$/.exec(typed.systolic);
  const texts = both ? { ...typed, systolic: both[1], diastolic: both[2] } : typed;
  const reported: Reported = {};
  const unread: string[] = [];
  for (const sign of SIGNS) {
    const text = toAscii(texts[sign]).trim();
    if (/^\d+([.,]\d*)?$/.test(text)) reported[sign] = Number(text.replace(",", "."));
    else if (text) unread.push(`The ${NAMES[sign]} was typed as “${text}”.`);
  }
  return { reported, unread, slip: unread.length > 0 ? { question: unread.join(" ") } : findSlip(reported) };
}
