import { groupBy } from "../../../group-by.ts";
import { TableError } from "../../csv/errors.ts";
import { quote } from "../../csv/quote.ts";
import { LOG_FIELDS, type LogField } from "../log.ts";
import type { DayPeriod } from "../words/lookup.ts";
import { leaveOut, MAPPED, type TableColumn, withField } from "./column.ts";
import { findOwners } from "./people.ts";

/** One of the readings that each row has room for, with the column of each of its fields. */
export interface ReadingSlot {
  columns: Partial<Record<LogField, TableColumn>>;
  /** A monitor can have two columns for one flag, such as an irregular beat and fibrillation. */
  flagColumns: TableColumn[];
  /** Those that each ask about one symptom. */
  symptomColumns: TableColumn[];
  /** Free text, which may name a symptom. */
  noteColumns: TableColumn[];
  /** A name may be in two columns. */
  patientColumns: TableColumn[];
  /** Set where the sheet has people side by side. */
  person?: string;
  period?: DayPeriod;
  isAverage: boolean;
}

const FLAG_FIELDS: LogField[] = ["irregular-pulse", "body-movement", "cuff-loose", "position", "flags"];
const VALUE_FIELDS: LogField[] = ["systolic", "diastolic", "pressure", "value"];

const isAverage = ({ heading, rank }: TableColumn): boolean => rank !== MAPPED && heading.concepts.has("average");

/** Each systolic with the diastolic of the same qualifier, and the rest in order. */
function pairPressures(columns: TableColumn[], line: number): ReadingSlot["columns"][] {
  const [uppers, lowers] = [withField(columns, "systolic"), withField(columns, "diastolic")];
  if (uppers.length === 0 || lowers.length === 0) return [];
  const take = (test: (lower: TableColumn) => boolean): TableColumn | undefined =>
    lowers.some(test) ? lowers.splice(lowers.findIndex(test), 1)[0] : undefined;
  const matched = uppers.map((upper) => take(({ heading }) => heading.slot === upper.heading.slot));
  const pairs = uppers.map((systolic, at) => ({ systolic, diastolic: matched[at] ?? take(() => true) }));
  for (const spare of [...pairs.flatMap(({ systolic, diastolic }) => (diastolic ? [] : [systolic])), ...lowers]) {
    const [first] = withField(columns, spare.field as LogField);
    // Where the user has mapped one of the two, that one is meant.
    const mapped = withField(columns, spare.field as LogField).filter(({ rank }) => rank === MAPPED);
    if (mapped.length === 1) {
      for (const other of withField(columns, spare.field as LogField))
        if (other !== mapped[0]) leaveOut(other, "another column was asked for");
      return pairPressures(columns, line);
    }
    const other = first === spare ? withField(columns, spare.field as LogField)[1] : first;
    throw new TableError(
      `Line ${line}: ${quote(other.heading.text)} and ${quote(spare.heading.text)} both name the ${spare.field}. Remove one, or give --columns ${spare.at + 1}=skip.`,
    );
  }
  return pairs;
}

/** Of several columns for one field: that of the slot's qualifier, else the one in its place, else the nearest. */
function chooseForSlot(rivals: TableColumn[], heads: TableColumn[], slot: number): TableColumn | undefined {
  const { at, heading } = heads[slot];
  const named = rivals.filter((rival) => rival.heading.slot === heading.slot);
  if (named.length === 1 && heading.slot !== "") return named[0];
  if (rivals.length === heads.length) return rivals[slot];
  const shared = rivals.filter(
    (rival) => !heads.some((head) => head.heading.slot && head.heading.slot === rival.heading.slot),
  );
  // A block starts with its date and time, and ends with its pulse.
  if (rivals[0]?.field !== "pulse") return shared.findLast((rival) => rival.at < at) ?? shared[0];
  const end = heads[slot + 1]?.at ?? Number.POSITIVE_INFINITY;
  return (
    shared.find((rival) => rival.at > at && rival.at < end) ??
    (slot === 0 && shared[0]?.at < at ? shared[0] : undefined)
  );
}

