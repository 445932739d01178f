import { existsSync, globSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";

const ROOT = join(import.meta.dirname, "../..");
const PAGES = globSync(["*.md", "docs/**/*.md"], { cwd: ROOT });

const readProse = (path) => readFileSync(path, "utf8").replace(/^```.*?^```/gms, "");

/** As GitHub makes them. */
const anchorsOf = (path) =>
  [...readProse(path).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, "")
      .replaceAll(" ", "-"),
  );

it.each(PAGES)("%s links only to pages, headings and source files that exist", (page) => {
  const path = join(ROOT, page);
  const prose = readProse(path);
  const brokenLinks = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, file, anchor]) => {
    const target = file ? join(dirname(path), file) : path;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  const brokenPaths = [...prose.matchAll(/`((?:shared|test|infra|cli|web|functions)\/[\w./-]+)`/g)].filter(
    ([, file]) => !["", ".test.ts"].some((ending) => existsSync(join(ROOT, file + ending))),
  );
  expect([...brokenLinks, ...brokenPaths].map(([text]) => text)).toEqual([]);
});

it("lists every page in the README", () => {
  const readme = readFileSync(join(ROOT, "README.md"), "utf8");
  expect(PAGES.filter((page) => page !== "README.md" && !readme.includes(`(${page}`))).toEqual([]);
});
