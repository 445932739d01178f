import type { Channel, Recording } from "../../core/recording/recording.ts";
import { createRandom, type Random } from "../../core/signal/random.ts";
import { interpolateAt } from "../../core/signal/resample.ts";
import { joinSpans, type Span } from "../../core/signal/spans.ts";
import { simulateEcg } from "../ecg.ts";
import { ARM_MOVEMENTS, type ArmMovement, simulatePosture } from "../posture/posture.ts";
import { ARTERY_WALLS, simulateArtery } from "./artery.ts";
import { BREATHING, type HeartRhythm, planBeats } from "./heart.ts";
import { type CuffPlan, type CuffProfile, planCuff } from "./profile.ts";
import { simulateAccelerometer, simulateMicrophone } from "./sensors.ts";
import { MOVEMENT_RATE_HZ, type MovingTask, simulateMovement, TAMURA_TASKS } from "./tasks.ts";
import { createTremor } from "./tremor.ts";

/** Tamura's seven tasks, Koo's vehicle, and Murthy's five movements of a forearm on a tablet. */
export const CUFF_TASKS = [...TAMURA_TASKS, "vehicle", ...ARM_MOVEMENTS] as const;

export type CuffTask = (typeof CUFF_TASKS)[number];

/** From the R peak to the foot of the pulse in the upper arm. */
const TRANSIT_SECONDS = 0.16;
const ECG_HZ = 250;

export interface CuffSimulation extends HeartRhythm {
  seed: number;
  /** 122/78 by default. */
  systolic?: number;
  diastolic?: number;
  /** The model of the artery's wall: `exponential` by default. */
  artery?: keyof typeof ARTERY_WALLS;
  /** 1 by default, and about 2 for an old, stiff artery. */
  stiffness?: number;
  /** Deep breaths move the pressures, and bring sinus arrhythmia. */
  breathing?: keyof typeof BREATHING;
  /** A resting tremor from start to end, at 5 Hz by default. */
  tremorMmHg?: number;
  tremorHz?: number;
  task?: CuffTask;
  /** When the task is done. By default over most of the decisive pulses and once more at random; in a vehicle, always. */
  movements?: readonly Span[];
  profile?: CuffProfile;
  /** By default the cuff sweeps from 35 mmHg above systolic to 25 under diastolic, at 3 mmHg a second. */
  topMmHg?: number;
  bottomMmHg?: number;
  mmHgPerSecond?: number;
  /** The height of the tallest pulses: 1.5 to 3.5 mmHg by default. */
  pulseMmHg?: number;
  rateHz?: number;
  noiseMmHg?: number;
  humMmHg?: number;
  humHz?: number;
  /** Samples are rounded to this, as by a monitor that sends whole mmHg. */
  resolutionMmHg?: number;
  /** The share of its pressure that the cuff loses at once when the valve opens wide. */
  dumpStepShare?: number;
  /** What is recorded beside the cuff. Murthy's movements always bring the tablet. */
  sensors?: readonly ("accelerometer" | "korotkoff" | "ecg" | "tablet")[];
}

export interface SimulatedCuff {
  recording: Recording;
  truth: {
    systolic: number;
    diastolic: number;
    /** The mean rate between systolic and diastolic. */
    pulse: number;
    measuring: Span;
    /** When each pulse's foot reached the arm. */
    beatsSeconds: number[];
    movements: readonly Span[];
    /** What movement added to each sample of the cuff. */
    motionMmHg: Float64Array;
  };
}

const isOnTablet = (task: CuffTask): task is ArmMovement => (ARM_MOVEMENTS as readonly string[]).includes(task);

function chooseMovements(task: CuffTask, { measuring }: CuffPlan, decisive: Span, random: Random): Span[] {
  if (task === "still") return [];
  if (task === "vehicle") return [measuring];
  const seconds = task === "sudden" ? 0.4 : random.uniform(0.7, 0.85) * (decisive.end - decisive.start);
  const start = random.uniform(decisive.start, decisive.end - seconds);
  const other = random.uniform(measuring.start + 1, measuring.end - 4);
  const main = { start, end: start + seconds };
  return isOnTablet(task) ? [main] : joinSpans([main, { start: other, end: other + random.uniform(1.5, 3) }], 1);
}

