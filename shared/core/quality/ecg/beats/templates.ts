import { addShifted } from "../../../signal/ensemble-average.ts";
import { quantile } from "../../../signal/statistics.ts";
import type { QrsBand } from "../preprocess/bands.ts";
import { TRACE } from "../preprocess/trace.ts";
import type { MeasuredComplex } from "./complexes.ts";

/** A template is as long as the widest QRS complex. The rest were set by hand on `mitdb` and `nstdb`. */
export const TEMPLATES = {
  /** A template spans this much either side of its centre. */
  reachSeconds: 0.096,
  /** A complex is slid this far either way to fit a template. */
  slideSeconds: 0.032,
  /** Complexes that correlate this well are of one shape. */
  sameCorrelation: 0.9,
  /** Shapes are learnt from beats this many times the height of their background, or else from the clearest third. */
  clearProminence: 8,
  clearestShare: 1 / 3,
  /** Learning from more beats, or keeping more templates, costs time and adds nothing. */
  mostExamples: 60,
  exampleShare: 0.125,
  mostTemplates: 4,
  mostOnTrial: 13,
  /** A template is kept if it has this many of the examples, and this share. */
  fewestMembers: 3,
  leastShare: 0.03,
  /** Once a template correlates this well, no other is tried. */
  plainCorrelation: 0.95,
} as const;

const REACH = Math.round(TEMPLATES.reachSeconds * TRACE.rateHz);
const SLIDE = Math.round(TEMPLATES.slideSeconds * TRACE.rateHz);
const WIDTH = 2 * REACH + 1;

/** The mean of complexes that look alike, in each band. */
export interface QrsTemplate {
  waves: Float64Array[];
  powers: number[];
  members: number;
}

export interface TemplateFit {
  template: QrsTemplate;
  correlation: number;
  /** The complex's size over the template's. */
  gain: number;
  /** Where the template's centre falls, in seconds, to a fraction of a sample. */
  time: number;
}

const crosses = new Float64Array(2 * SLIDE + 1);

/** The samples that a slide from `first` covers, with zeros beyond the trace's ends. */
function padWindow(samples: Float64Array, first: number): Float64Array {
  return Float64Array.from({ length: crosses.length + WIDTH }, (_, at) => samples[first + at] ?? 0);
}

/** Adds a wave's product with the samples at each lag to `crosses`. Three lags at a time share their loads. */
function addCrossProducts(samples: Float64Array, first: number, wave: Float64Array, weight: number): void {
  for (let next = 0; next < crosses.length; next += 3) {
    const lag = Math.min(next, crosses.length - 3);
    const start = first + lag;
    let early = samples[start];
    let middle = samples[start + 1];
    let earlySum = 0;
    let middleSum = 0;
    let lateSum = 0;
    for (let at = 0; at < WIDTH; at++) {
      const late = samples[start + at + 2];
      const value = wave[at];
      earlySum += value * early;
      middleSum += value * middle;
      lateSum += value * late;
      early = middle;
      middle = late;
    }
    if (lag >= next) crosses[lag] += weight * earlySum;
    if (lag + 1 >= next) crosses[lag + 1] += weight * middleSum;
    crosses[lag + 2] += weight * lateSum;
  }
}

/** Slides a template over a complex, each band counting by its weight there. */
export function fitTemplate(
  bands: readonly QrsBand[],
  { time, frame }: Pick<MeasuredComplex, "time" | "frame">,
  template: QrsTemplate,
): TemplateFit {
  const { length } = bands[0].samples;
  const first = (Math.round(time * TRACE.rateHz) - SLIDE - REACH) | 0;
  crosses.fill(0);
  let templatePower = 0;
  for (let band = 0; band < bands.length; band++) {
    const { samples } = bands[band];
    const weight = bands[band].weight[frame];
    const wave = template.waves[band];
    templatePower += weight * template.powers[band];
    const isInside = first >= 0 && first + crosses.length + WIDTH <= length;
    addCrossProducts(isInside ? samples : padWindow(samples, first), isInside ? first : 0, wave, weight);
  }
  let best = 0;
  for (let lag = 1; lag < crosses.length; lag++) if (crosses[lag] > crosses[best]) best = lag;
  let power = 0;
  for (const { samples, weight } of bands) {
    const end = Math.min(length, first + best + WIDTH);
    let sum = 0;
    for (let at = Math.max(0, first + best); at < end; at++) sum += samples[at] * samples[at];
    power += weight[frame] * sum;
  }
  let shift = 0;
  let cross = crosses[best];
  if (best > 0 && best < crosses.length - 1 && cross > 0) {
    // The peak of a cosine through three points: on a band-passed signal a parabola is biased towards the middle one.
    const turn = Math.acos(Math.max(-0.99, (crosses[best - 1] + crosses[best + 1]) / (2 * cross)));
    const phase = Math.atan((crosses[best + 1] - crosses[best - 1]) / (2 * cross * Math.sin(turn)));
    shift = phase / turn;
    cross /= Math.cos(phase);
  }
  return {
    template,
    correlation: Math.min(1, cross / Math.sqrt(power * templatePower)) || 0,
    gain: cross / templatePower,
    time: (first + best + shift + REACH) / TRACE.rateHz,
  };
}

