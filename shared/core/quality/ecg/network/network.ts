import { subtract } from "../../../signal/series.ts";
import { movingMean } from "../../../signal/smooth.ts";
import { median, quantile } from "../../../signal/statistics.ts";
import { TRACE } from "../preprocess/trace.ts";
import { CHANNELS, createKernel, type Kernel, VALUE_BYTES } from "./kernel.ts";
import WEIGHTS from "./weights.json" with { type: "json" };

/** As in `test/train/beat_network/network.py`, which trains the weights. */
const NETWORK = {
  stride: 4,
  stemTaps: 16,
  blockTaps: 3,
  baselineReach: 40,
  /** The second input keeps only the sharp parts, in which a small beat still shows on a large swing. */
  sharpReach: 4,
  gains: [2, 6],
  heightSamples: 2 * TRACE.rateHz,
  /** A stretch with under this share of the tallest ones' height is dead, and says nothing of the beats. */
  deadShare: 0.002,
  /** A longer trace goes through in turns, so that the memory is fixed. */
  turnFrames: 4096,
  /** The kernel's values count in steps of one over this, which leaves a range of 32 either way. */
  unit: 1024,
  /** A layer's weights are scaled by a power of two, so that the largest is under this and no sum overflows. */
  largestWeight: 4096,
} as const;

export const FRAME_RATE_HZ = TRACE.rateHz / NETWORK.stride;

/** Log odds for each frame. */
export interface NetworkOutputs {
  /** Near a beat, the chance rises to 1 in a narrow bump. */
  beat: Float32Array;
  /** That a beat here is ventricular. */
  ventricular: Float32Array;
  /** That the atria fibrillate. */
  fibrillation: Float32Array;
}

const INPUTS = NETWORK.gains.length;
const DILATIONS = WEIGHTS.blocks.map(({ dilation }) => dilation);

/** No output depends on anything more than this many frames away. */
const REACH = DILATIONS.reduce((sum, dilation) => sum + dilation, NETWORK.stemTaps / NETWORK.stride);

/** Little-endian 32-bit floats, from base64. */
export function decodeFloats(text: string): Float32Array {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  return new Float32Array(bytes.buffer);
}

/** A layer in fixed point, as the kernel reads it. Outputs that it lacks are zero. */
function quantize(layer: { biases: string; weights: string }): { content: Int16Array; shift: number } {
  const [biases, weights] = [layer.biases, layer.weights].map(decodeFloats);
  const largest = weights.reduce((most, weight) => Math.max(most, Math.abs(weight)));
  const shift = Math.floor(Math.log2(NETWORK.largestWeight / largest));
  const content = new Int16Array((2 + weights.length / biases.length) * CHANNELS);
  // The half makes the kernel's shift round to the nearest.
  new Int32Array(content.buffer).set(biases.map((bias) => Math.round((bias * NETWORK.unit + 0.5) * 2 ** shift)));
  for (let at = 0; at < weights.length; at++) {
    const [input, output] = [Math.floor(at / biases.length), at % biases.length];
    content[2 * ((1 + (input >> 1)) * CHANNELS + output) + (input & 1)] = Math.round(weights[at] * 2 ** shift);
  }
  return { content, shift };
}

/** The kernel, and where things lie in its memory, counted in values. */
interface Machine {
  kernel: Kernel;
  layers: { place: number; shift: number }[];
  input: number;
  /** Two buffers of frames that the layers write in turn, and one that stays zero. Each has a margin on both sides. */
  states: number[];
}

const MARGIN = Math.max(...DILATIONS) * CHANNELS;

function loadMachine(): Machine {
  let used = 0;
  const allot = (values: number): number => {
    used += values;
    return used - values;
  };
  const layers = [WEIGHTS.stem, ...WEIGHTS.blocks, WEIGHTS.head]
    .map(quantize)
    .map((layer) => ({ ...layer, place: allot(layer.content.length) }));
  const states = [0, 1, 2].map(() => allot(NETWORK.turnFrames * CHANNELS + 2 * MARGIN) + MARGIN);
  const input = allot(INPUTS * (NETWORK.turnFrames * NETWORK.stride + NETWORK.stemTaps));
  const kernel = createKernel(used * VALUE_BYTES);
  for (const { content, place } of layers) kernel.values.set(content, place);
  return { kernel, layers, input, states };
}

