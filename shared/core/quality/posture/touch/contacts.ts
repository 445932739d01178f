import { type Touch, touchScaleMm } from "../../../recording/touch.ts";
import type { Span } from "../../../signal/spans.ts";
import { median } from "../../../signal/statistics.ts";

/** Set by hand on the evemu recordings of real touchscreens, and on simulated sessions. */
const PARAMETERS = {
  /** Twice Android's long press, for a slow finger. A resting arm's contacts last far longer. */
  tapSeconds: 1,
  /** A fingertip rolls and skids by less than its own width. */
  tapTravelMm: 8,
  /** With fewer positions than this, a slide cannot be told from a glitch or a lost `up`. */
  fewestPositionsOfSlide: 5,
  /** Screens report only changes, so a contact with few positions this close together is simply at rest. */
  restingTravelMm: 1,
  /** A position out of line with both neighbours, and held for less than this, is a glitch. */
  glitchSeconds: 0.05,
  /** Skin speeds up and slows down. One step this long, and this many times its neighbours, is an id changing hands. */
  leapMm: 15,
  leapRatio: 5,
  /** A motionless arm may send nothing after touching down. Too short for the last `up` to count as lifting the arm. */
  afterLastEventSeconds: 0.5,
} as const;

/** In millimetres, held until the next position. */
export interface TouchPosition {
  time: number;
  x: number;
  y: number;
}

/** One patch of skin from touching down to leaving: the paper's "touch event". `end` is Infinity if it never left. */
export interface Contact extends Span {
  positions: TouchPosition[];
  /** Whether it ended by leaving the screen, as against being cancelled or lost. */
  lifted: boolean;
}

export function followContacts(touch: Touch): Contact[] {
  const scale = touchScaleMm(touch);
  const contacts: Contact[] = [];
  const open = new Map<number, Contact>();
  for (const { time, contact: id, phase, x, y } of touch.events.toSorted((a, b) => a.time - b.time)) {
    let contact = open.get(id);
    if (contact && phase !== "move") {
      contact.end = time;
      contact.lifted = phase === "up";
      open.delete(id);
      contact = undefined;
    }
    // Some drivers give no true position with the end of a contact.
    if (phase === "up" || phase === "cancel") continue;
    if (!contact) {
      contact = { start: time, end: Number.POSITIVE_INFINITY, positions: [], lifted: false };
      open.set(id, contact);
      contacts.push(contact);
    }
    contact.positions.push({ time, x: x * scale.x, y: y * scale.y });
  }
  return contacts;
}

/** Gives an end to a span that has none, as when the time of measuring is not known. */
export function boundByEvents(touch: Touch, span: Span): Span {
  if (Number.isFinite(span.end)) return span;
  const lastTime = touch.events.reduce((latest, { time }) => Math.max(latest, time), span.start);
  return { start: span.start, end: lastTime + PARAMETERS.afterLastEventSeconds };
}

export function rangeMm(positions: readonly TouchPosition[], axis: "x" | "y"): number {
  let lowest = Number.POSITIVE_INFINITY;
  let highest = Number.NEGATIVE_INFINITY;
  for (const position of positions) {
    lowest = Math.min(lowest, position[axis]);
    highest = Math.max(highest, position[axis]);
  }
  return highest - lowest;
}

export function travelMm(positions: readonly TouchPosition[]): number {
  return Math.hypot(rangeMm(positions, "x"), rangeMm(positions, "y"));
}

function removeGlitches(positions: readonly TouchPosition[]): TouchPosition[] {
  return positions.map((position, index) => {
    const [before, after] = [positions[index - 1], positions[index + 1]];
    if (!before || !after || after.time - position.time >= PARAMETERS.glitchSeconds) return position;
    return {
      time: position.time,
      x: median([before.x, position.x, after.x]),
      y: median([before.y, position.y, after.y]),
    };
  });
}

function splitAtLeaps(contact: Contact): Contact[] {
  const positions = removeGlitches(contact.positions);
  const stepMm = (index: number): number => {
    const [from, to] = [positions[index - 1], positions[index]];
    return from && to ? Math.hypot(to.x - from.x, to.y - from.y) : 0;
  };
  const isLeap = (index: number): boolean =>
    stepMm(index) > Math.max(PARAMETERS.leapMm, PARAMETERS.leapRatio * Math.max(stepMm(index - 1), stepMm(index + 1)));
  const firsts = [...positions.keys()].filter((index) => index === 0 || isLeap(index));
  return firsts.map((first, part) => ({
    start: positions[first].time,
    end: positions[firsts[part + 1]]?.time ?? contact.end,
    positions: positions.slice(first, firsts[part + 1]),
    lifted: contact.lifted && part === firsts.length - 1,
  }));
}

function isTap({ start, end, positions }: Contact): boolean {
  return end - start <= PARAMETERS.tapSeconds && travelMm(positions) <= PARAMETERS.tapTravelMm;
}

function isTooSparse({ positions }: Contact): boolean {
  return positions.length < PARAMETERS.fewestPositionsOfSlide && travelMm(positions) > PARAMETERS.restingTravelMm;
}

/** A contact that was already down starts from the position that it held as the span began. */
function clip(contact: Contact, span: Span): Contact {
  const start = Math.max(contact.start, span.start);
  const end = Math.min(contact.end, span.end);
  const { positions } = contact;
  const held = positions.findLast(({ time }) => time <= start) ?? positions[0];
  const later = positions.filter(({ time }) => time > start && time <= end);
  return { ...contact, start, end, positions: [{ ...held, time: start }, ...later] };
}

/** The parts of contacts that say something of the arm during a span: no taps, and none too sparse to believe. */
export function contactsDuring(contacts: readonly Contact[], span: Span): Contact[] {
  return contacts
    .flatMap(splitAtLeaps)
    .filter((contact) => Math.min(contact.end, span.end) > Math.max(contact.start, span.start) && !isTap(contact))
    .map((contact) => clip(contact, span))
    .filter((contact) => !isTooSparse(contact));
}