/** A beat with the template that fits it best. */
export interface QrsComplex extends MeasuredComplex {
  fit: TemplateFit;
}

export function fitBestTemplate(
  bands: readonly QrsBand[],
  complex: MeasuredComplex,
  templates: readonly QrsTemplate[],
): TemplateFit {
  let best = fitTemplate(bands, complex, templates[0]);
  for (let index = 1; index < templates.length && best.correlation < TEMPLATES.plainCorrelation; index++) {
    const fit = fitTemplate(bands, complex, templates[index]);
    if (fit.correlation > best.correlation) best = fit;
  }
  return best;
}

/** The share of a template's power that lies in its highest band: narrow complexes have most, P and T waves least. */
export function measureSharpness({ powers }: QrsTemplate): number {
  return powers[powers.length - 1] / powers.reduce((sum, power) => sum + power);
}

/** Seconds from a template's centre to the middle of its energy. The lowest band is left out: P and T waves reach into it. */
export function locateEnergyCentre({ waves: [, middle, high] }: QrsTemplate): number {
  let moment = 0;
  let total = 0;
  for (let at = 0; at < WIDTH; at++) {
    const power = (middle[at] + high[at]) ** 2;
    moment += (at - REACH) * power;
    total += power;
  }
  return moment / total / TRACE.rateHz;
}

function addMember(template: QrsTemplate, bands: readonly QrsBand[], time: number): void {
  template.members++;
  for (const [band, wave] of template.waves.entries()) {
    for (let at = 0; at < WIDTH; at++) wave[at] *= 1 - 1 / template.members;
    addShifted(wave, 0, WIDTH, bands[band].samples, time * TRACE.rateHz - REACH, 1 / template.members);
    let power = 0;
    for (let at = 0; at < WIDTH; at++) power += wave[at] * wave[at];
    template.powers[band] = power;
  }
}

/** At most some of the items. Golden-ratio steps cover them evenly, and cannot fall in step with bigeminy. */
export function sampleEvenly<T>(items: readonly T[], most: number): readonly T[] {
  if (items.length <= most) return items;
  const step = (Math.sqrt(5) - 1) / 2;
  return Array.from({ length: most }, (_, index) => items[Math.floor(((index * step) % 1) * items.length)]);
}

/** The templates that recur among some beats, commonest first. There is always one, given a beat. */
export function clusterIntoTemplates(bands: readonly QrsBand[], beats: readonly MeasuredComplex[]): QrsTemplate[] {
  const examples = sampleEvenly(beats, Math.max(TEMPLATES.mostExamples, TEMPLATES.exampleShare * beats.length));
  const templates: QrsTemplate[] = [];
  for (const beat of examples) {
    const fit = templates.length > 0 ? fitBestTemplate(bands, beat, templates) : undefined;
    if (fit && fit.correlation >= TEMPLATES.sameCorrelation) addMember(fit.template, bands, fit.time);
    else {
      const template = { waves: bands.map(() => new Float64Array(WIDTH)), powers: [], members: 0 };
      addMember(template, bands, beat.time);
      // The oldest of the rarest makes room.
      templates.splice(TEMPLATES.mostOnTrial - 1, 1);
      templates.unshift(template);
    }
    templates.sort((a, b) => b.members - a.members);
  }
  const fewest = Math.max(TEMPLATES.fewestMembers, TEMPLATES.leastShare * examples.length);
  return templates.filter(({ members }, rank) => rank === 0 || (rank < TEMPLATES.mostTemplates && members >= fewest));
}

/** The templates of the clearest beats. Learnt from all, they would take in the noise's own, and vouch for it. */
export function learnTemplates(bands: readonly QrsBand[], beats: readonly MeasuredComplex[]): QrsTemplate[] {
  const prominences = beats.map(({ height, background }) => height / background);
  const least = Math.min(TEMPLATES.clearProminence, quantile(prominences, 1 - TEMPLATES.clearestShare));
  const clear = beats.filter((_, index) => prominences[index] >= least);
  return clusterIntoTemplates(bands, clear);
}
