import { readSheet } from "read-excel-file/node";
import { describe, expect, it } from "vitest";
import { openZip } from "../../../shared/core/formats/bytes/archive.ts";
import { sheetsAsText } from "../../../shared/core/formats/xlsx/sheets.ts";
import { workbookParts, zip } from "../../support/forms.ts";

const STRINGS = `<sst><si><t>A &amp; B</t></si><si><r><t>Zo</t></r><r><t>&#235;</t></r><rPh><t>zo-ee</t></rPh></si></sst>`;
const STYLES = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="dd/mm/yyyy hh:mm"/>
  <numFmt numFmtId="165" formatCode="[Red]0 &quot;mmHg&quot;"/></numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>
  <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="20"/></cellXfs></styleSheet>`;

function workbook(rows, properties = "") {
  const parts = workbookParts([]);
  return zip({
    ...parts,
    "xl/workbook.xml": parts["xl/workbook.xml"].replace("<sheets>", `${properties}<sheets>`),
    "xl/sharedStrings.xml": STRINGS,
    "xl/styles.xml": STYLES,
    "xl/worksheets/sheet1.xml": `<worksheet><cols><col min="1"/></cols><sheetData>${rows}</sheetData></worksheet>`,
  });
}

const cellsOf = (file) =>
  String(sheetsAsText(openZip(file))[0])
    .slice(0, -1)
    .split("\n")
    .map((line) => line.split("\t"));

describe("a workbook", () => {
  it.each(["", '<workbookPr date1904="1"/>'])("gives the cells that read-excel-file gives %s", async (properties) => {
    const file = workbook(
      `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="C1" t="s"><v>1</v></c><c r="D1" s="2"/></row>
      <row r="3"><c r="A3" s="1"><v>46066.75</v></c><c r="B3" t="b"><v>1</v></c><c r="C3"><f>1+1</f><v>2</v></c></row>
      <row r="4"><c r="A4" t="inlineStr"><is><t>x &lt; 1</t></is></c><c r="B4"><v>-1.5</v></c></row>`,
      properties,
    );
    const asText = (cell) => (cell instanceof Date ? cell.toISOString().slice(0, -1) : String(cell ?? ""));
    const expected = (await readSheet(file)).map((row) => row.map(asText));
    expect(cellsOf(file)).toEqual(expected);
  });

  it("needs no addresses, rounds times, and takes no unit in a format for a date", () => {
    const rows = '<x:row><x:c s="3"><x:v>0.29166666666666663</x:v></x:c><x:c/><x:c s="2"><x:v>128</x:v></x:c></x:row>';
    expect(cellsOf(workbook(rows))).toEqual([["07:00:00.000", "", "128"]]);
  });
});
