import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll, expect, it, vi } from "vitest";
import { publishTable } from "./publish.ts";

const directory = mkdtempSync(join(tmpdir(), "steadybeat-test-"));
const page = pathToFileURL(join(directory, "page.md"));
vi.spyOn(console, "log").mockImplementation(() => {});
afterAll(() => rmSync(directory, { recursive: true }));

it("replaces its own table, and leaves the rest of the page", () => {
  const other = "<!--table:other-->\nkept\n<!--/table-->\n";
  writeFileSync(page, `Before\n<!--table:one-->\nold\n<!--/table-->\n${other}`);
  publishTable(page, "one", ["Set", "Kept"], [["a|b", 7]]);
  const table = "| Set  | Kept |\n| ---- | ---- |\n| a\\|b | 7    |";
  expect(readFileSync(page, "utf8")).toBe(`Before\n<!--table:one-->\n\n${table}\n\n<!--/table-->\n${other}`);
});

it.each(["No marker", "<!--table:one-->", "<!--table:one--> Prose <!--table:other--><!--/table-->"])(
  "refuses the page %j, and leaves it as it is",
  (text) => {
    writeFileSync(page, text);
    expect(() => publishTable(page, "one", ["Set"], [])).toThrow(/must hold <!--table:one--> once/);
    expect(readFileSync(page, "utf8")).toBe(text);
  },
);
