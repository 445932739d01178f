import { countOpenedOut, openOut } from "../live/places.ts";
import { button, type Child, h } from "./dom.ts";

export interface Column<Row> {
  title: string;
  cell(row: Row): Child;
  numeric?: boolean;
  /** Makes its title a link that sorts by it. `order` is set on the column that the rows are sorted by. */
  sort?: { href: string; order?: "ascending" | "descending" };
}

interface TableOptions<Row> {
  /** Rows past this many wait behind a button, except on paper. */
  firstRows?: number;
  rowClass?(row: Row): string | undefined;
  /** What tells a row from the others, so that it is held still under the pointer as the table changes. */
  rowId?(row: Row): string;
}

export function numberColumn<Row>(title: string, of: (row: Row) => string | number): Column<Row> {
  return { title, numeric: true, cell: (row) => String(of(row)) };
}

/** On a phone, each row becomes a block whose cells carry their own titles. */
export function table<Row>(
  label: string,
  columns: readonly Column<Row>[],
  rows: readonly Row[],
  { firstRows = rows.length, rowClass, rowId }: TableOptions<Row> = {},
): HTMLElement {
  const toCell = (row: Row, { title, cell, numeric }: Column<Row>): HTMLElement =>
    h("td", { class: numeric && "numeric", "data-title": title }, cell(row));
  const lines = rows.map((row) =>
    h(
      "tr",
      { class: rowClass?.(row), "data-id": rowId?.(row) },
      columns.map((column) => toCell(row, column)),
    ),
  );
  const titles = columns.map(({ title, numeric, sort }) =>
    h(
      "th",
      { scope: "col", class: numeric && "numeric", "aria-sort": sort?.order },
      sort ? h("a", { href: sort.href }, title) : title,
    ),
  );
  const later = countOpenedOut(label) > 0 ? [] : lines.slice(firstRows);
  for (const line of later) line.classList.add("later");
  const showAll = button("Show all", () => {
    openOut(label, rows.length);
    for (const line of later) line.classList.remove("later");
    later[0].tabIndex = -1;
    later[0].focus();
    more.remove();
  });
  const more = h("p", { class: "more muted" }, `${firstRows} of ${rows.length} shown`, showAll);
  const element = h("table", { "aria-label": label }, h("thead", {}, h("tr", {}, titles)), h("tbody", {}, lines));
  return h("div", {}, element, later.length > 0 && more);
}
