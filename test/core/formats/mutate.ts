import * as fc from "fast-check";

/** MUTATION_RUNS=20000 searches further. */
export const MUTATION_RUNS = { seed: 6, numRuns: Number(process.env.MUTATION_RUNS ?? 150) };

const TOKENS = [
  "",
  "0",
  "-1",
  "99999999",
  "1e308",
  "1e-320",
  "NaN",
  '"',
  ",",
  ";",
  "\n",
  " ",
  "#",
  "[",
  "{",
  "}",
  "\0\0",
  "\xff\xff\xff\x7f",
];

export const edits = fc.array(
  fc.record({
    place: fc.oneof(fc.nat(60), fc.nat(1200), fc.nat()),
    text: fc.oneof(
      fc.constantFrom(...TOKENS),
      fc.nat(255).map((byte) => String.fromCharCode(byte)),
    ),
    how: fc.constantFrom("overwrite", "overwrite", "overwrite", "insert", "delete", "cut"),
  }),
  { minLength: 1, maxLength: 4 },
);

export function mutate(file, changes) {
  let text = Buffer.from(file).toString("latin1");
  for (const { place, text: token, how } of changes) {
    const at = place % (text.length + 1);
    const rest = {
      overwrite: token + text.slice(at + token.length),
      insert: token + text.slice(at),
      delete: text.slice(at + 3),
      cut: "",
    };
    text = text.slice(0, at) + rest[how];
  }
  return Buffer.from(text, "latin1");
}
