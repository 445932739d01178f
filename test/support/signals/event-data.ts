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
