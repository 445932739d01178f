import type { Recording } from "../../core/recording/recording.ts";
import { createRandom, type Random } from "../../core/signal/random.ts";
import type { Span } from "../../core/signal/spans.ts";
import { clamp } from "../../core/signal/statistics.ts";
import { createSubject, type Displacement, simulateTouch } from "./screen.ts";
import { simulateTablet, type TabletSupport } from "./tablet.ts";

/** Murthy and Kotz's five, in their order. */
export const ARM_MOVEMENTS = ["slide-x", "slide-y", "slide-both", "sudden", "gradual"] as const;

export type ArmMovement = (typeof ARM_MOVEMENTS)[number];

export interface PostureSimulation {
  seed: number;
  /** Seeds the person and their tablet, which stay the same from session to session. `seed` by default. */
  subject?: number;
  movement?: ArmMovement | "still";
  /** When the arm moves. By default 5 to 10 s at a random time, or under a second for `sudden`. */
  during?: Span;
  /** How far it moves. By default the subject's idea of "slightly". */
  distanceMm?: number;
  support?: TabletSupport;
  durationSeconds?: number;
}

export interface SimulatedPosture {
  /** `touch` and three tablet axes, to be merged with a cuff's recording. */
  recording: Recording & Required<Pick<Recording, "touch">>;
  truth: { movement: ArmMovement | "still"; during?: Span; distanceMm: number; support: TabletSupport };
}

function chooseSpan(movement: ArmMovement, durationSeconds: number, random: Random): Span {
  const wanted = movement === "sudden" ? random.uniform(0.15, 0.6) : random.uniform(5, 10);
  const seconds = Math.min(wanted, 0.8 * durationSeconds);
  const start = random.uniform(0.1 * durationSeconds, 0.9 * durationSeconds - seconds);
  return { start, end: start + seconds };
}

/** Slides go to and fro. The other two go from one point to another with least jerk, as a reaching arm does. */
function planPath(
  movement: ArmMovement,
  during: Span,
  distanceMm: number,
  random: Random,
): (time: number) => Displacement {
  const turns = { "slide-x": 0, "slide-y": 0.25, "slide-both": random.uniform() < 0.5 ? 0.125 : -0.125 };
  const oneWay = movement === "sudden" || movement === "gradual";
  const heading = 2 * Math.PI * (oneWay ? random.uniform() : turns[movement] + random.normal(0, 0.02));
  const reach = random.uniform() < 0.5 ? distanceMm : -distanceMm;
  const strokes = Math.floor(random.uniform(2, 9));
  return (time) => {
    const t = clamp((time - during.start) / (during.end - during.start), 0, 1);
    const share = oneWay ? t * t * t * (10 - 15 * t + 6 * t * t) : (1 - Math.cos(Math.PI * strokes * t)) / 2;
    return { x: reach * share * Math.cos(heading), y: reach * share * Math.sin(heading) };
  };
}

/** One session of a forearm on a tablet. The paper gives no distances or noise levels: all are assumptions. */
export function simulatePosture(simulation: PostureSimulation): SimulatedPosture {
  const { seed, movement = "still", support = "table", durationSeconds = 30 } = simulation;
  const subject = createSubject(simulation.subject ?? seed);
  const random = createRandom(seed);
  const truth: SimulatedPosture["truth"] = { movement, distanceMm: 0, support };
  let path = (_time: number): Displacement => ({ x: 0, y: 0 });
  if (movement !== "still") {
    truth.during = simulation.during ?? chooseSpan(movement, durationSeconds, random);
    truth.distanceMm = simulation.distanceMm ?? subject.gestureMm * Math.exp(random.normal(0, 0.45));
    path = planPath(movement, truth.during, truth.distanceMm, random);
  }
  const touch = simulateTouch(subject, path, durationSeconds, random);
  const channels = simulateTablet(support, durationSeconds, random);
  return { recording: { kind: "blood-pressure", channels, touch }, truth };
}

/** The paper's protocol: each subject gives five still sessions and one of each movement. */
export function* simulateStudy(seed: number, subjects: number): Generator<SimulatedPosture> {
  const random = createRandom(seed);
  const nextSeed = (): number => Math.floor(random.uniform(0, 2 ** 32));
  for (let count = 0; count < subjects; count++) {
    const subject = nextSeed();
    for (const movement of ARM_MOVEMENTS) {
      yield simulatePosture({ seed: nextSeed(), subject });
      yield simulatePosture({ seed: nextSeed(), subject, movement });
    }
  }
}
