import * as fc from "fast-check";
import Papa from "papaparse";
import { expect, it } from "vitest";
import { csvCell } from "../../../../shared/backend/views/report/csv.ts";

const text = fc.string({ unit: fc.constantFrom(...'=+-@＝ \t\r\n,;"a1é') });

it("starts no cell with a formula's sign, whichever separator the spreadsheet splits on", async () => {
  await fc.assert(
    fc.property(text, (value) => {
      const line = `x,${csvCell(value)},y`;
      const [cells] = Papa.parse(line, { delimiter: ",", newline: "\r\n" }).data;
      expect(cells.map((cell) => cell.replaceAll("'", ""))).toEqual(["x", value, "y"]);
      for (const cell of [...cells, ...line.split(/[;\t\r\n]/)]) expect(cell).not.toMatch(/^[\s"]*[=+\-@＝]/);
    }),
    { numRuns: 2000 },
  );
});

it("leaves numbers and ordinary text as they are", () => {
  expect([-1.5, 0, null, "Anne-Marie", "2026-12-01"].map(csvCell)).toEqual([
    "-1.5",
    "0",
    "",
    "Anne-Marie",
    "2026-12-01",
  ]);
});
