import { TABLE_LIMITS } from "./limits.ts";

/** In order of preference. A space stands for any run of spaces and tabs. */
export const DELIMITERS = ["\t", ";", "|", ",", " "] as const;

/** A line break as the delimiter makes each line one cell. */
export type Delimiter = (typeof DELIMITERS)[number] | "\n";

const [TAB, LF, CR, SPACE, QUOTE] = [9, 10, 13, 32, 34];

/**
 * A cursor over delimited UTF-8 text. `next` finds where each cell of a row starts and ends, and makes no strings:
 * that is what makes long recordings quick to read.
 */
export class Rows {
  readonly bytes: Buffer;
  readonly starts = new Int32Array(TABLE_LIMITS.columns);
  readonly ends = new Int32Array(TABLE_LIMITS.columns);
  /** The row's cells, and how many are left without the empty ones at its end. */
  count = 0;
  filled = 0;
  /** The row's first byte, and its line number from 1. */
  offset = 0;
  line = 0;
  #nextOffset: number;
  #nextLine: number;
  readonly #delimiter: number;

  constructor(bytes: Buffer, delimiter: Delimiter, from = { offset: 0, line: 1 }) {
    this.bytes = bytes;
    this.#delimiter = delimiter.charCodeAt(0);
    this.#nextOffset = from.offset;
    this.#nextLine = from.line;
  }

  next(): boolean {
    const { bytes, starts, ends } = this;
    const delimiter = this.#delimiter;
    const alternative = delimiter === SPACE ? TAB : delimiter;
    const length = bytes.length;
    let at = this.#nextOffset;
    if (at >= length) return false;
    this.offset = at;
    this.line = this.#nextLine++;
    let count = 0;
    let filled = 0;
    let byte = 0;
    do {
      while (at < length && (bytes[at] === SPACE || (bytes[at] === TAB && delimiter !== TAB))) at++;
      let start = at;
      const closing = at < length && bytes[at] === QUOTE ? this.#closingQuote(at) : -1;
      if (closing >= 0) at = closing;
      for (; at < length; at++) {
        byte = bytes[at];
        if (byte === delimiter || byte === alternative || byte === LF || byte === CR) break;
      }
      if (at >= length) byte = LF;
      let end = at++;
      if (closing >= 0) [start, end] = [start + 1, closing];
      while (end > start && (bytes[end - 1] === SPACE || bytes[end - 1] === TAB)) end--;
      if (count < starts.length) {
        starts[count] = start;
        ends[count] = end;
      }
      count++;
      if (end > start) filled = count;
    } while (byte !== LF && byte !== CR);
    // Text mode on Windows can write a carriage return twice.
    if (byte === CR && bytes[at] === CR && bytes[at + 1] === LF) at++;
    this.#nextOffset = byte === CR && bytes[at] === LF ? at + 1 : at;
    this.count = count;
    this.filled = filled;
    return true;
  }

  /** The line on which the row ends: a later one than `line` where a quoted cell has a line break. */
  get lastLine(): number {
    return this.#nextLine - 1;
  }

  /** Where a quoted cell closes, or -1 if the opening quote is only a character. */
  #closingQuote(opening: number): number {
    const { bytes } = this;
    let breaks = 0;
    for (let at = opening + 1; at < bytes.length; at++) {
      if (bytes[at] === LF) breaks++;
      if (bytes[at] !== QUOTE) continue;
      if (bytes[at + 1] === QUOTE) {
        at++;
        continue;
      }
      let after = at + 1;
      while (bytes[after] === SPACE && this.#delimiter !== SPACE) after++;
      const byte = bytes[after] ?? LF;
      if (byte !== this.#delimiter && byte !== LF && byte !== CR && byte !== TAB) return -1;
      this.#nextLine += breaks;
      return at;
    }
    return -1;
  }

  /** A cell's text, trimmed. Empty past the row's end. */
  text(cell: number): string {
    if (cell >= this.filled || cell >= this.starts.length) return "";
    const text = this.bytes.toString("utf8", this.starts[cell], this.ends[cell]).trim();
    return this.bytes[this.starts[cell] - 1] === QUOTE ? text.replaceAll('""', '"') : text;
  }

  /** Every cell's text, without the empty ones at the row's end. */
  cells(): string[] {
    const { starts, ends, offset } = this;
    const length = Math.min(this.filled, starts.length);
    const end = ends[length - 1] ?? offset;
    const row = this.bytes.toString("utf8", offset, end);
    // With one byte a character and no quotes, one decoding serves every cell.
    const isPlain = row.length === end - offset && !row.includes('"');
    const cells: string[] = [];
    for (let cell = 0; cell < length; cell++)
      cells.push(isPlain ? row.slice(starts[cell] - offset, ends[cell] - offset) : this.text(cell));
    return cells;
  }

  /** True for a row that starts with `#`, `%` or `//`, unless that is a spreadsheet's error value. */
  isComment(): boolean {
    const first = this.filled > 0 && this.ends[0] > this.starts[0] ? this.bytes[this.starts[0]] : 0;
    return (first === 35 || first === 37 || first === 47) && /^(#(?!N\/A$|[A-Z/0]+[!?]$)|%|\/\/)/.test(this.text(0));
  }
}
