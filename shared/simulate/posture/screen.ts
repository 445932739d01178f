import type { Touch, TouchEvent } from "../../core/recording/touch.ts";
import { touchScaleMm } from "../../core/recording/touch.ts";
import { createRandom, type Random } from "../../core/signal/random.ts";
import { roundTo } from "../../core/signal/statistics.ts";

/** In millimetres. */
export interface Displacement {
  x: number;
  y: number;
}

/** A person and the tablet that they use. */
export interface Subject {
  pixelsPerInch: number;
  reportHz: number;
  /** The noise in a contact's position. */
  jitterMm: number;
  /** The screen reports no change smaller than this. */
  deadBandMm: number;
  /** How often the screen loses a contact for a moment. */
  dropoutsPerSecond: number;
  /** How many of the sleeve's five rings touch. */
  rings: number;
  breathingMm: number;
  breathingHz: number;
  tremorMm: number;
  tremorHz: number;
  /** How far the skin creeps as a resting arm settles. */
  creepMm: number;
  /** How far they move when asked to move slightly. */
  gestureMm: number;
}

const RING_SPACING_MM = 30;
const SETTLING_SECONDS = 10;

export function createSubject(seed: number): Subject {
  const random = createRandom(~seed);
  const oneOf = (values: readonly number[]): number => values[Math.floor(random.uniform(0, values.length))];
  const around = (typical: number, spread: number): number => typical * Math.exp(random.normal(0, spread));
  return {
    pixelsPerInch: oneOf([132, 149, 189, 216, 264, 323]),
    reportHz: oneOf([30, 60, 60, 90]),
    jitterMm: around(0.15, 0.5),
    deadBandMm: oneOf([0, 0.2, 0.5]),
    dropoutsPerSecond: random.uniform(0, 0.04),
    rings: oneOf([2, 3, 4, 5, 5]),
    breathingMm: around(0.25, 0.5),
    breathingHz: random.uniform(0.18, 0.35),
    tremorMm: around(0.05, 0.9),
    tremorHz: random.uniform(4, 10),
    creepMm: around(0.7, 0.6),
    gestureMm: around(11, 0.45),
  };
}

/** Where one ring lies over time, before the screen's noise. */
function placeRing(subject: Subject, ring: number, path: (time: number) => Displacement, random: Random): typeof path {
  // The arm pivots a little about the elbow, so rings near it move less.
  const lever = 1 - 0.08 * ring;
  const home = { x: 190 - RING_SPACING_MM * ring + random.normal(0, 3), y: 70 + random.normal(0, 6) };
  const creep = { x: random.normal(0, subject.creepMm), y: random.normal(0, subject.creepMm) };
  const [swayHeading, phase] = [random.uniform(0, Math.PI), random.uniform(0, 2 * Math.PI)];
  return (time) => {
    const moved = path(time);
    const settled = 1 - Math.exp(-time / SETTLING_SECONDS);
    const sway =
      subject.breathingMm * Math.sin(2 * Math.PI * subject.breathingHz * time + phase) +
      subject.tremorMm * Math.sin(2 * Math.PI * subject.tremorHz * time);
    return {
      x: home.x + lever * moved.x + settled * creep.x + sway * Math.cos(swayHeading),
      y: home.y + lever * moved.y + settled * creep.y + sway * Math.sin(swayHeading),
    };
  };
}

/** What the screen reports of a sleeve's rings as the arm follows a path: whole pixels, and only changes. */
export function simulateTouch(
  subject: Subject,
  path: (time: number) => Displacement,
  durationSeconds: number,
  random: Random,
): Touch {
  const { pixelsPerInch, reportHz, jitterMm, deadBandMm } = subject;
  const touch: Touch = { unit: "px", pixelsPerInch, events: [] };
  const pixelMm = touchScaleMm(touch).x;
  for (let contact = 0; contact < subject.rings; contact++) {
    const ringAt = placeRing(subject, contact, path, random);
    let last: TouchEvent | undefined;
    for (let frame = 0; frame <= durationSeconds * reportHz; frame++) {
      const time = roundTo(frame / reportHz, 3);
      if (last && random.uniform() < subject.dropoutsPerSecond / reportHz) {
        touch.events.push({ ...last, time, phase: "up" });
        last = undefined;
        frame += Math.floor(random.uniform(0.05, 0.5) * reportHz);
        continue;
      }
      const place = ringAt(time);
      const x = Math.round(random.normal(place.x, jitterMm) / pixelMm);
      const y = Math.round(random.normal(place.y, jitterMm) / pixelMm);
      if (last && Math.hypot(x - last.x, y - last.y) * pixelMm <= deadBandMm) continue;
      last = { time, contact, phase: last ? "move" : "down", x, y };
      touch.events.push(last);
    }
  }
  touch.events.sort((a, b) => a.time - b.time);
  return touch;
}
