/** What `NumberReader` gives for a cell that is neither a finite number nor a gap. */
export const ILLEGIBLE = Number.POSITIVE_INFINITY;

const [PLUS, COMMA, MINUS, POINT, ZERO] = [43, 44, 45, 46, 48];
/** Up to this many digits, a whole number divided by a power of ten is the nearest double, exactly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const LONGEST_NUMBER = 400;

const GAP = /^(|-+|[–—.?!]|[+-]?nan|n\/?a|#n\/a|#(div\/0|value|ref|num|null)!|#name\?|null|none|nil|missing)$/i;
const WHOLE = /^\d{1,15}$/;
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const GROUPED = /^([+-]?[1-9]\d{0,2}([ ',.])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d+))?$/;
const ONE_GROUP = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

export const isGap = (text: string): boolean => GAP.test(text);

/**
 * Reads numbers with a decimal point or comma. `1,234` may be either a fraction or a thousand: it is read as a
 * fraction, and the reader notes what the file's other numbers prove, for `thousandsMark` to settle afterwards.
 */
export class NumberReader {
  /** By character code: whether a mark was seen where it must be decimal, and where it may not be. */
  readonly #decimal = new Uint8Array(POINT + 1);
  readonly #doubtful = new Uint8Array(POINT + 1);
  readonly #thousands: number;

  constructor(thousandsMark?: string) {
    this.#thousands = thousandsMark?.charCodeAt(0) ?? 0;
  }

  /** The mark that this file uses for thousands, if it has been read as a decimal mark anywhere. */
  thousandsMark(): "," | "." | undefined {
    const groups = (mark: number, other: number): boolean =>
      this.#doubtful[mark] === 1 && this.#decimal[mark] === 0 && this.#decimal[other] === 1;
    if (groups(COMMA, POINT)) return ",";
    return groups(POINT, COMMA) ? "." : undefined;
  }

  /** True while nothing in the file says what a number such as `1,234` means. */
  isUnsettled(): boolean {
    return this.#decimal[COMMA] + this.#decimal[POINT] === 0 && this.#doubtful[COMMA] + this.#doubtful[POINT] > 0;
  }

  /** The number between two offsets, NaN for a gap, or `ILLEGIBLE`. */
  read(bytes: Buffer, start: number, end: number): number {
    if (start === end) return Number.NaN;
    const sign = bytes[start];
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let whole = 0;
    let markAt = -1;
    let at = first;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) whole = whole * 10 + digit;
      else if (markAt < 0 && (bytes[at] === POINT || bytes[at] === COMMA)) markAt = at;
      else break;
    }
    const digits = at - first - (markAt < 0 ? 0 : 1);
    if (at < end || digits === 0 || digits > EXACT_DIGITS)
      return end - start > LONGEST_NUMBER ? ILLEGIBLE : this.parse(bytes.toString("utf8", start, end));
    if (markAt >= 0) {
      const decimals = end - markAt - 1;
      const doubtful = decimals === 3 && digits > 3 && digits <= 6 && bytes[first] !== ZERO;
      (doubtful ? this.#doubtful : this.#decimal)[bytes[markAt]] = 1;
      if (!doubtful || bytes[markAt] !== this.#thousands) whole /= POWERS_OF_TEN[decimals];
    }
    return sign === MINUS ? -whole : whole;
  }

  /** The same for any spelling: exponents, grouped thousands, a typographic minus, full-width digits. */
  parse(cell: string): number {
    if (WHOLE.test(cell)) return Number(cell);
    const text = PLAIN.test(cell) ? cell : cell.normalize("NFKC").replace("−", "-").replaceAll("’", "'").trim();
    if (PLAIN.test(text)) {
      const mark = text.includes(",") ? COMMA : text.includes(".") ? POINT : 0;
      const doubtful = ONE_GROUP.test(text);
      if (mark) (doubtful ? this.#doubtful : this.#decimal)[mark] = 1;
      const value = Number(text.replace(/[.,]/, doubtful && mark === this.#thousands ? "" : "."));
      return Number.isFinite(value) ? value : ILLEGIBLE;
    }
    const grouped = GROUPED.exec(text);
    if (!grouped) return isGap(text) ? Number.NaN : ILLEGIBLE;
    const [, whole, separator, mark = { ",": ".", ".": "," }[separator], fraction = "0"] = grouped;
    if (mark) this.#decimal[mark.charCodeAt(0)] = 1;
    return Number(`${whole.replaceAll(separator, "")}.${fraction}`);
  }
}
