import { groupBy } from "../../../group-by.ts";
import { toWords } from "../../csv/heading.ts";
import { findCellMeaning, findPerson } from "../words/lookup.ts";
import { isFree, leaveOut, MAPPED, type TableColumn, takeByContent, withField } from "./column.ts";
import { filledCells } from "./content.ts";

/** Headings that may ask whose a row is. */
const OWNER = /^(who|whose|wer|wie|vem|qui|quien|quem|chi|kto|(user )?(profile?|perfil)|family member)( (id|name))?$/;
/** They also head the World Health Organization's grade of a pressure, who took it, and a monitor's settings. */
const NO_OWNER = /norm|optim|h[iy]p(er|o)|high|elevated|grad|stage|nurse|doctor|carer|\b(gp|day|night)\b/i;
/** Set by hand: a household's size, and the share of days on which several of it measure. */
const HOUSEHOLD = { mostPeople: 4, sharedDays: 0.5 };

/** Whether a column holds a few labels that are no known word, and that come together day after day. */
function couldNamePeople({ sample }: TableColumn, dates: TableColumn): boolean {
  const labels = [...new Set(sample)];
  const isName = (label: string): boolean => findPerson(label) === label && label.length > 1 && !findCellMeaning(label);
  if (labels.length > HOUSEHOLD.mostPeople || !labels.every(isName)) return false;
  const days = [...groupBy([...sample.keys()], (row) => dates.sample[row].replace(/[T ]\d+:.*/, "")).values()];
  const shared = days.filter((rows) => rows.some((row) => sample[row] !== sample[rows[0]]));
  return shared.length > Math.max(1, HOUSEHOLD.sharedDays * days.length);
}

export const COULD_NAME_PEOPLE = "its values could be people";

/** Where no heading says "patient" or "name", finds the column that tells people apart, or marks one that may. */
export function findPeopleColumn(columns: TableColumn[]): void {
  const [named, [dates]] = [withField(columns, "patient"), withField(columns, "date")];
  if (!dates || named.some(({ rank }) => rank < 2)) return;
  const free = columns.filter(
    (column) => isFree(column) && filledCells(column).length > 0 && !column.sample.some((cell) => NO_OWNER.test(cell)),
  );
  const likely = free.filter((column) => column.heading.concepts.size === 0 && couldNamePeople(column, dates));
  const found =
    free.find(({ heading }) => OWNER.test(toWords(heading.text))) ?? likely.find(({ heading }) => heading.text === "");
  if (found) for (const column of named) leaveOut(column, "another column gives the patient");
  else if (named.length === 0) for (const column of likely) leaveOut(column, COULD_NAME_PEOPLE);
  takeByContent(found, "patient");
}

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
