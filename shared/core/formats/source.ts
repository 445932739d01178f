import { RecordingError } from "../recording/errors.ts";
import type { Hints } from "../recording/hints.ts";
import type { ChannelType, Kind, Reported } from "../recording/recording.ts";
import type { Touch } from "../recording/touch.ts";

/** One signal of a file, in the file's own words. Whatever the file does not say is left out. */
export interface FileSignal {
  /** Empty where the file gives none. May end in a unit. */
  name: string;
  /** Set by a format that states roles and timing in full. No hint then changes either. */
  type?: ChannelType;
  unit?: string;
  rateHz?: number;
  offsetSeconds?: number;
  clock?: string;
  /** Set where the writer gave it no range, as some mark an input that is not connected. It serves where nothing better does. */
  isRangeless?: boolean;
  /** How many samples `read` gives, so that limits are checked before anything is allocated. */
  length: number;
  /** Decodes the samples, with NaN for missing ones. Signals that no channel uses are never decoded. */
  read(): Float64Array;
}

/** What a format's reader finds in a file, before the hints fill what it leaves out. */
export interface Source {
  signals: FileSignal[];
  /** One of a table's signals may be its clock. Audio's signals are sounds unless the hints say otherwise. */
  layout?: "table" | "audio";
  /** When it began: with a UTC offset, or as the wall clock showed it. */
  startedAt?: string;
  /** From `describeCut`. */
  cutShort?: string;
  kind?: Kind;
  reported?: Reported;
  symptoms?: string[];
  touch?: Touch;
}

/** A recorder that stops early leaves its header wrong, so a file is read as far as it goes. This says what is missing. */
export function describeCut(stored: number, promised: number | undefined, what: string): string | undefined {
  if (promised === undefined || stored >= promised) return undefined;
  const message = `The file is truncated: it holds ${stored} of the ${promised} ${what} that its header promises.`;
  if (stored === 0) throw new RecordingError(message);
  return message;
}

/** A file format. To add one, write it under `formats/` and list it in `formats.ts`. */
export interface Format {
  /** Decides by content, from the start of the file. */
  matches(bytes: Uint8Array): boolean;
  /** `readInner` reads a file that this one wraps. */
  read(bytes: Uint8Array, hints: Hints, readInner: (bytes: Uint8Array) => Promise<Source>): Source | Promise<Source>;
}
