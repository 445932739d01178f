import type { Recording } from "../../shared/core/recording/recording.ts";
import { createRandom } from "../../shared/core/signal/random.ts";
import { type ChestSimulation, simulateChest } from "../../shared/simulate/chest/chest.ts";
import { type CuffSimulation, simulateCuff } from "../../shared/simulate/cuff/cuff.ts";
import type { ShownValues } from "./bluetooth.ts";

/** One measurement of a story: a recording, simulated only when it has to be uploaded, or a monitor's bare numbers. */
export type Visit = { daysAgo: number } & ({ simulate(): Recording } | { shown: ShownValues; symptoms?: string[] });

export interface Story {
  name: string;
  device: string;
  /** What it is there to show. */
  lesson: string;
  /** Oldest first. */
  visits: Visit[];
}

type Pressures = [systolic: number, diastolic: number];

/** From one reading to the next. Half of what is usual at home, so that so few readings tell their story plainly. */
const SCATTER = { systolicMmHg: 4, diastolicMmHg: 2.5, pulse: 3 };
const CUFF_RATE_HZ = 50;
const PUMPED_ABOVE_MMHG = 15;
const CHEST = { durationSeconds: 40, taskShare: 0.15, axes: 1, pulse: 64, rToMitralMs: 46, rToAorticMs: 372 };

interface CuffDay extends Omit<CuffSimulation, "seed"> {
  /** What the monitor shows, where that is not the truth. */
  misread?: Pressures;
}

function cuffVisits(storySeed: number, days: number[], [systolic, diastolic]: Pressures, day: CuffDay = {}): Visit[] {
  const simulate = (seed: number): Recording => {
    const random = createRandom(seed);
    const { misread, pulse = 68, ...simulation } = day;
    const { recording, truth } = simulateCuff({
      seed,
      systolic: Math.round(random.normal(systolic, SCATTER.systolicMmHg)),
      diastolic: Math.round(random.normal(diastolic, SCATTER.diastolicMmHg)),
      pulse: random.normal(pulse, SCATTER.pulse),
      rateHz: CUFF_RATE_HZ,
      topMmHg: misread && misread[0] + PUMPED_ABOVE_MMHG,
      ...simulation,
    });
    const shown = misread ?? [truth.systolic, truth.diastolic];
    return { ...recording, reported: { systolic: shown[0], diastolic: shown[1], pulse: Math.round(truth.pulse) } };
  };
  return days.map((daysAgo) => ({ daysAgo, simulate: () => simulate(100 * storySeed + daysAgo) }));
}

function chestVisit(daysAgo: number, task: "still" | "cough", episodes?: ChestSimulation["episodes"]): Visit {
  return { daysAgo, simulate: () => simulateChest({ ...CHEST, seed: 600 + daysAgo, task, episodes }).recording };
}

function numbersVisits(
  days: number[],
  [systolic, diastolic]: Pressures,
  more: { moved?: boolean; symptoms?: string[] } = {},
): Visit[] {
  return days.map((daysAgo) => {
    const { normal } = createRandom(700 + systolic + daysAgo);
    const draw = (mean: number, scatter: number): number => Math.round(normal(mean, daysAgo > 0 ? scatter : 0));
    const pressures = {
      systolic: draw(systolic, SCATTER.systolicMmHg),
      diastolic: draw(diastolic, SCATTER.diastolicMmHg),
    };
    return {
      daysAgo,
      shown: { ...pressures, pulse: draw(72, SCATTER.pulse), moved: more.moved },
      symptoms: more.symptoms,
    };
  });
}

function story(name: string, device: string, lesson: string, ...visits: Visit[][]): Story {
  const inOrder = visits.flat().sort((left, right) => right.daysAgo - left.daysAgo);
  return { name: `Demo: ${name}`, device: `Simulated ${device}`, lesson, visits: inOrder };
}

/** Days ago, from the first down to the last. */
function daily(first: number, last: number): number[] {
  return Array.from({ length: first - last + 1 }, (_, at) => first - at);
}

/** No gap is over two days, or it would be an alert of its own. */
export const STORIES: Story[] = [
  story(
    "steady",
    "cuff",
    "Steady readings raise nothing.",
    cuffVisits(1, [...daily(19, 16), ...daily(14, 11), ...daily(9, 7), 5, 3, 2, 0], [121, 76]),
  ),
  story(
    "moving arm",
    "cuff",
    "Movement made the monitor read high. Those readings were discarded, and raised no false alert.",
    cuffVisits(2, [14, 12, 9, 7, 4, 2], [124, 78]),
    cuffVisits(2, [10], [124, 78], { task: "move-arm", misread: [163, 104] }),
    cuffVisits(2, [5], [124, 78], { task: "adjust-cuff", misread: [158, 99] }),
    cuffVisits(2, [0], [124, 78], { task: "move-arm", misread: [172, 109] }),
  ),
  story(
    "severe reading",
    "cuff",
    "The signal was clean, so the severe reading is genuine and its alert is urgent.",
    cuffVisits(3, [14, 12, 10, 8, 6, 4, 2], [133, 83]),
    cuffVisits(3, [0], [196, 124], { pulse: 84 }),
  ),
  story(
    "lasting rise",
    "cuff",
    "No single reading is alarming, but the level has left the patient's own baseline.",
    cuffVisits(4, daily(20, 5), [119, 74]),
    cuffVisits(4, daily(4, 0), [141, 88]),
  ),
  story(
    "atrial fibrillation",
    "cuff",
    "An irregular pulse is not mistaken for movement: the readings count, and the rhythm is reported.",
    cuffVisits(5, [13, 11, 9, 7, 5, 3], [127, 79]),
    cuffVisits(5, [1, 0], [127, 79], { fibrillating: true, pulse: 92 }),
  ),
  story(
    "chest patch",
    "chest patch",
    "Beats spoilt by coughs are left out, and the heart sounds are timed from the rest.",
    [chestVisit(4, "still"), chestVisit(2, "still"), chestVisit(0, "cough")],
  ),
  story(
    "dangerous rhythm",
    "chest patch",
    "The heart pauses for several seconds. That is urgent whatever the verdict, and the alert opens on the stretch.",
    [chestVisit(1, "still"), chestVisit(0, "still", [{ kind: "pause", start: 20, end: 26 }])],
  ),
  story(
    "flagged reading",
    "Bluetooth monitor",
    "The monitor felt movement, so 198/118 is doubted. The patient is asked for a retake, and the team is told in an hour without one.",
    numbersVisits([6, 4, 2], [128, 80]),
    numbersVisits([0], [198, 118], { moved: true }),
  ),
  story(
    "chest pain",
    "Bluetooth monitor",
    "176/112 is under the urgent limit, but chest pain is urgent at any pressure.",
    numbersVisits([6, 4, 2], [132, 82]),
    numbersVisits([0], [176, 112], { symptoms: ["chest-pain"] }),
  ),
];
