import { readdirSync, readFileSync } from "node:fs";
import { dataPath } from "../data.ts";
import { loadWfdb } from "./wfdb.ts";

function loadEcg(set, name) {
  const { rateHz, signals } = loadWfdb(dataPath("cardiac", set, name));
  return { name, rateHz, samples: signals[0] };
}

/** The `cinc2015` alarms. `window` is the 16 s before the alarm, in which the experts' judgement applies. */
export function loadAlarms(isWanted = () => true) {
  const [, ...rows] = readFileSync(dataPath("cardiac", "cinc2015", "labels.csv"), "utf8")
    .trim()
    .split(/\r?\n/)
    .map((line) => line.split(","));
  return rows
    .filter(([name]) => isWanted(name))
    .map(([name, alarm, isTrue, , seconds]) => ({
      ...loadEcg("cinc2015", name),
      alarm,
      isTrue: isTrue === "1",
      window: { start: seconds - 16, end: Number(seconds) },
    }));
}

/** The `cudb` records, each of which holds ventricular tachycardia, flutter or fibrillation. */
export function loadTachyarrhythmias(isWanted = () => true) {
  return readdirSync(dataPath("cardiac", "cudb"))
    .flatMap((file) => (file.endsWith(".hea") ? file.slice(0, -4) : []))
    .filter(isWanted)
    .map((name) => loadEcg("cudb", name));
}

/** The part of an ECG between two times, with any beat labels that fall in it. */
export function cutEcg({ samples, rateHz, labels = [], ...rest }, start, end) {
  return {
    ...rest,
    rateHz,
    samples: samples.slice(Math.round(start * rateHz), Math.round(end * rateHz)),
    labels: labels.flatMap(({ time, symbol }) => (time >= start && time < end ? { time: time - start, symbol } : [])),
  };
}

export function cutIntoPieces(record, seconds) {
  const length = Math.floor(record.samples.length / record.rateHz / seconds);
  return Array.from({ length }, (_, piece) => cutEcg(record, piece * seconds, (piece + 1) * seconds));
}

/** Each `count` successive beats at over 100 a minute that cardiologists labelled ventricular or fused. */
export function listLabelledRuns(labels, count) {
  return labels.slice(count - 1).flatMap(({ time: end }, first) => {
    const start = labels[first].time;
    const isRun = labels.slice(first, first + count).every(({ symbol }) => "VF".includes(symbol));
    return isRun && end - start < 0.6 * (count - 1) ? { start, end } : [];
  });
}

/** The kinds of event that answer each alarm. */
export const FITTING_KINDS = {
  Asystole: ["pause"],
  Bradycardia: ["slow", "pause"],
  Tachycardia: ["fast", "ventricular-run"],
  Ventricular_Tachycardia: ["ventricular-run", "fibrillation"],
  Ventricular_Flutter_Fib: ["fibrillation", "ventricular-run"],
};
