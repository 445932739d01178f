import { parseSignalName } from "../assemble/role-names.ts";
import { isUnitName } from "../assemble/unit-names.ts";
import { splitSpacedHeader } from "../csv/heading.ts";
import type { Delimiter } from "../csv/rows.ts";
import { type HeadRow, isNumber } from "./head.ts";

/** How many cells the rows of numbers have: with the empty ones at their end, and without. */
export interface Width {
  count: number;
  filled: number;
}

/** What may stand in a row of units beside the units that are known. */
const OTHER_UNIT = /^(|-|[[(].*[)\]]|'?h+:mm.*|y{4}.*|no_units|%|bpm)$/;

export function hasKnownName(cells: string[]): boolean {
  return cells.some((cell) => parseSignalName(cell).role !== undefined);
}

function isRowOfUnits(cells: string[]): boolean {
  return cells.some(isUnitName) && cells.every((cell) => isUnitName(cell) || OTHER_UNIT.test(cell));
}

/** The names in the rows above the numbers. A row of units under them is joined on. */
export function findNames(above: HeadRow[], delimiter: Delimiter, { count, filled }: Width): string[] | undefined {
  const rows = above
    .filter(({ text }) => /[\p{L}\p{N}]/u.test(text))
    .map(({ cells, text, comment }) => {
      const spaced = (delimiter === " " && !text.includes('"')) || (cells.length === 1 && filled > 1);
      return { comment, cells: spaced ? splitSpacedHeader(text.replace(/^(#|%|\/\/)+/, ""), filled) : cells };
    });
  const lowest = rows.at(-1)?.cells ?? [];
  const units = rows.length > 1 && isRowOfUnits(lowest) ? lowest : [];
  const candidates = units.length > 0 ? rows.slice(0, -1) : rows;
  const fits = (cells: string[]): boolean => cells.length >= filled && cells.length <= count;
  // A header of another width is kept if its names are known, so that the rows are refused and not misread.
  const couldBeHeader = (cells: string[]): boolean =>
    fits(cells) ? !cells.some(isNumber) : cells.length > 1 && hasKnownName(cells);
  const header =
    candidates.findLast(({ cells }) => fits(cells) && hasKnownName(cells)) ??
    candidates
      .filter(({ comment }) => !comment)
      .slice(-1)
      .find(({ cells }) => couldBeHeader(cells));
  if (!header) return fits(units) ? units : undefined;
  return header.cells.map((name, at) =>
    isUnitName(units[at] ?? "") && !parseSignalName(name).unit
      ? `${name} (${units[at].replace(/[[\]()']/g, "")})`
      : name,
  );
}
