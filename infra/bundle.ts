import { writeFileSync } from "node:fs";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import type { FunctionName } from "../shared/backend/wiring.ts";
import { buildPage } from "./page.ts";

/** TypeScript in a checkout, and JavaScript in the installed package. */
const locateModule = (path: string): string =>
  fileURLToPath(new URL(`${path}${extname(import.meta.url)}`, import.meta.url));

/** Bundles a function, with the SDK, into `index.mjs` and the chunks that it loads on demand. */
export function bundleFunction(name: FunctionName, directory: string): void {
  buildSync({
    entryPoints: { index: locateModule(`../functions/${name}`) },
    alias: { "node:http": locateModule("lean-http") },
    outdir: directory,
    outExtension: { ".js": ".mjs" },
    bundle: true,
    splitting: true,
    // Half of an import is spent in parsing. The maps give a stack trace its names back, and are never loaded unasked.
    minify: true,
    sourcemap: true,
    sourcesContent: false,
    platform: "node",
    target: "node24",
    format: "esm",
    // The SDK's CommonJS parts call `require`, which an ES module lacks.
    mainFields: ["module", "main"],
    banner: { js: 'import{createRequire as makeRequire}from"node:module";const require=makeRequire(import.meta.url);' },
    logLevel: "error",
  });
  if (name === "page") writeFileSync(join(directory, "page.json"), JSON.stringify(buildPage()));
}