/** A cuff on an arm with known pressures. One seed always gives one recording. */
export function simulateCuff(simulation: CuffSimulation): SimulatedCuff {
  const { seed, systolic = 122, diastolic = 78, pulse = 68, task = "still", sensors = [] } = simulation;
  const {
    profile = "deflation",
    topMmHg = systolic + 35,
    bottomMmHg = Math.max(15, diastolic - 25),
    mmHgPerSecond = 3,
  } = simulation;
  const { rateHz = 100, noiseMmHg = 0.03, humMmHg = 0, humHz = 50, resolutionMmHg, dumpStepShare } = simulation;
  const breathing = BREATHING[simulation.breathing ?? "quiet"];
  if (!(systolic > diastolic && topMmHg > bottomMmHg && Math.min(pulse, mmHgPerSecond, rateHz) > 0)) {
    throw new RangeError(
      "A simulated cuff needs systolic above diastolic, its top above its bottom, and rates above 0",
    );
  }
  const random = createRandom(seed);
  const plan = planCuff({ profile, topMmHg, bottomMmHg, mmHgPerSecond, dumpStepShare });
  const { durationSeconds, measuring } = plan;
  const length = Math.floor(durationSeconds * rateHz);
  const heartbeats = planBeats({ ...simulation, pulse }, breathing, durationSeconds, random);
  const { beats } = heartbeats;
  const artery = simulateArtery({ systolic, diastolic }, heartbeats, breathing, { length, rateHz }, random);
  const volume = ARTERY_WALLS[simulation.artery ?? "exponential"](random, simulation.stiffness ?? 1);
  const swing = (cuffMmHg: number): number => volume(systolic - cuffMmHg) - volume(diastolic - cuffMmHg);
  const tallest = Math.max(
    ...[0.1, 0.2, 0.3, 0.4, 0.5].map((share) => swing(diastolic + share * (systolic - diastolic))),
  );
  const gain = (simulation.pulseMmHg ?? random.uniform(1.5, 3.5)) / tallest;

  const [start, end] = [plan.secondsAt(systolic), plan.secondsAt(diastolic)].sort((a, b) => a - b);
  const movements =
    task === "still" ? [] : (simulation.movements ?? chooseMovements(task, plan, { start, end }, random));
  const moving: MovingTask | undefined = task === "still" || isOnTablet(task) ? undefined : task;
  const movement = simulateMovement(moving, movements, durationSeconds, createRandom(seed + 1));
  const { tremorMmHg, tremorHz = 5 } = simulation;
  const tremor = tremorMmHg ? createTremor(tremorMmHg, tremorHz, createRandom(seed + 2)) : () => 0;
  const motionMmHg = artery.map(
    (_, index) => interpolateAt(movement.pressureMmHg, (index * MOVEMENT_RATE_HZ) / rateHz) + tremor(index / rateHz),
  );
  const openings: number[] = [];
  const samples = artery.map((arterial, index) => {
    const time = index / rateHz;
    const cuff =
      plan.pressureAt(time) + motionMmHg[index] + breathing.cuffMmHg * Math.sin(2 * Math.PI * breathing.rateHz * time);
    if (
      arterial > cuff &&
      artery[index - 1] <= cuff &&
      time - (openings.at(-1) ?? 0) > 0.3 &&
      arterial > artery[index - 1] + 40 / rateHz
    )
      openings.push(time);
    const pulsation = gain * (volume(arterial - cuff) - volume(diastolic - cuff));
    const sensed = cuff + pulsation + random.normal(0, noiseMmHg) + humMmHg * Math.sin(2 * Math.PI * humHz * time);
    return resolutionMmHg ? resolutionMmHg * Math.round(sensed / resolutionMmHg) : sensed;
  });

  const channels: Channel[] = [{ type: "cuff", unit: "mmHg", rateHz, samples }];
  if (sensors.includes("accelerometer")) channels.push(...simulateAccelerometer(movement, random));
  if (sensors.includes("korotkoff")) channels.push(simulateMicrophone(openings, movement, random));
  if (sensors.includes("ecg")) {
    const rPeaksSeconds = beats.map((beat) => beat - TRANSIT_SECONDS).filter((time) => time > 0);
    channels.push({
      type: "ecg",
      unit: "mV",
      rateHz: ECG_HZ,
      samples: simulateEcg({ seed, rPeaksSeconds, durationSeconds, rateHz: ECG_HZ }),
    });
  }
  const tablet =
    isOnTablet(task) || sensors.includes("tablet")
      ? simulatePosture({ seed, durationSeconds, ...(isOnTablet(task) && { movement: task, during: movements[0] }) })
          .recording
      : undefined;
  const decisive = beats.filter((beat, index) => beats[index + 1] >= start && beat <= end);
  return {
    recording: { ...tablet, kind: "blood-pressure", channels: [...channels, ...(tablet?.channels ?? [])] },
    truth: {
      systolic,
      diastolic,
      pulse: decisive.length > 1 ? (60 * (decisive.length - 1)) / (decisive[decisive.length - 1] - decisive[0]) : pulse,
      measuring,
      beatsSeconds: beats.filter((beat) => beat >= 0),
      movements,
      motionMmHg,
    },
  };
}
