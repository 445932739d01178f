import { findPerson } from "../words/lookup.ts";
import { MAPPED, type TableColumn, withField } from "./column.ts";

/** Gives each block of columns the caption that stands over it, at its left edge or in its middle. */
export function spreadCaptions(columns: TableColumn[], titles: string[][]): void {
  const heads = withField(columns, "systolic", "pressure");
  // A form has several labels in the same row: "Name:", "Ann", "Doctor:", "Roe".
  const namesPeople = (cells: string[]): boolean =>
    new Set(cells.filter((cell) => cell.endsWith(":"))).size < 2 && cells.filter(findPerson).length > 1;
  const above = (heads.length > 1 && titles.findLast(namesPeople)) || [];
  const [first] = withField(columns, "systolic", "diastolic", "pressure", "pulse");
  // A title starts in the corner, unless the first block does.
  const hasOwnDates = withField(columns, "date").length > 1;
  const places = [...above.keys()].filter(
    (at) =>
      !above[at].endsWith(":") &&
      above[at] !== "" &&
      above[at] !== above[at - 1] &&
      (hasOwnDates || at >= first?.at - 1),
  );
  const captions = places.length > heads.length ? places.slice(-heads.length) : places;
  if (captions.length < 2) return;
  const shift = Math.max(
    0,
    captions[0] - Math.min(first.at, hasOwnDates ? withField(columns, "date")[0].at : first.at),
  );
  for (const column of columns) {
    const place = captions.findLast((at) => at - shift <= column.at);
    if (place !== undefined) column.heading = { ...column.heading, caption: above[place] };
  }
}

/** Whose each column is, where a sheet has people side by side: named above their columns, or in their headings. */
export function findOwners(columns: TableColumn[], heads: TableColumn[]): Map<TableColumn, string> {
  const isByPeriod = new Set(heads.flatMap(({ heading }) => heading.period ?? [])).size === heads.length;
  if (heads.length < 2 || isByPeriod || heads.some(({ rank }) => rank === MAPPED)) return new Map();
  const isShared = ({ field }: TableColumn): boolean =>
    (field === "date" || field === "time") && withField(columns, field).length === 1;
  for (const part of ["caption", "text"] as const) {
    const ownerOf = ({ heading }: TableColumn): string => findPerson(heading[part] ?? "");
    const people = new Set(heads.map(ownerOf));
    if (people.size > 1 && !people.has(""))
      return new Map(
        columns.flatMap((column) =>
          people.has(ownerOf(column)) && !isShared(column) ? [[column, ownerOf(column)]] : [],
        ),
      );
  }
  return new Map();
}
