import { addStress, annotatedNames, loadAnnotated, loadNoiseAlone } from "../support/signals/ecg-data.ts";
import { cutEcg } from "../support/signals/event-data.ts";
import { isHeldOut } from "../support/signals/held-out.ts";

/** For each `mitdb` record that is not held out, four stretches of two minutes with electrode motion, at 12 to -3 dB. */
export function loadStressedForTuning() {
  const noises = loadNoiseAlone("tuning").slice(0, 2);
  return annotatedNames("mitdb")
    .filter((name) => !isHeldOut(name))
    .flatMap((name, record) => {
      const clean = cutEcg(loadAnnotated("mitdb", name), 0, 1140);
      return [12, 6, 0, -3].map((snrDb, level) => {
        const start = 300 + 240 * ((level + record) % 4);
        return cutEcg(addStress(clean, noises[record % 2].samples, snrDb), start, start + 120);
      });
    });
}
