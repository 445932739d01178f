import { RecordingError } from "../../recording/errors.ts";
import { foldKey } from "../../recording/spelling.ts";
import { quote } from "../csv/quote.ts";

/** Optional fields that change what the samples mean, and the other words that people use for them. */
const LOOKALIKES = {
  offsetSeconds: /^(start|time|t)?(of+set|delay|shift)|^(start|t0)(time|at)?(s|secs?|seconds|ms)?$/,
  scale: /^scal|^(gain|factor|multiplier|slope|lsb)$|per(count|unit|lsb|bit)$/,
  zero: /^zero|^(baseline|bias|intercept|adczero)$/,
  clock: /^clock(name|id)$/,
  missing: /^(missing|nodata|invalid|fill)value$/,
};

/** True if one letter added, dropped or changed, or two swapped, turns one word into the other. */
function isOneSlipApart(left: string, right: string): boolean {
  let same = 0;
  while (same < left.length && left[same] === right[same]) same++;
  const [a, b] = [left.slice(same), right.slice(same)];
  const swapped = a[0] === b[1] && a[1] === b[0] && a.slice(2) === b.slice(2);
  return swapped || a.slice(1) === b || a === b.slice(1) || a.slice(1) === b.slice(1);
}

/** Unknown fields are ignored, but not one that seems meant as a field that is absent: the samples would be misread. */
export function refuseMisspelt(channel: Record<string, unknown>, known: readonly string[], what: string): void {
  for (const key of Object.keys(channel).filter((name) => !known.includes(name))) {
    const folded = foldKey(key);
    for (const [field, lookalike] of Object.entries(LOOKALIKES))
      if (channel[field] === undefined && (lookalike.test(folded) || isOneSlipApart(folded, foldKey(field))))
        throw new RecordingError(
          `${what} has the unknown field ${quote(key)}. Did you mean "${field}"? Samples are (value - zero) * scale, and start offsetSeconds into the recording. If it means something else, give "${field}" too.`,
        );
  }
}
