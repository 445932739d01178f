import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import type { PageFiles } from "../shared/backend/views/page/answer.ts";

/** In the installed package this file is compiled into dist/, and web/ ships as source beside that. */
const WEB_DIRECTORY = fileURLToPath(
  new URL(extname(import.meta.url) === ".ts" ? "../web" : "../../web", import.meta.url),
);

const CHART_CREDIT = "/*! Includes uPlot, (c) Leon Sorokin, MIT licence */";

/** Bundles a script or a style sheet of web/, with all that it imports, into one text. */
export function bundleWebFile(entry: string): string {
  const { outputFiles } = buildSync({
    absWorkingDir: WEB_DIRECTORY,
    entryPoints: [`./${entry}`],
    bundle: true,
    minify: true,
    write: false,
    format: "esm",
    target: ["chrome111", "firefox115", "safari16.4"],
    // web/tsconfig.json extends a file that the installed package lacks.
    tsconfigRaw: {},
    banner: { js: CHART_CREDIT, css: CHART_CREDIT },
    logLevel: "error",
  });
  return outputFiles[0].text;
}

/** Builds the care team's page from web/. */
export function buildPage(): PageFiles {
  const read = (name: string): string => readFileSync(join(WEB_DIRECTORY, name), "utf8");
  return {
    "/": { type: "text/html; charset=utf-8", text: read("index.html") },
    "/app.js": { type: "text/javascript; charset=utf-8", text: bundleWebFile("app.ts") },
    "/app.css": { type: "text/css; charset=utf-8", text: bundleWebFile("styles/index.css") },
    "/icon.svg": { type: "image/svg+xml", text: read("icon.svg") },
  };
}