/** Groups a table's columns into the readings of a row, and leaves out those that no reading uses. */
export function groupSlots(columns: TableColumn[], line: number): ReadingSlot[] {
  if (withField(columns, ...VALUE_FIELDS).some((column) => !isAverage(column)))
    for (const column of withField(columns, ...VALUE_FIELDS).filter(isAverage))
      leaveOut(column, "an average of other columns");
  if (withField(columns, "pulse").some((column) => !isAverage(column)))
    for (const column of withField(columns, "pulse").filter(isAverage)) leaveOut(column, "an average of other columns");
  const pairs = pairPressures(columns, line);
  const taken = groupBy(withField(columns, "systolic"), ({ heading }) => heading.slot);
  const joined = withField(columns, "pressure", "value").filter(
    ({ heading }) => pairs.length === 0 || !taken.has(heading.slot),
  );
  const headOf = ({ systolic, pressure, value }: ReadingSlot["columns"]): TableColumn =>
    (systolic ?? pressure ?? value) as TableColumn;
  const groups = [...pairs, ...joined.map((column) => ({ [column.field as LogField]: column }))].sort(
    (left, right) => headOf(left).at - headOf(right).at,
  );
  const heads = groups.map(headOf);
  const others = LOG_FIELDS.filter((field) => !VALUE_FIELDS.includes(field) && !FLAG_FIELDS.includes(field));
  const owners = findOwners(columns, heads);
  const slots = groups.map((values, slot): ReadingSlot => {
    const person = owners.get(heads[slot]);
    const isOwn = (column: TableColumn): boolean => (owners.get(column) ?? person) === person;
    const [own, ownHeads] = [columns.filter(isOwn), heads.filter(isOwn)];
    const place = ownHeads.indexOf(heads[slot]);
    const symptomColumns = withField(own, "symptoms").filter(({ heading }) => heading.symptom);
    const rest = own.filter((column) => !symptomColumns.includes(column));
    const chosen = Object.fromEntries(
      others.map((field) => [field, chooseForSlot(withField(rest, field), ownHeads, place)]),
    );
    const { heading } = heads[slot];
    const names = withField(own, "patient");
    const hasOwnName =
      names.length === heads.length && new Set(names.map((name) => name.heading.text.replace(/\d/g, ""))).size === 1;
    const flagColumns = withField(own, ...FLAG_FIELDS).filter(
      (flag) => !flag.heading.slot || flag.heading.slot === heading.slot || ownHeads.length === 1,
    );
    return {
      columns: { ...chosen, ...values },
      flagColumns,
      // They are of the whole row, and are reported once.
      symptomColumns: place === 0 ? symptomColumns : [],
      noteColumns: own.filter(
        ({ field, rank, heading: { concepts } }) =>
          !field && rank !== MAPPED && (concepts.has("notes") || concepts.has("symptoms")),
      ),
      patientColumns: hasOwnName
        ? [names[slot]]
        : names.filter((name) => name === chosen.patient || name.heading.concepts.has("name")),
      person,
      period: heading.period,
      isAverage: isAverage(heads[slot]),
    };
  });
  if (slots.length === 0) return slots;
  const used = new Set(
    slots.flatMap((slot) => [
      ...Object.values(slot.columns),
      ...slot.flagColumns,
      ...slot.symptomColumns,
      ...slot.patientColumns,
    ]),
  );
  for (const column of withField(columns, ...LOG_FIELDS))
    if (!used.has(column)) leaveOut(column, `another column gives the ${column.field}`);
  if (slots.length > 1)
    for (const [at, { columns: own, person }] of slots.entries())
      for (const column of [own.systolic, own.diastolic, own.pressure, own.pulse])
        if (column)
          column.detail = [person ? `of ${quote(person)}` : `reading ${at + 1} of the row`, column.detail]
            .filter(Boolean)
            .join(", ");
  return slots;
}
