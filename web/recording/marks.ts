import type uPlot from "uplot";
import type { Beat, Span } from "../types.ts";

/** Room above a trace for the beats' marks, in CSS pixels. */
export const MARK_ROW_PIXELS = 20;
const MOST_BEATS_A_PIXEL = 2;
const HATCH_PIXELS = 8;
const EVENT_BAR_PIXELS = 3;
/** The sounds are named once a second is this wide. */
const SOUND_LABEL_PIXELS_PER_SECOND = 90;

/** The style sheet's colour, for the canvas. */
export function colour(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
}

/** Lends the plot's canvas in CSS pixels, clipped to the time axis. */
function paint(
  plot: uPlot,
  draw: (pen: CanvasRenderingContext2D, size: { top: number; bottom: number }) => void,
): void {
  const { ctx: pen, bbox } = plot;
  const ratio = pen.canvas.width / plot.width;
  pen.save();
  pen.beginPath();
  pen.rect(bbox.left, 0, bbox.width, bbox.top + bbox.height);
  pen.clip();
  pen.translate(bbox.left, 0);
  pen.scale(ratio, ratio);
  pen.setLineDash([]);
  draw(pen, { top: bbox.top / ratio, bottom: (bbox.top + bbox.height) / ratio });
  pen.restore();
}

function isInView({ scales: { x } }: uPlot, start: number, end = start): boolean {
  return end >= (x.min ?? 0) && start <= (x.max ?? 0);
}

/** Hatched as well as tinted, so that it shows without colour. */
export function shadeSpans(plot: uPlot, spans: readonly Span[]): void {
  paint(plot, (pen, { bottom }) => {
    pen.beginPath();
    for (const { start, end } of spans.filter((span) => isInView(plot, span.start, span.end))) {
      const left = plot.valToPos(start, "x");
      pen.rect(left, 0, Math.max(2, plot.valToPos(end, "x") - left), bottom);
    }
    pen.fillStyle = colour("shade");
    pen.fill();
    pen.clip();
    pen.beginPath();
    for (let x = -bottom; x < plot.width; x += HATCH_PIXELS) {
      pen.moveTo(x, bottom);
      pen.lineTo(x + bottom, 0);
    }
    pen.strokeStyle = colour("hatch");
    pen.lineWidth = 1;
    pen.stroke();
  });
}

/** Tinted, with a bar along the foot that tells it from a disturbance without colour. */
export function shadeEvents(plot: uPlot, events: readonly Span[]): void {
  paint(plot, (pen, { bottom }) => {
    for (const { start, end } of events) {
      const left = plot.valToPos(start, "x");
      const width = Math.max(2, plot.valToPos(end, "x") - left);
      pen.fillStyle = colour("event");
      pen.fillRect(left, 0, width, bottom);
      pen.fillStyle = colour("urgent");
      pen.fillRect(left, bottom - EVENT_BAR_PIXELS, width, EVENT_BAR_PIXELS);
    }
  });
}

/** A bar along the top. */
export function overlineSpans(plot: uPlot, spans: readonly Span[]): void {
  paint(plot, (pen) => {
    pen.fillStyle = colour("accent");
    for (const { start, end } of spans) {
      const left = plot.valToPos(start, "x");
      pen.fillRect(left, 0, Math.max(2, plot.valToPos(end, "x") - left), 2 * EVENT_BAR_PIXELS);
    }
  });
}

/** Frames the part of the whole that the other plots show. */
export function markView(plot: uPlot, view: Span, whole: Span): void {
  if (view.end - view.start >= whole.end - whole.start) return;
  paint(plot, (pen, { top, bottom }) => {
    const left = plot.valToPos(view.start, "x");
    pen.strokeStyle = colour("ink");
    pen.lineWidth = 1;
    pen.strokeRect(left - 2, top, plot.valToPos(view.end, "x") - left + 4, bottom - top);
  });
}

/** A dot for a clean beat, a cross for an artifact, and a triangle for an ectopic one. */
export function markBeats(plot: uPlot, beats: readonly Beat[]): void {
  const visible = beats.filter(({ time }) => isInView(plot, time));
  // They would only make a solid bar, and slowly.
  if (visible.length > MOST_BEATS_A_PIXEL * plot.width) return;
  const size = Math.max(1.5, Math.min(3.5, plot.width / visible.length / 3.5));
  const [clean, artifact] = [colour("accent"), colour("artifact")];
  paint(plot, (pen) => {
    const y = MARK_ROW_PIXELS / 2;
    pen.lineWidth = Math.max(1, size / 2);
    pen.strokeStyle = artifact;
    pen.fillStyle = clean;
    for (const { time, label, ectopic } of visible) {
      const x = plot.valToPos(time, "x");
      const [left, right, top, bottom] = [x - size, x + size, y - size, y + size];
      if (label === "artifact")
        pen.stroke(new Path2D(`M${left} ${top}L${right} ${bottom}M${right} ${top}L${left} ${bottom}`));
      else if (ectopic) pen.fill(new Path2D(`M${x} ${top - 2}L${right + 1.5} ${bottom}H${left - 1.5}Z`));
      else pen.fill(new Path2D(`M${left} ${y}a${size} ${size} 0 1 0 0-.01Z`));
    }
  });
}

export function markSounds(plot: uPlot, beats: readonly Beat[]): void {
  if (plot.valToPos(1, "x") - plot.valToPos(0, "x") < SOUND_LABEL_PIXELS_PER_SECOND) return;
  const grey = colour("muted");
  paint(plot, (pen, { top, bottom }) => {
    pen.font = "11px sans-serif";
    pen.textAlign = "center";
    pen.textBaseline = "middle";
    pen.fillStyle = grey;
    for (const beat of beats) {
      for (const sound of ["s1", "s2"] as const) {
        const time = beat[sound];
        if (time === undefined || !isInView(plot, time)) continue;
        const x = plot.valToPos(time, "x");
        pen.fillText(sound.toUpperCase(), x, top / 2);
        pen.fillRect(x - 0.25, top, 0.5, bottom - top);
      }
    }
  });
}
