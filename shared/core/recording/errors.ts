import type { Reported } from "./recording.ts";

const LONGEST_MESSAGE = 600;

/** A file that cannot be read as a recording. The message names the cause; trying again cannot help. */
export class RecordingError extends Error {
  override readonly name = "RecordingError";
  /** The device's own reading, where that much was legible, so that an extreme value is not lost with the file. */
  reported?: Reported;
  /** Likewise the symptoms. */
  symptoms?: string[];

  /** Messages quote the file, and are stored and shown: they are kept short and on one line. */
  constructor(message: string, options?: ErrorOptions) {
    super(message.slice(0, LONGEST_MESSAGE).replace(/\p{Cc}+/gu, " "), options);
  }
}
