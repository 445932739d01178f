import type { Recording } from "../../recording/recording.ts";
import type { Result } from "../result.ts";

/** Names whatever came with the device's reading and was not used. The verdict stays as it is. */
export function noteUnreadFields(result: Result): Result {
  const { unread = [] } = result.reported ?? {};
  if (unread.length === 0) return result;
  const note = {
    code: "unread-field",
    message: `These came with the reading and were not used: ${unread.join(", ")}.`,
    advice: "Ask your care team to check how the monitor is set up.",
  };
  return { ...result, reasons: [...result.reasons, note] };
}

/** Says that a file ended early. The verdict stays as it is, and speaks of the part that came. */
export function noteCutShort(result: Result, { cutShort }: Recording): Result {
  if (!cutShort) return result;
  const note = {
    code: "file-cut-short",
    message: cutShort,
    advice: "If the device still holds the recording, send it again.",
  };
  return { ...result, reasons: [...result.reasons, note] };
}
