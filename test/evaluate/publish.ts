import { readFileSync, writeFileSync } from "node:fs";

const ACCURACY_PAGES = new URL("../../docs/accuracy/", import.meta.url);

export const percent = (share) => (Number.isNaN(share) ? "-" : `${(100 * share).toFixed(1)}%`);
export const outOf = (items, holds) => `${items.filter(holds).length} of ${items.length}`;

function toMarkdown(header, rows) {
  const uneven = rows.find((row) => row.length !== header.length);
  if (uneven) throw new Error(`The row "${uneven[0]}" has ${uneven.length} cells, under ${header.length} headings`);
  const cells = [header, ...rows].map((row) => row.map((cell) => String(cell).replaceAll("|", "\\|")));
  const widths = header.map((_, column) => Math.max(3, ...cells.map((row) => row[column].length)));
  return cells
    .toSpliced(
      1,
      0,
      widths.map((width) => "-".repeat(width)),
    )
    .map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(" | ")} |`)
    .join("\n");
}

/** Prints a table, and writes it into a page of `docs/accuracy`, between `<!--table:NAME-->` and `<!--/table-->`. */
export function publishTable(page, name, header, rows) {
  const table = toMarkdown(header, rows);
  console.log(`${page}, ${name}\n\n${table}\n`);
  const url = new URL(page, ACCURACY_PAGES);
  const [opening, closing] = [`<!--table:${name}-->`, "<!--/table-->"];
  const [before, rest = "", ...more] = readFileSync(url, "utf8").split(opening);
  const end = rest.indexOf(closing);
  if (end < 0 || more.length > 0 || rest.slice(0, end).includes("<!--table:"))
    throw new Error(`${page} must hold ${opening} once, and then ${closing}`);
  writeFileSync(url, `${before}${opening}\n\n${table}\n\n${rest.slice(end)}`);
}
