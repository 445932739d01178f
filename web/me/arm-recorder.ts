/** Records what a tablet feels of a resting forearm (Murthy and Kotz), as the signals of a recording. */

/** All set by hand. */
const RECORDER = {
  rateHz: 25,
  /** Laying the arm down and lifting it off are no part of the measurement. */
  settleSeconds: 4,
  liftSeconds: 2,
  /** No cuff is done sooner, and a contact that ends sooner than `tapSeconds` is a finger. */
  shortestSeconds: 5,
  longestSeconds: 120,
  tapSeconds: 1,
};

const MM_PER_INCH = 25.4;

interface Touch {
  time: number;
  contact: number;
  phase: string;
  x: number;
  y: number;
}

interface Pull {
  time: number;
  axes: (number | null)[];
}

export interface ArmRecorder {
  /** Whether anything touches the screen now. */
  isTouched(): boolean;
  /** The signals while the arm was resting. Undefined if it hardly did. */
  stop(): object | undefined;
}

const round = (value: number): number => Math.round(100 * value) / 100;

/** From when the arm had settled until just before it last left. */
function findRest(touches: Touch[]): { start: number; end: number } {
  const downAt = new Map<number, number>();
  let [first, last] = [Number.POSITIVE_INFINITY, 0];
  for (const { time, contact, phase } of touches) {
    if (phase === "down") downAt.set(contact, time);
    const since = downAt.get(contact) ?? time;
    if (time - since >= RECORDER.tapSeconds) [first, last] = [Math.min(first, since), time];
  }
  const end = last - RECORDER.liftSeconds;
  return { start: Math.max(first + RECORDER.settleSeconds, end - RECORDER.longestSeconds), end };
}

/** A contact that was already down at the start begins there, and one that is still down at the end is left so. */
function cutTouches(touches: Touch[], start: number, end: number): Touch[] {
  const lastBefore = (limit: number): Touch[] =>
    [...new Map(touches.filter(({ time }) => time < limit).map((touch) => [touch.contact, touch])).values()].filter(
      ({ phase }) => phase === "down" || phase === "move",
    );
  return [
    ...lastBefore(start).map((touch) => ({ ...touch, time: start, phase: "down" })),
    ...touches.filter(({ time }) => time >= start && time < end),
    ...lastBefore(end).map((touch) => ({ ...touch, time: end, phase: "move" })),
  ].map((touch) => ({ ...touch, time: round(touch.time - start) }));
}

/** A browser reports at its own uneven rate, so each sample is the last report before it, or a gap if that is stale. */
function toChannels(pulls: Pull[], start: number, end: number): object[] {
  let at = 0;
  const rows = Array.from({ length: Math.floor((end - start) * RECORDER.rateHz) }, (_, index) => {
    const time = start + index / RECORDER.rateHz;
    while (pulls[at + 1]?.time <= time) at++;
    return Math.abs(time - pulls[at]?.time) < 0.5 ? pulls[at].axes : [];
  });
  return ["tablet-x", "tablet-y", "tablet-z"]
    .map((type, axis) => ({
      type,
      unit: "m/s2",
      rateHz: RECORDER.rateHz,
      samples: rows.map((row) => row[axis] ?? null),
    }))
    .filter(({ samples }) => samples.some((sample) => sample !== null));
}

export function recordArm(surface: HTMLElement, screenInches: number): ArmRecorder {
  const mmPerPixel = (screenInches * MM_PER_INCH) / Math.hypot(screen.width, screen.height);
  const [touches, pulls]: [Touch[], Pull[]] = [[], []];
  const lastHeard = new Map<number, number>();
  const recording = new AbortController();
  const options = { signal: recording.signal };
  for (const phase of ["down", "move", "up", "cancel"] as const) {
    const note = ({ pointerId: contact, clientX, clientY }: PointerEvent): void => {
      const time = performance.now() / 1000;
      const sinceLast = time - (lastHeard.get(contact) ?? Number.POSITIVE_INFINITY);
      if (phase !== "down" && sinceLast < (phase === "move" ? 1 / RECORDER.rateHz : 0)) return;
      touches.push({ time, contact, phase, x: round(clientX * mmPerPixel), y: round(clientY * mmPerPixel) });
      if (phase === "down" || phase === "move") lastHeard.set(contact, time);
      else lastHeard.delete(contact);
    };
    surface.addEventListener(`pointer${phase}`, note, options);
  }
  surface.addEventListener("contextmenu", (event) => event.preventDefault(), options);
  const notePull = ({ accelerationIncludingGravity: pull }: DeviceMotionEvent): void => {
    const axes = [pull?.x, pull?.y, pull?.z].map((value) => (typeof value === "number" ? round(value) : null));
    pulls.push({ time: performance.now() / 1000, axes });
  };
  addEventListener("devicemotion", notePull, options);
  return {
    isTouched: () => lastHeard.size > 0,
    stop() {
      recording.abort();
      const { start, end } = findRest(touches);
      if (end - start < RECORDER.shortestSeconds) return undefined;
      const touch = { unit: "mm", events: cutTouches(touches, start, end) };
      return { format: 1, kind: "blood-pressure", touch, channels: toChannels(pulls, start, end) };
    },
  };
}
