import type { Measure, Result, Verdict } from "./result.ts";

/** How far one measure can be trusted. A result stored without `trust` takes its verdict for every measure. */
export function trustIn(measure: Measure, { verdict, trust }: Pick<Result, "verdict" | "trust">): Verdict {
  return trust?.[measure] ?? verdict;
}