let machine: Machine | undefined;

function removeBaseline(samples: Float64Array, reach: number): Float64Array {
  const baseline = movingMean(samples, reach);
  return subtract(samples, baseline, baseline);
}

/** About the height of a beat: the median, over short stretches, of the largest magnitude. */
function measureHeight(level: Float64Array): number {
  const { heightSamples, deadShare } = NETWORK;
  const tops = Array.from({ length: Math.floor(level.length / heightSamples) }, (_, stretch) => {
    let top = 0;
    for (let at = stretch * heightSamples; at < (stretch + 1) * heightSamples; at++)
      top = Math.max(top, Math.abs(level[at]));
    return top;
  });
  const dead = deadShare * quantile(tops, 0.9);
  return median(tops.filter((top) => top > dead)) || 1;
}

/** Scales the trace to its beats, and compresses it with `asinh` so that no jolt outweighs them. */
function writeInput({ kernel: { values }, input }: Machine, level: Float64Array): void {
  const height = measureHeight(level);
  const padding = (INPUTS * NETWORK.stemTaps) / 2;
  for (const [channel, samples] of [level, removeBaseline(level, NETWORK.sharpReach)].entries()) {
    const gain = NETWORK.gains[channel] / height;
    for (let at = 0, place = input + padding + channel; at < samples.length; at++, place += INPUTS) {
      const value = gain * samples[at];
      const compressed = Math.log(Math.min(1e9, Math.abs(value) + Math.sqrt(value * value + 1)));
      values[place] = Math.sign(value) * (NETWORK.unit * compressed + 0.5);
    }
  }
  const end = input + padding + INPUTS * level.length;
  values.fill(0, end, end + padding);
}

/** Gives the place of the last layer's frames. */
function runLayers({ kernel, layers, input, states }: Machine, frames: number): number {
  const bytes = (values: number): number => values * VALUE_BYTES;
  const [row, zeros] = [bytes(CHANNELS), bytes(states[2])];
  const pointwise = { frames, inputStep: row, taps: 1, tapStep: 0, runBytes: row, skip: zeros, floor: 0 };
  const outputOf = (layer: number): number => bytes(states[layer % 2]);
  const at = (layer: number) => ({
    ...pointwise,
    biases: bytes(layers[layer].place),
    shift: layers[layer].shift,
    output: outputOf(layer),
  });
  for (const state of states) kernel.values.fill(0, state + frames * CHANNELS, state + frames * CHANNELS + MARGIN);

  kernel.convolve({
    ...at(0),
    input: bytes(input),
    inputStep: bytes(INPUTS * NETWORK.stride),
    runBytes: bytes(INPUTS * NETWORK.stemTaps),
  });
  for (const [block, dilation] of DILATIONS.entries()) {
    const [skip, tapStep] = [outputOf(block), dilation * row];
    kernel.convolve({ ...at(block + 1), input: skip - tapStep, taps: NETWORK.blockTaps, tapStep, skip });
  }
  const head = layers.length - 1;
  kernel.convolve({ ...at(head), input: outputOf(head - 1), floor: -(2 ** 15) });
  return states[head % 2];
}

/** Runs the network over a trace at `TRACE.rateHz`, in any unit. */
export function runNetwork(samples: Float64Array): NetworkOutputs {
  machine ??= loadMachine();
  const { stride, turnFrames, unit } = NETWORK;
  const level = removeBaseline(samples, NETWORK.baselineReach);
  const frames = Math.ceil(samples.length / stride);
  const [beat, ventricular, fibrillation] = [0, 1, 2].map(() => new Float32Array(frames));
  const { values } = machine.kernel;
  for (let done = 0; done < frames; ) {
    // The last turn is a full one too, so that its height is measured over as long.
    const first = Math.max(0, Math.min(done - REACH, frames - turnFrames));
    const end = Math.min(frames, first + turnFrames);
    writeInput(machine, level.subarray(first * stride, end * stride));
    const result = runLayers(machine, end - first);
    for (const last = end === frames ? end : end - REACH; done < last; done++) {
      const at = result + (done - first) * CHANNELS;
      beat[done] = values[at] / unit;
      ventricular[done] = values[at + 1] / unit;
      fibrillation[done] = values[at + 2] / unit;
    }
  }
  return { beat, ventricular, fibrillation };
}
