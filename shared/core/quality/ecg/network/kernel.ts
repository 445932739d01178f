/**
 * One layer of the network, in WebAssembly SIMD, over 16-bit integers: twice as fast as floats, and the same on every
 * processor. The module is one short function, so it is assembled on first use, and needs no compiler or binary file.
 */

/** The outputs of a layer for each frame. Their 32-bit sums fill eight vectors, which all stay in registers. */
export const CHANNELS = 32;

export const VALUE_BYTES = 2;

const PAIR_BYTES = 2 * VALUE_BYTES;
const VECTOR_BYTES = 16;
const SUMS = (CHANNELS * PAIR_BYTES) / VECTOR_BYTES;
const PAGE_BYTES = 65_536;

/**
 * For each frame, `output = skip + max(floor, (biases + weights · inputs) >> shift)`. A frame's inputs are `taps` runs of
 * `runBytes`, `tapStep` apart. Addresses and steps are in bytes. The biases have 32 bits. The weights follow them: for each
 * pair of inputs, a pair for each output.
 */
const PARAMETERS = [
  "frames",
  "input",
  "inputStep",
  "taps",
  "tapStep",
  "runBytes",
  "biases",
  "shift",
  "floor",
  "skip",
  "output",
] as const;
const COUNTERS = ["weight", "tap", "at", "runEnd"] as const;
const LOCALS = [...PARAMETERS, ...COUNTERS, "pair"] as const;

export type Convolution = Record<(typeof PARAMETERS)[number], number>;

type Code = number | readonly Code[];

const flatten = (code: Code): number[] => (typeof code === "number" ? [code] : code.flatMap(flatten));

/** LEB128, for a number under 8,192. Two bytes suit both the signed and the unsigned form. */
const integer = (value: number): Code => [0x80 | (value & 0x7f), value >> 7];
const sized = (code: Code): Code => [integer(flatten(code).length), code];
const name = (text: string): Code => sized([...text].map((letter) => letter.charCodeAt(0)));

/** The encodings of the WebAssembly 2.0 specification, chapter 5. */
const TYPE = { i32: 0x7f, v128: 0x7b, function: 0x60 } as const;
const SECTION = { type: 1, function: 3, memory: 5, export: 7, code: 10 } as const;
const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const END = 0x0b;

/** A named local, or the sum of one vector of outputs. */
type Local = (typeof LOCALS)[number] | number;
const indexOf = (local: Local): number => (typeof local === "number" ? LOCALS.length + local : LOCALS.indexOf(local));
const get = (local: Local): Code => [0x20, indexOf(local)];
const set = (local: Local, value: Code): Code => [value, 0x21, indexOf(local)];
const doWhile = (body: Code, condition: Code): Code => [0x03, 0x40, body, condition, 0x0d, 0, END];

const i32 = {
  of: (value: number): Code => [0x41, integer(value)],
  add: (a: Code, b: Code): Code => [a, b, 0x6a],
  subtract: (a: Code, b: Code): Code => [a, b, 0x6b],
  multiply: (a: Code, b: Code): Code => [a, b, 0x6c],
  isUnder: (a: Code, b: Code): Code => [a, b, 0x49],
};
const simd = (opcode: number, ...operands: Code[]): Code => [operands, 0xfd, integer(opcode)];
const vector = {
  load: (address: Local, index: number): Code => [simd(0x00, get(address)), 0, integer(index * VECTOR_BYTES)],
  store: (address: Local, index: number, value: Code): Code => [
    simd(0x0b, get(address), value),
    0,
    integer(index * VECTOR_BYTES),
  ],
  load32Splat: (address: Local): Code => [simd(0x09, get(address)), 0, 0],
};
const i32x4 = {
  dot: (a: Code, b: Code): Code => simd(0xba, a, b),
  add: (a: Code, b: Code): Code => simd(0xae, a, b),
  shiftRight: (a: Code, bits: Code): Code => simd(0xac, a, bits),
};
const i16x8 = {
  splat: (value: Code): Code => simd(0x10, value),
  narrow: (a: Code, b: Code): Code => simd(0x85, a, b),
  addSaturating: (a: Code, b: Code): Code => simd(0x8f, a, b),
  max: (a: Code, b: Code): Code => simd(0x98, a, b),
};
const advance = (local: Local, by: Code): Code => set(local, i32.add(get(local), by));
const repeat = (length: number, write: (at: number) => Code): Code => Array.from({ length }, (_, at) => write(at));

function assemble(pages: number): Uint8Array {
  const [sumsRow, valuesRow] = [PAIR_BYTES, VALUE_BYTES].map((bytes) => i32.of(CHANNELS * bytes));
  const addPair = [
    set("pair", vector.load32Splat("at")),
    repeat(SUMS, (sum) => set(sum, i32x4.add(get(sum), i32x4.dot(get("pair"), vector.load("weight", sum))))),
    advance("weight", sumsRow),
    advance("at", i32.of(PAIR_BYTES)),
  ];
  const writeOutputs = (index: number): Code => {
    const [low, high] = [2 * index, 2 * index + 1].map((sum) => i32x4.shiftRight(get(sum), get("shift")));
    const rectified = i16x8.max(i16x8.narrow(low, high), i16x8.splat(get("floor")));
    return vector.store("output", index, i16x8.addSaturating(vector.load("skip", index), rectified));
  };
  const addTap = [
    set("at", i32.add(get("input"), i32.multiply(get("tap"), get("tapStep")))),
    set("runEnd", i32.add(get("at"), get("runBytes"))),
    doWhile(addPair, i32.isUnder(get("at"), get("runEnd"))),
    advance("tap", i32.of(1)),
  ];
  const writeFrame = [
    repeat(SUMS, (sum) => set(sum, vector.load("biases", sum))),
    set("weight", i32.add(get("biases"), sumsRow)),
    set("tap", i32.of(0)),
    doWhile(addTap, i32.isUnder(get("tap"), get("taps"))),
    repeat(SUMS / 2, writeOutputs),
    advance("input", get("inputStep")),
    advance("skip", valuesRow),
    advance("output", valuesRow),
    set("frames", i32.subtract(get("frames"), i32.of(1))),
  ];
  const locals = [2, [COUNTERS.length, TYPE.i32], [1 + SUMS, TYPE.v128]];
  return Uint8Array.from(
    flatten([
      HEADER,
      [SECTION.type, sized([1, TYPE.function, sized(PARAMETERS.map(() => TYPE.i32)), 0])],
      [SECTION.function, sized([1, 0])],
      [SECTION.memory, sized([1, 0, integer(pages)])],
      [SECTION.export, sized([2, [name("convolve"), 0, 0], [name("memory"), 2, 0]])],
      [SECTION.code, sized([1, sized([locals, doWhile(writeFrame, get("frames")), END])])],
    ]),
  );
}

interface Exports {
  memory: { buffer: ArrayBuffer };
  convolve(...parameters: number[]): void;
}

/** What is used of it. TypeScript declares it only with the DOM. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Exports };
};

export interface Kernel {
  /** All of its memory, at first zeros. */
  values: Int16Array;
  /** There must be at least one frame. */
  convolve(convolution: Convolution): void;
}

export function createKernel(bytes: number): Kernel {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(assemble(Math.ceil(bytes / PAGE_BYTES))));
  return {
    values: new Int16Array(exports.memory.buffer),
    convolve: (convolution) => exports.convolve(...PARAMETERS.map((key) => convolution[key])),
  };
}
