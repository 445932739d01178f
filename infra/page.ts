import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type BuildOptions, buildSync } from "esbuild";
import type { PageFiles } from "../shared/backend/views/page/answer.ts";

/** In the installed package this file is compiled into dist/, and web/ ships as source beside that. */
const WEB_DIRECTORY = fileURLToPath(
  new URL(extname(import.meta.url) === ".ts" ? "../web" : "../../web", import.meta.url),
);

const DEVICE_CLIENT = fileURLToPath(new URL(`../shared/device/index${extname(import.meta.url)}`, import.meta.url));

const [HTML, SCRIPT, STYLE] = ["html", "javascript", "css"].map((type) => `text/${type}; charset=utf-8`);

const CHART_CREDIT = "/*! Includes uPlot, (c) Leon Sorokin, MIT licence */";

/** Bundles a script or a style sheet of web/, with all that it imports, into one text. */
export function bundleWebFile(entry: string, options: BuildOptions = {}): string {
  const { outputFiles } = buildSync({
    absWorkingDir: WEB_DIRECTORY,
    entryPoints: [`./${entry}`],
    bundle: true,
    minify: true,
    format: "esm",
    target: ["chrome111", "firefox115", "safari16.4"],
    // web/tsconfig.json extends a file that the installed package lacks.
    tsconfigRaw: {},
    banner: { js: CHART_CREDIT, css: CHART_CREDIT },
    logLevel: "error",
    ...options,
    write: false,
  });
  return outputFiles[0].text;
}

const read = (name: string): string => readFileSync(join(WEB_DIRECTORY, name), "utf8");

function buildPatientPage(icon: PageFiles): PageFiles {
  // Patients keep a phone for longer than a clinic keeps a browser.
  const target = ["chrome103", "firefox102", "safari16"];
  const options = { banner: {}, target, alias: { "steadybeat/device": DEVICE_CLIENT } };
  const shell = {
    ...icon,
    "/me": { type: HTML, text: read("me/index.html") },
    "/me.js": { type: SCRIPT, text: bundleWebFile("me/app.ts", options) },
    "/me.css": { type: STYLE, text: bundleWebFile("me/styles.css", options) },
    "/me.webmanifest": { type: "application/manifest+json", text: read("me/manifest.json") },
  };
  const version = createHash("sha256").update(JSON.stringify(shell)).digest("base64url");
  const define = { SHELL: JSON.stringify({ version, paths: Object.keys(shell) }) };
  return { ...shell, "/me-worker.js": { type: SCRIPT, text: bundleWebFile("me/worker.ts", { ...options, define }) } };
}

/** Builds the care team's page from web/, and the patient's from web/me/. */
export function buildPage(): PageFiles {
  return {
    "/": { type: HTML, text: read("index.html") },
    "/app.js": { type: SCRIPT, text: bundleWebFile("app.ts") },
    "/app.css": { type: STYLE, text: bundleWebFile("styles/index.css") },
    ...buildPatientPage({ "/icon.svg": { type: "image/svg+xml", text: read("icon.svg") } }),
  };
}
