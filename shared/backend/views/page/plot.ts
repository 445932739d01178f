import type { CountedReading } from "../../../core/quality/counted-reading.ts";
import type { Result, Verdict } from "../../../core/quality/result.ts";
import type { Waveform } from "../waveform/view.ts";

/** What the recording view needs, in a file written by `analyze --plot`. */
export interface Plot {
  result: Result;
  reading?: CountedReading;
  waveform: Waveform;
  recordedAt?: string;
}

/** One input of `analyze --plot`: its plot, or why it has none. */
export interface PlottedFile {
  file: string;
  verdict?: Verdict;
  /** The `Plot` as JSON, gzipped, in base64. */
  packed?: string;
  error?: string;
}
