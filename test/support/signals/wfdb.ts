import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { readWfdbAnnotations } from "../../../shared/core/formats/wfdb/annotations.ts";
import { parseWfdbHeader } from "../../../shared/core/formats/wfdb/header.ts";
import { readWfdb } from "../../../shared/core/formats/wfdb/record.ts";

/** Every signal of a record in physical units, with NaN for missing samples. `rateHz` is the first signal's. */
export function loadWfdb(record) {
  const { signals } = readWfdb(readFileSync(`${record}.hea`), (name) => readFileSync(join(dirname(record), name)));
  return {
    rateHz: signals[0].rateHz,
    signals: signals.map((signal) => signal.read()),
    names: signals.map(({ name }) => name),
  };
}

/** The reference beats of a record, in seconds. */
export function loadBeatAnnotations(record) {
  const { frameRateHz } = parseWfdbHeader(readFileSync(`${record}.hea`));
  return readWfdbAnnotations(readFileSync(`${record}.atr`), frameRateHz)
    .filter(({ beat }) => beat)
    .map(({ time, symbol }) => ({ time, symbol }));
}
