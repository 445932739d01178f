import { RecordingError } from "../../recording/errors.ts";
import { asciiAt, viewOf } from "../bytes/binary.ts";

export interface WfdbAnnotation {
  /** Seconds from the record's start. */
  time: number;
  symbol: string;
  beat: boolean;
  note?: string;
}

/** Each code's symbol, at its number in WFDB's ecgcodes.h. */
const SYMBOLS = ' NLRaVFJASEj/Q~ | sT*D"=pB^t+u?![]en@xf()r';
const BEAT_SYMBOLS = "NLRBAaJSVrFejnE/fQ?";
const SKIP = 59;
const NOTE = 63;

/** Reads an annotation file in the MIT format, such as `100.atr`. `rateHz` is the record's frame rate. */
export function readWfdbAnnotations(bytes: Uint8Array, rateHz: number): WfdbAnnotation[] {
  const view = viewOf(bytes);
  const annotations: WfdbAnnotation[] = [];
  let ticksPerSecond = rateHz;
  let ticks = 0;
  let at = 0;
  const take = (length: number): number => {
    if (at + length > bytes.length)
      throw new RecordingError(`The annotation file is truncated: it ends at byte ${bytes.length}, with no end mark.`);
    at += length;
    return at - length;
  };
  const word = (): number => view.getUint16(take(2), true);
  for (let next = word(); next !== 0; next = word()) {
    const [code, value] = [next >> 10, next & 0x3ff];
    if (code === SKIP) ticks += (word() << 16) | word();
    else if (code === NOTE) {
      const note = asciiAt(bytes, take(value + (value & 1)), value).split("\0")[0];
      const resolution = Number(/^## time resolution: (\d+(\.\d+)?)$/.exec(note)?.[1]);
      if (resolution > 0) {
        ticksPerSecond = resolution;
        annotations.pop();
      } else if (annotations.length > 0) annotations[annotations.length - 1].note = note;
    } else if (code < SKIP) {
      ticks += value;
      const symbol = SYMBOLS[code]?.trim() || `[${code}]`;
      if (code > 0) annotations.push({ time: ticks / ticksPerSecond, symbol, beat: BEAT_SYMBOLS.includes(symbol) });
    }
  }
  return annotations;
}
